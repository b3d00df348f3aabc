/* Each function is right only if a pass sees what earlier rewrites have made of the code. */
#include <stdint.h>
#include <string.h>
#include "check.h"

#define APART __attribute__((noinline))

/* Rotating the loop merges two addresses of an array whose address the source never takes. */
static short marks[12];

APART static int mark_first_gap(int at) {
	int earlier = marks[4];
	for (; marks[at] != 0; at += 2) {
	}
	marks[at] = 9;
	return marks[4] * 10 + earlier;
}

/* Splitting one side of a copy leaves accesses that the other side's scalars do not fit. */
APART static long wide_to_narrow(uint64_t x) {
	uint64_t wide[1] = {x};
	uint16_t narrow[4];
	memcpy(narrow, wide, sizeof wide);
	return narrow[1] * 100 + narrow[3];
}

APART static long narrow_to_wide(int x) {
	uint8_t narrow[4] = {x, 0, x + 1, 0};
	uint16_t wide[2];
	memcpy(wide, narrow, sizeof wide);
	return wide[0] * 100 + wide[1];
}

APART static long float_bits(float x) {
	float numbers[2] = {x, -x};
	uint32_t bits[2];
	memcpy(bits, numbers, sizeof bits);
	return (bits[0] >> 23) + (bits[1] >> 31);
}

/* A load that was split off a copy reads other bytes than the first of that copy. */
static struct limits { int least, most; } limits = {1, 2};

APART static void raise_limit(int most) { limits.most = most; }

APART static int span_of_limits(void) {
	struct limits copy = limits;
	return copy.most - copy.least;
}

/* After inlining, the index starts from a named array, and still leads into another. */
static char near[8], far[8];

static void poke(char *p, long distance, int value) { p[distance] = value; }

APART static int poke_far(long distance) {
	far[0] = 1;
	poke(near, distance, 2);
	int first = far[0];
	poke(far, 0, 3);
	return first * 10 + far[0];
}

/* Promotion stores the cell on every path, in a copy of a function that may never write it. */
static int latest, other;

APART static void note_latest(int *counter, const int *step, const int *list) {
	int i = 0;
	do {
		if (list[i] < 0)
			latest = i;
		*counter = i;
		i += *step;
	} while (i < 64);
}

APART static int no_negative(int value, int rounds) {
	static int list[64], step;
	int sum = 0;
	step = value > 0 ? 1 : 2;
	list[value] = value;
	for (int i = 0; i < rounds; i++) {
		latest = value + i;
		note_latest(&other, &step, list);
		sum += latest;
	}
	return sum;
}

APART static void alias_the_step(void) {
	static int list[64], step = 64;
	note_latest(&step, &step, list);
}

/* Preparation cuts off the block of a restrict pointer, or every use of it. */
static void finish(void) { exit(0); }

void after_the_end(int *restrict to, const int *from, int n) {
	if (n > 100) {
		finish();
		const int *restrict source = from + 1;
		to[1] = source[0] + source[1];
	}
	finish();
	to[0] = from[0];
}

int main(int argc, char **argv) {
	marks[0] = marks[2] = 1;
	CHECK(mark_first_gap(argc - 1), 90);
	CHECK(wide_to_narrow(0x0004000300020001 * argc), 204);
	CHECK(narrow_to_wide(argc), 102);
	CHECK(float_bits(argc), 128);
	raise_limit(argc + 7);
	CHECK(span_of_limits(), 7);
	CHECK(poke_far(far - near), 23);
	CHECK(no_negative(argc + 4, argc + 2), 18);
	if (argc > 5)
		alias_the_step();
	after_the_end(&latest, &other, argc);
	return 1;
}
