/* A C pointer may hold any number while nothing reads through it. Go stops if it finds such
   a number in a pointer when the stack grows, which each call of deepen makes it do. */
#include <setjmp.h>
#include <stdint.h>
#include <string.h>
#include "check.h"

#define APART __attribute__((noinline))

struct block { long long words[12]; };
struct record { int count, extra; signed char bytes[16]; };
struct shelf { struct block blocks[4], spare; struct { long long a, b; } pairs[4]; signed char bytes[64]; };

static jmp_buf failure;
static int levels = 1500;
static struct record *volatile absent, *volatile tagged = (struct record *)24;
static volatile int three = 3, never;
static signed char table[64];

APART static int descend(int n) { return n ? descend(n - 1) * 3 % 1001 + descend(never) + 1 : 0; }

static void (*volatile deepen)(void);
static void double_stack(void) { never = descend(levels *= 2) < 0; }
static void stay(void) {}
APART static int checked(int ok) { if (!ok) deepen(), longjmp(failure, 1); return ok; }

APART static void bump(int *cell, int n) { if (n) bump(cell, n - 1), bump(cell, 0); else ++*cell; }
APART static int read_late(int ok, struct record *r) { checked(ok); return r->count + r->bytes[ok]; }
APART static void store_late(int ok, struct record *r) { r->extra += checked(ok); }
APART static int read_maybe(const int *cell, int wanted) { deepen(); return wanted ? *cell : 0; }
APART static int member_of_null(struct record *r) { return read_maybe(&r->extra, r != 0); }

APART static void pass_member(struct record *r, int turns) {
	for (int i = 0; i < turns; i++) {
		if (!i) deepen();
		if (r && i >= never) bump(&r->extra, 1);
	}
}

APART static int use_element(struct shelf *r, long at, int turns) {
	int sum = 0;
	for (int i = 0; i < turns; i++) {
		if (!i) deepen();
		if ((uintptr_t)r > 4096 && i >= never) {
			r->blocks[at] = r->spare;
			r->pairs[at] = r->pairs[0];
			memset(r->bytes + at, 0, 40);
			sum += r->bytes[at];
		}
	}
	return sum;
}

APART static int use_table(uintptr_t at, int turns) {
	int sum = 0;
	for (int i = 0; i < turns; i++) {
		if (!i) deepen();
		if (at < sizeof table && i >= never) sum += table[at];
	}
	return sum;
}

APART static int read_moved(intptr_t distance) { return table[distance + 3]; }

int main(void) {
	struct record first = {1}, second = {2}, third = {3}, fourth = {4};
	deepen = stay;
	CHECK(read_late(1, &first), 1);
	store_late(1, &fourth);
	CHECK(fourth.extra, 1);
	pass_member(&second, three);
	CHECK(second.extra, 6);
	CHECK(member_of_null(&third), 0);
	table[3] = -2;
	CHECK(use_table(three, three), -6);
	signed char *copy = calloc(1, sizeof table);
	copy[3] = 9;
	CHECK(read_moved(copy - table), 9);

	deepen = double_stack;
	if (!setjmp(failure)) read_late(never, tagged);
	if (!setjmp(failure)) store_late(never, tagged);
	pass_member(0, three);
	CHECK(member_of_null(0), 0);
	CHECK(use_element((struct shelf *)absent, three, three), 0);
	CHECK(use_table(40 - (uintptr_t)table, three), 0);
	return 0;
}
