// The outer loops of a deep nest, and those before it, count as plain cycles. Locals get their φs only below their first store.
#include <stdlib.h>

#define TWICE(i) for (int i = 0; i < two; i++)
#define FOUR_DEEP(p) TWICE(p##0) TWICE(p##1) TWICE(p##2) TWICE(p##3)

int total, *through = &total;

static int ladder(int failing) {
	int released = 0;
	int *first = failing == 0 ? 0 : malloc(4);
	if (!first) goto none;
	*first = 1;
	int *second = failing == 1 ? 0 : malloc(4);
	if (!second) goto one;
	*second = 10;
	for (int i = 0; i < failing; i++) {
		int step = i;
		if (i & 1) step *= 100;
		*second += step;
	}
	released += *second;
	free(second);
one:
	released += *first;
	free(first);
none:
	return released;
}

int main(int argc, char **argv) {
	int two = argc + 1, before = 0;
	TWICE(i) before += ++total;
	FOUR_DEEP(a) FOUR_DEEP(b) {
		*through += b3;
		FOUR_DEEP(c) FOUR_DEEP(d) TWICE(e) TWICE(f) total++;
	}
	return before != 3 || total != 2 + 128 + (1 << 18) || ladder(0) != 0 || ladder(1) != 1 || ladder(3) != 113;
}
