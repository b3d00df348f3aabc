/* A byte that is padding in one type may hold a value for another. */
#include <stdarg.h>
#include <string.h>
#include "check.h"

#define APART __attribute__((noinline))

struct gap { char tag; long long number; };
union cell { struct gap gap; int words[4]; };
struct boxed { union cell cell; int kind; };
union tail { struct { int number; char tag; } first; short halves[4]; };
struct odd { char letters[3]; };

static union cell cells[4];
static struct boxed boxes[2];
static volatile int one = 1;

APART static union cell same(union cell c) { return c; }
APART static union cell counted(int n) { union cell c; for (int i = 0; i < 4; i++) c.words[i] = n << 8 | i; return c; }
APART static int second_word(struct boxed b) { return b.cell.words[one]; }
APART union tail shifted(union tail t, int *calls) { ++*calls; t.halves[3] += t.halves[one + 1]; return t; }
APART static void copy_as_gap(void *to, const void *from) { *(struct gap *)to = *(const struct gap *)from; }
APART static void clear_gap(struct gap *g) { memset(g, 0, sizeof *g); }

APART static int listed(int count, ...) {
	va_list list;
	va_start(list, count);
	struct odd odd = va_arg(list, struct odd);
	double real = va_arg(list, double);
	union cell c = va_arg(list, union cell);
	int last = va_arg(list, int);
	va_end(list);
	return odd.letters[2] + real + c.words[1] + last;
}

static union cell (*volatile same_by_pointer)(union cell) = same;
static union tail (*volatile shifted_by_pointer)(union tail, int *) = shifted;

int main(void) {
	union tail t = {.halves = {1, 2, 0x300, 0x400}};
	int calls = 0;
	cells[one] = counted(5);
	CHECK(cells[1].words[1], 0x501);
	cells[one + 1] = cells[one];
	CHECK(cells[2].words[0], 0x500);
	CHECK(same(cells[2]).words[one], 0x501);
	CHECK(same_by_pointer(cells[2]).words[one], 0x501);
	boxes[one].cell = one ? cells[2] : cells[3];
	boxes[0] = boxes[one];
	CHECK(second_word(boxes[0]), 0x501);
	CHECK(shifted(t, &calls).halves[3], 0x700);
	CHECK(shifted_by_pointer(t, &calls).halves[3], 0x700);
	CHECK(listed(4, (struct odd){{1, 2, 3}}, 4.0, cells[2], -8), 0x500);

	copy_as_gap(&cells[0], &cells[2]);
	CHECK(cells[0].words[1], 0x501);
	clear_gap(&cells[0].gap);
	CHECK(cells[0].words[0] | cells[0].words[1], 0);
	cells[one] = (union cell){.words = {0}};
	CHECK(cells[1].words[0] | cells[1].words[1], 0);
	return 0;
}
