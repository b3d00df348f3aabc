/* Numbers that are two values: complex ones, 128-bit ones, and small atomic structs. */
#include <math.h>
#include "../soundness/check.h"

static double _Complex origin = 1 + 2i, table[] = {3, (1 + 2i) * (3 - 1i)};
static float _Complex scaled(float _Complex z, float by) { return z * by; }

static void complex_numbers(int one) {
	double _Complex z = origin * one, w = z * z;
	int _Complex whole = 7 + 4i;
	CHECK(__real__ w * 10 + __imag__ w, -26);
	CHECK(w / z == origin && table[one] == 5 + 5i && ~z != z, 1);
	__imag__ z += 5;
	z -= 1;
	CHECK((_Bool)z * 100 + (int)z + __imag__ scaled(z, 2), 114);
	whole /= 2 + one * 1i;
	CHECK(__real__ whole * 10 + __imag__ whole, 32);
	z = __builtin_complex((double)INFINITY, (double)NAN) * origin;
	CHECK(__imag__((0.1 + 0.3i) * (0.3 + 0.1i)) == 0x1.9999999999999p-4, 1);
	CHECK(!!isinf(__real__ z), 1);
}

#ifdef __SIZEOF_INT128__
static volatile __int128 huge = (__int128)1 << 100;

static int classify(__int128 n) {
	switch (n) {
	case -1: return 1;
	case (__int128)1 << 64 ... (__int128)1 << 101: return 2;
	default: return 3;
	}
}

static void wide_numbers(int one) {
	__int128 result;
	unsigned __int128 magnitude;
	long small;
	CHECK(classify(-one) * 100 + classify(huge) * 10 + classify(0xffffffffffffffffu), 123);
	CHECK(__builtin_mul_overflow(huge, 1L << 26, &result) * 2 + __builtin_mul_overflow(huge, 1L << 27, &result), 1);
	CHECK(__builtin_mul_overflow(-huge, 1L << 27, &result) * 2 + __builtin_mul_overflow(huge, 1L << 27, &magnitude), 0);
	CHECK(__builtin_add_overflow(magnitude, magnitude, &magnitude) * 2 + __builtin_sub_overflow(magnitude, one, &result), 2);
	CHECK(__builtin_sub_overflow(huge, huge + 5, &small) + small, -5);
}
#else
static void wide_numbers(int one) {}
#endif

struct pair { short a, b; };
static _Atomic struct pair shared;

static void atomic_structs(int one) {
	struct pair expected = {0, 0}, fresh = {one, 2};
	CHECK(__atomic_compare_exchange(&shared, &expected, &fresh, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST), 1);
	CHECK(__atomic_compare_exchange(&shared, &expected, &fresh, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST), 0);
	shared = (struct pair){expected.b, expected.a};
	fresh = shared;
	CHECK(fresh.a * 10 + fresh.b, 21);
}

int main(int argc, char **argv) {
	complex_numbers(argc);
	wide_numbers(argc);
	atomic_structs(argc);
}
