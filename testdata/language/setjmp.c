/* setjmp wherever C allows it, and the ways in which programs use their buffers. */
#include <setjmp.h>
#include <string.h>
#include "../soundness/check.h"

static jmp_buf env, other;
static int errors;
static void fail(int n) { longjmp(env, n); }

static int retries(void) {
	for (;;) {
		if (!setjmp(env)) {
			if (errors < 3) fail(1);
			return errors;
		}
		errors++;
	}
}

static int in_switch(void) {
	volatile int path = 0;
	switch (setjmp(env)) {
	case 0: path = path * 10 + 1; fail(7);
	case 7: path = path * 10 + 2; fail(0);
	default: return path * 10 + 3;
	}
}

static int assigned_and_compared(int limit) {
	int got = setjmp(env);
	if (got < limit) fail(got + 1);
	while (setjmp(other) < 3) longjmp(other, ++errors);
	(void)setjmp(env);
	return got;
}

/* The code that setjmp guards is left by goto, and the jump comes long after. */
static int long_after(int kept) {
	volatile int sum = 0;
	for (int i = 0; i < 4; i++) {
		if (i == 1) {
			if (setjmp(env) == 0) goto next;
			return sum + kept * 100;
		}
		sum += i;
next:;
	}
	fail(1);
	return -1;
}

static int past_inner(int depth) {
	jmp_buf inner;
	char text[40] = "frame";
	if (setjmp(inner)) return -1;
	return depth ? past_inner(depth - 1) + strlen(text) : (fail(9), 0);
}

/* A handler puts the outer buffer back, and passes the error on. */
static void rethrows(void) {
	jmp_buf saved;
	memcpy(saved, env, sizeof saved);
	if (setjmp(env)) {
		memcpy(env, saved, sizeof saved);
		fail(5);
	}
	fail(4);
}

static void jumps_by_copy(void) {
	jmp_buf saved;
	memcpy(saved, env, sizeof saved);
	if (setjmp(env) == 0) longjmp(saved, 6);
}

static void by_pointer(void) {
	void (*volatile jump)(jmp_buf, int) = longjmp;
	jump(env, 8);
}

static void deep(void) { past_inner(5); }

static int caught(void (*body)(void)) {
	int code = setjmp(env);
	if (code == 0) body();
	return code;
}

static int with_signal_mask(int n) {
	sigjmp_buf here;
	int row[n], tally[2] = {0, 0};
	row[n - 1] = 11;
	if (sigsetjmp(here, 1)) return row[n - 1] + tally[1];
	tally[1] = 20;
	for (int k = 1;; k++) {
		char scratch[k * 100];
		memset(scratch, 1, sizeof scratch);
		if (k == 3) siglongjmp(here, 1);
	}
}

int main(int argc, char **argv) {
	CHECK(retries(), 3);
	CHECK(in_switch(), 123);
	errors = 0;
	CHECK(assigned_and_compared(argc + 3), 4);
	CHECK(errors, 3);
	CHECK(long_after(argc), 105);
	CHECK(caught(deep), 9);
	CHECK(caught(rethrows), 5);
	CHECK(caught(jumps_by_copy), 6);
	CHECK(caught(by_pointer), 8);
	CHECK(with_signal_mask(argc + 2), 31);
}
