// What would tempt the back end to convert a constant, assign to _ or jump to the next line.
#include <complex.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#define KEPT __attribute__((noinline))

struct pair { long first, second; };
volatile struct pair shared_pair;
volatile float shared_float;
volatile short shared_short;
volatile int count = 31;
unsigned char bytes[8];

// A literal to the left of a shift takes its type from the context, which is seldom the C's.
KEPT void shifts(int n, long wide, unsigned u) {
	int named = 1 << n;
	long widened = 1 << n;
	unsigned long mask = (1ul << n << 1) - 1;
	printf("%d %ld %lu\n", named, widened, mask);
	printf("%d %d %d\n", (1 << n) < 0, (1u << n) > 5, (1 << n) == (2 << (n - 1)));
	printf("%ld %u %d\n", wide + (1 << n), u & (1u << n), (1 << n) / 4 + (-8 >> (n & 1)));
	printf("%d %g %u\n", bytes[(1 << n >> n) & 7], (double)(1 << n), u << (1 << (n & 1)));
	printf("%d %d %lu\n", ~(1 << n), -(1 << (n - 1)), ~0ul << n | 1ul << (n & 3));
	switch (1 << n >> n) {
	case -1:
		puts("signed");
		break;
	case 1:
		puts("wide");
	}
}

KEPT int unread(int n, ...) {
	va_list list;
	volatile int written = n;
	volatile int only_read = n;
	struct pair copy = shared_pair;
	(void)only_read;
	(void)shared_float;
	(void)shared_short;
	__atomic_fetch_add(&shared_short, 1, __ATOMIC_SEQ_CST);
	va_start(list, n);
	va_arg(list, struct pair);
	va_arg(list, int);
	n = va_arg(list, int);
	va_end(list);
	return n;
}

KEPT double constants(unsigned x) {
	int size = 3;
	char array[size];
	double complex zero;
	memset(&zero, 0, sizeof zero);
	array[x % 3] = 1;
	return sqrt(2) + sqrtf(0.1f) + floor(2.5) + creal(zero) + array[x % 3] + (x << 7 | x >> 25);
}

KEPT int cases(int n, int x) {
	switch (n) {
	case 0:
		x = 3;
		goto joined;
	case 1:
		if (x > 4)
			goto joined;
		x += 2;
	joined:
		break;
	default:
		x--;
	}
	return x;
}

int main(void) {
	struct pair pair = {1, 2};
	shifts(count, 5, ~0u);
	shifts(count - 28, -5, 9);
	printf("%d %.9g %d %d\n", unread(1, pair, 3, 4), constants(count), cases(count & 1, 2), cases(count & 2, 7));
}
