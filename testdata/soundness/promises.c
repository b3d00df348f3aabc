/* Attributes, lifetimes and alignment say less than they seem to. */
#include <string.h>
#include "check.h"

#define APART __attribute__((noinline))

static volatile int zero;

APART __attribute__((const)) void *made_once(void) {
	static void *made;
	if (!made) made = malloc(16);
	return made;
}

APART void *made_again(void) { return made_once(); }

static int squares[8];

APART void fill_squares(void) {
	for (int i = 0; i < 8; i++) squares[i] = i * i + zero;
}

APART __attribute__((const)) int square(int i) { return squares[i]; }

static int calls;
static int one(void) { return 1; }

#pragma GCC diagnostic ignored "-Wattributes"
APART int (__attribute__((const)) *returns_a_const_function(void))(void) {
	calls++;
	return one;
}

APART int first(const int *p) { return p[zero]; }

APART int stores_in_two_lifetimes(int n) {
	int sum = 0;
	goto inside;
	while (n-- > 0) {
		int a[4];
		a[0] = 41;
		sum += first(a);
	inside:
		a[0] = 41;
	}
	int other[1] = {0};
	return sum + first(other);
}

APART int fills_in_two_lifetimes(int n) {
	int sum = 0;
	switch (zero)
		while (n-- > 0) {
			int a[100];
			memset(a, 1, sizeof a);
			sum += first(a) & 7;
		case 0:
			memset(a, 1, sizeof a);
		}
	int other[1] = {0};
	return sum + first(other);
}

struct __attribute__((packed)) pair { int cells[2]; };

APART int packed_cells_overlap(struct pair *p, struct pair *q) {
	*p->cells = 0x01020304;
	*q->cells = 0x01020304;
	return *p->cells;
}

APART int subscripts_wrap(int *a, unsigned char i) {
	a[i] = 1;
	a[(unsigned char)(i + 256)] = 2;
	return a[i];
}

APART int access_is_wider_than_element(char *a, long i) {
	a[i + 1] = 1;
	memset(a + i, 2, 2);
	return a[i + 1];
}

int main(void) {
	static char bytes[16];
	static int cells[4];
	CHECK(made_once() == made_again(), 1);
	fill_squares();
	CHECK(square(3 + zero), 9);
	returns_a_const_function();
	returns_a_const_function();
	CHECK(calls, 2);
	CHECK(stores_in_two_lifetimes(2 + zero), 82);
	CHECK(fills_in_two_lifetimes(2 + zero), 2);
	CHECK(packed_cells_overlap((void *)bytes, (void *)(bytes + 1 + zero)), 0x02030404);
	CHECK(subscripts_wrap(cells, 1 + zero), 2);
	CHECK(access_is_wider_than_element(bytes, zero), 2);
}
