// flags: -pta-world=open
/* A loop goes if nothing is left of its effects and it is known to end. */
#include "unknown.h"

typedef struct Node { struct Node *next; } Node;

APART void unused_sum(const int *p, int n) {
	int total = 0;
	for (int i = 0; i < n; i++) { // levcc: loop goes
		total += p[i];
	}
}

APART void counts_down(unsigned n) {
	while (n > 0) { // levcc: loop goes
		n--;
	}
}

APART void store_is_overwritten(Point *p, int n) {
	for (int i = 0; i < n; i++) { // levcc: loop goes
		p->y = i * i;
	}
	*p = (Point){0, 0};
}

APART void block_is_freed(int *p, size_t n) {
	for (size_t i = 0; i < n; i++) { // levcc: loop goes
		p[i] = i;
	}
	free(p);
}

APART void local_ends(int v) {
	int key[100] = {v};
	show(key);
	for (int i = 0; i < 100; i++) { // levcc: loop goes
		key[i] = i;
	}
}

APART void stores_what_is_there(int *p, int n) {
	for (int i = 0; i < n; i++) { // levcc: loop goes
		int old = p[i];
		p[i] = old;
	}
}

APART void only_calls_strlen(char **strings, int n) {
	size_t total = 0;
	for (int i = 0; i < n; i++) { // levcc: loop goes
		total += strlen(strings[i]);
	}
}

APART void nest_without_effect(const int *p, int n) {
	int total = 0;
	for (int i = 0; i < n; i++) { // levcc: loop goes
		for (int j = 0; j < i; j++) total += p[j];
	}
}

APART void step_may_skip_the_bound(unsigned n) {
	for (unsigned i = 0; i != n; i += 2) { // levcc: loop stays
	}
}

APART void counter_may_wrap(int n) {
	for (int i = 0; i <= n; i++) { // levcc: loop stays
	}
}

APART void counter_is_too_narrow(int n) {
	for (unsigned char i = 0; i < n; i++) { // levcc: loop stays
	}
}

APART void list_may_be_a_cycle(const Node *list) {
	while (list) { // levcc: loop stays
		list = list->next;
	}
}

APART void reads_a_volatile(volatile int *p, int n) {
	for (int i = 0; i < n; i++) { // levcc: loop stays
		*p;
	}
}

APART int counter_is_used(const int *p, int n) {
	int i = 0;
	while (i < n && p[i] != 3) { // levcc: loop stays
		i++;
	}
	return i;
}

APART void only_one_element_is_overwritten(int *p, int n) {
	for (int i = 0; i < n; i++) { // levcc: loop stays
		p[i] = i;
	}
	*p = -1;
}

int main(void) {
	int *p = junk(), n = hidden(6);
	char *strings[] = {"a", "bc"};
	Node last = {NULL}, first = {&last};
	unused_sum(p, n);
	counts_down(n);
	store_is_overwritten((Point *)p, n);
	CHECK(p[1], 0);
	block_is_freed(junk(), n);
	local_ends(n);
	CHECK(seen, 6);
	stores_what_is_there(p, n);
	CHECK(p[5], JUNK_INT);
	only_calls_strlen(strings, hidden(2));
	nest_without_effect(p, n);
	step_may_skip_the_bound(n);
	counter_may_wrap(n);
	counter_is_too_narrow(n);
	list_may_be_a_cycle(&first);
	reads_a_volatile(p, n);
	only_one_element_is_overwritten(p, n);
	CHECK(p[0] + p[5], 4);
	CHECK(counter_is_used(p, n), 3);
}
