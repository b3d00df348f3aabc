/* The body of an inner loop runs before what follows that loop, in whatever order its blocks stand. */
#include <setjmp.h>
#include "check.h"

#define APART __attribute__((noinline))

/* The exit comes before the action among the blocks. */
#define EACH_CODE(action) \
	while (1) { \
		int code = *codes++; \
		if (code == 0) \
			continue; \
		if (code < 0) \
			break; \
		action; \
	}

static jmp_buf refused;

APART static void refuse_null(const long *p) {
	if (p == NULL)
		longjmp(refused, 1);
}

/* The load of *weight must not move ahead of the call. */
APART static long weigh(const long *weight, const int *codes, int groups) {
	long total = 0;
	do {
		total ^= groups;
		EACH_CODE(if (code == 7 && codes[0] == 8 && codes[1] == 9 && codes[2] == -1) refuse_null(weight))
		total += *weight;
	} while (--groups);
	return total;
}

struct cursor { long *at; };

/* Nor may *c->at be loaded before the loop, since the inner loop first mends c->at. */
APART static long mend_then_read(struct cursor *c, long **slot, long *target, const int *codes, int groups) {
	long total = 0;
	do {
		total ^= groups;
		EACH_CODE(*slot = target)
		total += c->at[0] + c->at[1] + c->at[2] + c->at[3] + c->at[4] + c->at[5] + c->at[6] + c->at[7];
	} while (--groups);
	return total;
}

/* Here the load stands before the store, but the inner loop makes it again. */
APART static long read_mend_read(struct cursor *c, long **slot, long *target, int tries, int groups) {
	long total = 0;
	do {
		long *at;
		int left = tries;
		do {
			at = c->at;
			*slot = target;
		} while (--left);
		total += at[0] + at[1] + at[2] + at[3] + at[4] + at[5] + at[6] + at[7];
	} while (--groups);
	return total;
}

int main(int argc, char **argv) {
	static const int codes[] = {0, 7, 8, 9, -1, 0, -1};
	static long weights[8];
	for (int i = 0; i < 8; i++)
		weights[i] = argc;
	long *absent = argc > 5 ? weights : NULL;
	struct cursor c = {absent};
	CHECK(mend_then_read(&c, &c.at, weights, codes, argc + 1), 19);
	c.at = absent;
	CHECK(read_mend_read(&c, &c.at, weights, argc + 1, argc + 1), 16);
	if (setjmp(refused))
		return 0;
	weigh(absent, codes, argc + 1);
	return 1;
}
