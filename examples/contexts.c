// What calling contexts buy. Run:
//
//	levcc analyze -pta-off=inline -pta-dump=memssa -pta-remarks examples/contexts.c
//
// Andersen's analysis (-pta=andersen) finds that each pointer here may point to left and to
// right, and removes nothing. LevPA keeps a condition on each read (μ) and write (χ).
#include <stdio.h>

int left, right;

// The store has χ(left, to→left) and the load μ(left, from→left). No caller makes both
// true, and so for right: the second load of *from goes.
int add_twice(int *to, int *from) {
	*to += *from;
	return *from;
}

void set(int *p, int value) { *p = value; }

int main(int argc, char **argv) {
	left = 0; // Goes: the call must overwrite it.
	set(&left, argc);
	int before = left;
	set(&right, 5);
	int after = left; // Goes: set writes left only in its other context.
	printf("%d %d", before + after, add_twice(&left, &right));
	printf(" %d\n", add_twice(&right, &left));
	return 0;
}
