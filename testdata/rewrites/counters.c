// flags: -pta-off=inline,propagate
// Counters that are widened, and those that may wrap. Branches and switches of other shapes.
#include <limits.h>
#include <stdio.h>

long below(int *a, int from, int n) { long s = 0; for (int i = from; i < n; i++) s = s * 3 + a[i] + a[i + 1]; return s; } // +widen +rotate +simplify +unroll +idioms
long falling(int *a, int n) { long s = 0; for (int i = n; i >= 0; i--) s = s * 3 + a[i]; return s; } // +widen +rotate +simplify +unroll
long last(int *a, int n) { int i; for (i = 1; i < n && a[i - 1] <= a[i]; i++); return i; } // +widen +rotate +simplify
long through(int *a, int from, int n) { long s = 0; for (int i = from; i <= n; i++) s += a[i]; return s; } // -widen +rotate +simplify +unroll
long both(int *a, int from, int n) { long s = 0; for (int i = from; i <= n; i++) s += a[i] * a[i + 2]; return s; } // +widen +idioms +rotate +simplify +unroll
long largest(int *a, int n) { int m = 0; for (int i = 0; i < n; i++) if (a[i] > m) m = a[i]; return m; } // +unroll +loads +rotate +simplify +widen
void clamp(int *a, int n, int last) { for (int i = 0; i < n; i++) if (i != last) { a[i] -= 9; if (a[i] < 0) a[i] = 0; } } // +select +loads +rotate +simplify +stores +unroll +widen
long untested(int *a, int i, int n) { long s = 0; do s += a[i]; while (++i < n); return s; } // -widen +simplify +unroll
long by_two(int *a, int from, int n) { long s = 0; for (int i = from; i < n; i += 2) s += a[i]; return s; } // -widen +rotate +simplify +unroll

unsigned mixed(unsigned x, unsigned y) {
	if (x & 4) y = (y * 5 + x) ^ 77; // +select
	return y;
}

int divides(int x, int y, int by) {
	if (x < y) x = (x + y) * 3 / by; // -select
	return x;
}

int sparse(int c) {
	int n = c;
	switch (c) {
	case -100000: return 1;
	case 0: n += 2; case 1: n *= 3; break;
	case 3: case 90000: break;
	case 4: return 5; case 6: return 6; case 7: default: n = -n; break;
	case 9: return 8; case 10: return 9; case 12: return 10; case 13: return 11;
	case INT_MAX: return 12;
	}
	return n;
}

int interpret(const unsigned *code, int *r) { // +simplify
	for (;;) {
		unsigned word = *code++, to = word >> 4 & 3; // +sink
		switch (word & 15) {
		case 0: return r[to];
		case 1: r[to]++; break;
		case 2: r[to] *= 3; break;
		case 3: while (to) r[to--] += 2; break; // +rotate +unroll
		case 4: r[0] ^= r[to]; break;
		case 5: to++; case 6: r[0] += to; break;
		case 7: r[to] = -r[to]; break;
		}
	}
}

int main(int argc, char **argv) { // +simplify
	int a[40], r[4] = {1, 2, 3, 4};
	unsigned code[200] = {0};
	for (int i = 0; i < 40; i++) a[i] = i * i % 23; // +rotate +unroll +widen
	for (int n = 0; n < 20; n += 3) // +rotate
		printf("%ld %ld %ld %ld %ld %ld %d\n", below(a + 5, -4, n), falling(a, n - 1), last(a, n), through(a, 1, n), untested(a, 5, n), by_two(a, 0, n), divides(n + 1, n, argc - 1)); // +shortcuts
	for (int n = 0; n < 20; n++) printf("%ld %ld ", both(a + 5, n % 7 - 3, n), largest(a, n)); // +rotate +shortcuts
	clamp(a, 39 + argc, 2);
	printf("%ld\n", below(a, 0, 30));
	for (int i = -2; i < 16; i++) printf("%d %d ", (int)mixed(i, argc), sparse(i)); // +rotate +shortcuts
	for (int i = 0; i < 199; i++) code[i] = (i * 13 % 11 + 1) | i << 4; // +rotate +unroll +widen
	printf("%d %d %d %d %d\n", sparse(-100000), sparse(90000), sparse(INT_MAX), sparse(INT_MIN), interpret(code, r));
}
