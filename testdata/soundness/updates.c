/* Strong updates and must-alias need one concrete location. */
#include "check.h"

int a, b;

int two_activations(int **outer, int depth) {
	int *local = &a;
	if (!depth) {
		*outer = &b;
		a = 1;
		*local = 2;
		return a;
	}
	return two_activations(&local, depth - 1);
}

int same_name(int *outer) {
	int local = 1;
	if (!outer) return same_name(&local) + local;
	*outer = 20;
	return local;
}

int array_elements(int i) {
	int *at[2];
	at[i] = &a;
	at[1 - i] = &b;
	a = 1;
	*at[i] = 2;
	return a;
}

int site_in_loop(int n) {
	int **first = 0, **last = 0;
	for (int i = 0; i < n; i++) { last = malloc(sizeof *last); if (!first) first = last; }
	*first = &a;
	*last = &b;
	a = 1;
	**first = 2;
	return a;
}

int **cell(void) { return malloc(sizeof(int *)); }

int wrapper_in_loop(int n) {
	int **at[2];
	for (int i = 0; i < n; i++) at[i] = cell();
	*at[0] = &a;
	*at[1] = &b;
	a = 1;
	**at[0] = 2;
	return a;
}

int swapping(int n) {
	int x = 0, y = 0, *p = &x, *q = &y, sum = 0;
	for (int i = 0; i < n; i++) { int *t = p; sum += *p; *q = i + 1; p = q; q = t; }
	return sum;
}

void maybe_set(int **p, int c) { if (c) *p = &b; }

int may_defined(int c) {
	int *p = &a;
	maybe_set(&p, c);
	a = 1;
	*p = 2;
	return a;
}

int ***shared;
void deep_write(void) { ***shared = 2; }

int several_levels(void) {
	int x = 1, *p = &x, **q = &p;
	shared = &q;
	deep_write();
	return x;
}

int main(int argc, char **argv) {
	int *unused;
	CHECK(two_activations(&unused, argc), 2);
	CHECK(same_name(0), 21);
	CHECK(array_elements(argc), 2);
	CHECK(site_in_loop(2 * argc), 2);
	CHECK(wrapper_in_loop(2 * argc), 2);
	CHECK(swapping(4 * argc), 6);
	CHECK(may_defined(argc - 1), 2);
	CHECK(several_levels(), 2);
}
