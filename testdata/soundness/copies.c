/* Unification loses track of a function pointer that Andersen's analysis knows,
   and heap cloning gives the call through it a copy of the callee. */
#include <stdint.h>
#include "check.h"

typedef int Fn(int *, int **);
int first, second, *kept;

int update(int *p, int **out) {
	*out = malloc(sizeof **out);
	second = 1;
	*p = 2;
	return second;
}

Fn *chosen;

int is_chosen(uintptr_t n) { return (n > 9 ? chosen : (Fn *)n) == chosen; }

int main(int argc, char **argv) {
	chosen = update;
	CHECK(is_chosen(argc), 0);
	CHECK(update(&first, &kept), 1);
	CHECK(chosen(&second, &kept), 2);
}
