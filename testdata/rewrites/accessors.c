// These accesses meet only once the accessors are inlined, and part only once the buffers are clones.
#include <stdlib.h>

struct samples { int count; short *values; };

static struct samples *record(int count) {
	struct samples *s = malloc(sizeof *s);
	s->count = count; // +stores
	s->values = calloc(count, sizeof *s->values); // +stores
	return s;
}

static int count_of(struct samples *s) { return s->count; } // +loads
static int sample(struct samples *s, int i) { return s->values[i]; } // +hoist +loads
static void put(struct samples *s, int i, int x) { s->values[i] = x; } // +loads +stores

int main(int argc, char **argv) { // +simplify
	struct samples *gain = record(argc * 50); // +inline
	struct samples *signal = record(argc * 50); // +inline
	put(gain, argc, 3); // +inline
	for (int i = 0; i < count_of(signal); i++) // +inline +rotate +unroll +widen
		put(signal, i, sample(gain, 1) * i); // +inline
	return sample(signal, argc + 4) != 15; // +inline
}
