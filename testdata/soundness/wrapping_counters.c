// Counters and subscripts of type int wrap, however a loop is widened or unrolled.
#include <limits.h>
#include <sys/mman.h>
#include "check.h"

#define PAGE 65536
#define APART __attribute__((noinline)) static

APART long through(const char *a, int from, int last, int turns) {
	long sum = 0;
	for (int i = from; i <= last; i++) {
		sum = sum * 3 + a[i] + 2 * a[i - 1];
		if (--turns == 0) break;
	}
	return sum;
}

APART long ahead(const char *a, int from, int end) {
	long sum = 0;
	for (int i = from; i < end; i++) sum = sum * 3 + a[i + 2] + 2 * a[i + 3];
	return sum;
}

APART long behind(const char *a, int from, int end) {
	long sum = 0;
	for (int i = from; i > end; i--) sum = sum * 3 + a[i - 2] + 2 * a[i - 3];
	return sum;
}

// The number is never negative on one path, and is on the other.
APART int chosen(const char *a, int x, int masks) { return a[masks ? x & 7 : x | -8]; }

APART int shifted(const char *a, unsigned char x) { return a[x << 24]; }

// No count passes both tests.
APART long never(int x, int count, int *reached) {
	if (count >= 0) {
		++*reached;
		if (count < -1) return (x & 15) << count;
	}
	return 0;
}

APART int largest(const char *a, int from, int end, int *where) {
	int most = -1, i;
	for (i = from; i < end; i += 3)
		if (a[i] > most) most = a[i];
	*where = i;
	return most;
}

int main(int argc, char **argv) {
	if (sizeof(long) < 8) return 0;
	// Memory lies at both ends of an int's range, and in the middle.
	char *a = (char *)(size_t)0x3000000000;
	for (long long at = INT_MIN; at <= 1LL + INT_MAX; at -= INT_MIN) {
		char *wanted = a + at - PAGE;
		HOLDS(mmap(wanted, 2 * PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0) == wanted);
	}
	for (int i = 0; i < 40; i++) {
		a[INT_MAX - i] = 1 + i;
		a[INT_MIN + i] = 50 + i;
		a[i - 10] = 20 + i;
	}
	int zero = argc - 1;
	HOLDS(through(a, INT_MAX - 1 + zero, INT_MAX + zero, 4) == ((8 * 3 + 5) * 3 + 52) * 3 + 151);
	HOLDS(through(a, zero, 1 + zero, 9) == 88 * 3 + 91);
	HOLDS(through(a, zero - 1, zero, 9) == 85 * 3 + 88);
	HOLDS(ahead(a, INT_MAX - 3 + zero, INT_MAX + zero) == (4 * 3 + 101) * 3 + 152);
	HOLDS(behind(a, INT_MIN + 3 + zero, INT_MIN + zero) == (151 * 3 + 52) * 3 + 5);
	HOLDS(behind(a, 1 + zero, zero) == 85);
	HOLDS(chosen(a, 3 + zero, 1 + zero) == 33 && chosen(a, 3 + zero, zero) == 25);
	HOLDS(shifted(a, 128 + zero) == 50);
	int reached = 0;
	HOLDS(never(argc, zero, &reached) == 0 && reached == 1);
	for (int end = 0; end < 30; end++) {
		int where, turns = (end + 2) / 3;
		HOLDS(largest(a, zero, end, &where) == (turns ? 27 + 3 * turns : -1) && where == 3 * turns);
	}
	return 0;
}
