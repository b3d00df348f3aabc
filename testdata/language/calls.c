/* Structs that pass through pointers to functions, and the attribute cleanup. */
#include <stdint.h>
#include "../soundness/check.h"

#ifdef __SIZEOF_INT128__
typedef unsigned __int128 wide;
#else
typedef uint64_t wide;
#endif
struct lined { _Alignas(32) long first; long second; };
struct mixed { union { char tag; long number; }; unsigned low : 3, high : 9; };
typedef union { long whole[2]; char byte; } either;

static wide sum(wide a, int n, wide b) { return a + b * n; }
static struct lined swap(struct lined s, int n) { return (struct lined){s.second + n, s.first}; }
static long read_mixed(struct mixed m, int n) { return m.number + m.high * n; }
static long read_either(either e, int n) { return e.whole[1] * n; }

wide (*volatile to_sum)(wide, int, wide) = sum;
struct lined (*volatile to_swap)(struct lined, int) = swap;
long (*volatile to_mixed)(struct mixed, int) = read_mixed;
long (*volatile to_either)(either, int) = read_either;
struct mixed some_mixed = {{.number = 7}, 1, 300};
either some_either = {{1, 21}};

static long long order;
static void note(int *digit) { order = 10 * order + *digit; *digit = 0; }
#define NOTED __attribute__((cleanup(note)))

static int scopes(int n) {
	NOTED int outer = 1;
	for (int i = 0; i < 3; i++) {
		int plain = 9, inner NOTED = 2 + i;
		if (i == 0) continue;
		if (n == plain) return inner;
		if (n) goto out;
		break;
	}
	{ int block NOTED = 7; }
out:
	return outer;
}

int main(int argc, char **argv) {
	wide top = (wide)argc << (8 * sizeof top - 8);
	CHECK(to_sum(top, 3, top + 1) == 4 * top + 3, 1);
	CHECK(to_swap((struct lined){1, 2}, 5).first, 7);
	struct lined after_comma = (top++, swap((struct lined){1, 2}, 6));
	CHECK(after_comma.first, 8);
	CHECK(to_mixed(some_mixed, 2), 607);
	CHECK(to_either(some_either, 2), 42);
	CHECK(scopes(argc - 1) + scopes(argc) + scopes(argc + 8), 5);
	CHECK(order % 1000000, 231231);
	CHECK(order / 1000000, 2371);
}
