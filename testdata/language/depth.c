/* The depth of the stack can be measured from a frame's address to a local. */
#include <math.h>
#include "../soundness/check.h"

static struct { char *base; long limit; } stack;

static int too_deep(void) {
	char marker;
	return labs(stack.base - &marker) > stack.limit;
}

__attribute__((noinline)) static int dive(int level) {
	volatile int kept = level;
	return too_deep() || level == 100000 ? level : dive(level + 1) + kept - level;
}

static void report(int count) {
	double rounded[count];
	double (*volatile nearest)(double) = nearbyint;
	rounded[0] = nearest(count + 1.5) + nearbyintf(count + 2.5f) + nearbyintl(-0.5 * count);
	exit(rounded[0] != 6);
}

int main(int argc, char **argv) {
	stack.base = __builtin_frame_address(0);
	stack.limit = 100000;
	int reached = dive(0);
	CHECK(reached > 10 && reached < 100000, 1);
	report(argc);
}
