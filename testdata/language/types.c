/* The types of expressions, the scopes of names, and what is constant. */
#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>
#include <wchar.h>
#include "../soundness/check.h"

#define IS(e, T) _Generic((e), T: 1, default: 0)

enum colour { RED, GREEN };
enum mask { LOW = 1, TOP = 1u << 31 };
enum { ROOM = 3, GIVEN = 5 ?: 9 };
struct record { char tag; int cells[4]; };
struct empty {};
struct span { uint64_t start : 40, flag : 1; unsigned small : 5; };
typedef float row[4] __attribute__((aligned(16)));

static int calls;
static int counted(int n) { calls++; return n; }

static void expressions(int one) {
	enum colour c = one;
	const char *fixed = "x";
	long numbers[3] = {7, 8, 9};
	_Atomic uint64_t counter = 1ULL << 35;
	CHECK((one ? c - 2 : 0) > 0, 1);
	CHECK(IS(LOW, int) + IS(TOP, unsigned) + IS(~LOW, int), 3);
	CHECK(IS(fixed, char *) * 2 + IS(fixed, const char *), 1);
	CHECK(*((one ? numbers : NULL) + 1) + *((!one ? NULL : numbers) + 2), 17);
	CHECK(IS(one ? fixed : (void *)numbers, const void *), 1);
	CHECK((one ? atomic_fetch_add(&counter, 1) : 0) >> 35, 1);
	CHECK(__builtin_types_compatible_p(char *, const char *) * 2 + __builtin_types_compatible_p(const int, int), 1);
	_Generic(one, int: numbers[0], default: one) = 70;
	CHECK(numbers[0], 70);
	CHECK(__builtin_expect(one, counted(1)) + calls, 2);
}

static void bit_fields(int one) {
	struct span s = {0xffffffffff, 1, 31};
	CHECK(((uint64_t)one << 60 | s.start) >> 60, 1);
	CHECK(s.start + s.start, 0xfffffffffe);
	CHECK(s.small - 32 < 0, 1);
	CHECK(s.small = one + 33, 2);
	CHECK(s.flag++, 1);
	CHECK(s.flag, 0);
}

static void scopes(void) {
	struct record outer = {1, {2}}, *early = &outer;
	enum { ROOM = ROOM * 4 };
	struct record { long other[9]; };
	if (early == NULL) (void)sizeof(enum { ROOM });
	else CHECK(ROOM, 12);
	CHECK(early->cells[0] + sizeof *early, 22);
}

static int corner(int rows, int columns, int matrix[*][*]);
static int corner(int rows, int columns, int matrix[rows][columns]) { return matrix[rows - 1][columns - 1]; }

static void variable_arrays(int one) {
	int length = 0, matrix[one + 1][3];
	char text[length = 6];
	calls = 0;
	typeof(char[counted(4)]) *pointer = 0;
	typeof(*(calls++, pointer)) copy;
	matrix[1][2] = 44;
	CHECK(length + sizeof text, 12);
	CHECK(calls * 10 + sizeof copy, 24);
	CHECK(sizeof(matrix + 0) + sizeof(0, text), 2 * sizeof(void *));
	CHECK(corner(2, 3, matrix), 44);
}

static void variable_members(int one) {
	struct { char tag[one + 2]; unsigned flag : 1; short cells[one]; int last; } pair[2];
	union { char bytes[one * 9]; int word; } either;
	pair[1].last = 7;
	pair[1].cells[0] = pair[0].last = 5;
	CHECK(sizeof pair * 100 + sizeof either, 2412);
	CHECK((char *)&pair[1].last - pair[0].tag + pair[1].last, 27);
}

static void constants(int one) {
	static char sized[offsetof(struct record, cells[2])];
	static struct empty nothing[5];
	double doubles[2];
	CHECK(sizeof sized + sizeof nothing + GIVEN, 17);
	CHECK(__alignof__(row) + __alignof__(doubles), 16 + __alignof__(double));
	CHECK(1e999 > 1e308 * one, 1);
	CHECK(sizeof u"ab\U0001F600" + sizeof U"ab" + sizeof u8"é" + sizeof u'a', 10 + 12 + 3 + 2);
	CHECK(u"\U0001F600"[one] + u'a', 0xde00 + 'a');
	CHECK(wcslen("ab" L"c" "d"), 4);
	CHECK(("odd"[one], (uintptr_t)L"abc" % sizeof(wchar_t)), 0);
	CHECK('ab' + '\377', ('a' << 8) + 'b' + (char)255);
}

static int queue[4], *cursor = queue;
static int advance(void) { *++cursor = 8; return 5; }

int narrow(a, b, c) char a; short b; float c; { return a + b + c; }
static int (*volatile through)() = narrow;

static void order_and_calls(void) {
	*cursor = advance();
	CHECK(queue[0] * 10 + queue[1], 58);
	CHECK(through(257, 2, 3.0) + narrow(1, 2, 3.0), 12);
}

static int apply(int n, ...) {
	__builtin_va_list list;
	__builtin_va_start(list, n);
	return __builtin_va_arg(list, int (*)(int))(n);
}

static void statement_expressions(int one) {
	enum { WRAPS = __builtin_add_overflow_p(2147483647, 1, 0) };
	void *next = &&done;
	int sum = counted(one) + ({ void *to = one ? &&near : &&far; int n = 0; goto *to; far: n = 50; near: n + 2;; });
	goto *next;
done:
	CHECK((uintptr_t)next > 4096, 1);
	CHECK(sum + WRAPS + apply(4, counted), 8);
}

int main(int argc, char **argv) {
	expressions(argc);
	bit_fields(argc);
	scopes();
	variable_arrays(argc);
	variable_members(argc);
	constants(argc);
	order_and_calls();
	statement_expressions(argc);
}
