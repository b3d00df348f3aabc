// flags: -pta-off=inline,scalars,hoist,promote,constants,unroll,specialize,stores
#include <stdint.h>
#include <string.h>
#include "../soundness/check.h"

/* All that these touch is unknown to the analysis. */
int *volatile slot;
int other;
volatile uintptr_t one = 1;
void hide(int *p) { slot = (int *)((uintptr_t)p * one); }
void poke(void) { ++*slot; }
void fill(int *p, int n) { if (n) fill(p, n - 1); else *p = 5; } // +recursion +simplify
int *same(int *p) { return p; }
void relay(int *p, int n) { if (n) relay(p, n - 1); else hide(same(p)); } // +recursion +simplify

int before_it_is_kept(int n) {
	int x = n;
	poke();
	int first = x; // +loads
	hide(&x);
	x = 1;
	poke();
	return first + x;
}

int only_borrowed(void) {
	int x;
	fill(&x, 2);
	int first = x;
	poke();
	first += x; // +loads
	hide(&x);
	return first;
}

int kept_by_a_callee(void) {
	int x;
	relay(&x, 2);
	x = 1;
	poke();
	return x;
}

int kept_in_an_earlier_iteration(void) { // +frames +simplify
	int x, sum = 0;
	for (int i = 0; i < 2 + other / 1000; i++) { // +rotate
		x = 1;
		poke();
		sum += x;
		hide(&x);
	}
	return sum;
}

int returned(void) {
	int x, *p = same(&x);
	x = 1;
	*p = 2;
	return x; // +loads
}

int not_through_a_parameter(int *p, int n) {
	int x;
	hide(&x);
	x = n;
	*p = 2;
	return x; // +loads
}

struct pair { long a, b, c; };

long members_of_elements(struct pair *p, int i, int j) { // +simplify
	p[i].a = 1;
	p[j].c = 2;
	return p[i].a; // +loads
}

long other_stride(struct pair *p, int i, int j) { // +simplify
	p[i].a = 1;
	((long *)p)[2 * j + 1] = 2;
	return p[i].a;
}

const int table[2] = {3, 4};
const int *volatile view;
const char *name = "a";
const char **volatile name_at = &name;

int constant(int i) { // +simplify
	int first = table[i];
	poke();
	return first + table[i]; // +loads
}

int only_points_to_const(void) {
	int first = *name;
	*name_at = "c";
	return *name - first; // +loads
}

int main(int n, char **v) {
	struct pair pairs[3], *unknown = (struct pair *)(uintptr_t)pairs;
	view = (const int *)(uintptr_t)table;
#define FRESH(value, expected) hide(&other); CHECK(value, expected)
	FRESH(before_it_is_kept(n), 3);
	FRESH(only_borrowed(), 10);
	FRESH(kept_by_a_callee(), 2);
	FRESH(kept_in_an_earlier_iteration(), 3);
	FRESH(returned(), 2);
	FRESH(not_through_a_parameter(slot, n), 1);
	FRESH(members_of_elements(unknown, n, n), 1);
	FRESH(other_stride(unknown, n, n), 2);
	FRESH(constant(n), 8);
	FRESH(only_points_to_const(), 2);
}
