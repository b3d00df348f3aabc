// flags: -pta-off=inline,propagate,devirtualize
#include <setjmp.h>
static jmp_buf near, far;
static int finished;

static int fail(int n) {
	if (n) longjmp(n == 1 ? near : far, n + 10);
	return ++finished;
}

static int pass_on(int n) { return fail(n) + ++finished; }

static int catch_near(int n) {
	if (setjmp(near) == 11) return -1;
	return pass_on(n); // +unwind
}

// Freeing a frame may run a signal handler, whose own would then take the place of the copy.
static void from_copy(void) { // +frames
	struct saved { jmp_buf buffer; } copy = *(struct saved *)near;
	longjmp(copy.buffer, 1);
}

static int catch_copy(void) {
	if (setjmp(near)) return 1;
	from_copy(); // -unwind
	return 0;
}

static int (*volatile hidden)(int) = catch_near;

static int catch_far(int n, int directly) {
	if (setjmp(far) == 12) return -2;
	if (directly) return catch_near(n); // +unwind
	return hidden(n); // -unwind
}

int main(void) { // +simplify
	for (int directly = 0; directly < 2; directly++) // +rotate
		if (catch_far(1, directly) != -1 || catch_far(2, directly) != -2 || catch_far(0, directly) <= 0) return 1;
	return finished != 4 || !catch_copy();
}
