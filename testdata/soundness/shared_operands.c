/* Each value here is used twice by the next, so a walk that follows every path never ends. */
#include <string.h>
#include "check.h"

#define APART __attribute__((noinline))
#define TIMES_4(step) step step step step
#define TIMES_48(step) TIMES_4(TIMES_4(step step step))

struct key { unsigned seed; };

/* The address comes from a field that the loop may overwrite. */
APART void tally(const struct key *key, unsigned *counts, int n) {
	for (int i = 0; i < n; i++) {
		unsigned h = key->seed;
		TIMES_48(h ^= h << 3;)
		counts[h & 3] += i;
	}
}

/* The address is linear in the counter. */
APART void spread(const struct key *key, unsigned *counts, long n) {
	for (long i = 0; i < n; i++) {
		long at = i;
		TIMES_48(at = at * 2 - at;)
		counts[at] = key->seed + key[1].seed + key[2].seed;
	}
}

/* The loop is a fill. */
APART void clear(char *bytes, long n) {
	for (long i = 0; i < n; i++) {
		long at = i;
		TIMES_48(at = at + at - at;)
		bytes[at] = 0;
	}
}

APART void copy_power(char *to, const char *from, size_t n) {
	TIMES_48(n *= n;)
	memcpy(to, from, n);
}

APART void copy_masked(char *to, const char *from, size_t n) {
	TIMES_48(n &= n;)
	memcpy(to, from, n);
}

int main(int argc, char **argv) {
	static unsigned counts[4];
	static char bytes[100];
	struct key keys[3] = {{argc}, {2}, {3}};
	tally(keys, counts, argc + 4);
	CHECK(counts[1], 10);
	spread(keys, counts, argc + 2);
	CHECK(counts[2] + counts[3], 6);
	memset(bytes, 7, sizeof bytes);
	clear(bytes, argc + 89);
	CHECK(bytes[89] + bytes[90], 7);
	copy_power(bytes, "a", argc);
	copy_masked(bytes + 1, "bc", argc + 1);
	CHECK(strcmp(bytes, "abc"), 0);
	return 0;
}
