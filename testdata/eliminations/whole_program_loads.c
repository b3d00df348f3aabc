/* With the whole program in view, callers tell what may alias, and callees what they store. */
#include "suite.h"

typedef struct Node { struct Node *next; int value; } Node;
int level, ticks;

APART void tick(void) { ticks++; }
APART void tick_twice(void) { ticks += 2; }
APART void raise_level(void) { level++; }
APART void run(void (*action)(void)) { action(); }
APART void put(int *p, int v) { *p = v; }
APART void put_if_odd(int *p, int v) { if (v & 1) *p = v; }
APART void reset(Point *p) { p->y = 9; }
APART void clear(Table *t) { memset(t, 0, sizeof *t); }
APART void *allocate(size_t size) { return calloc(1, size); }

APART void put_two(int *p, int *q, int v) {
	*p = v;
	*q = 2;
}

APART void put_through_another(int *p, int v) {
	put(p, v);
	tick();
}

APART void put_then_patch(int *p, int v) {
	*p = v;
	((char *)p)[hidden(1)] = 1;
}

APART Node *push(Node *next) {
	Node *node = allocate(sizeof *node);
	node->next = next;
	return node;
}

APART int sum(const Node *list) {
	int total = 0;
	for (; list; list = list->next) total += list->value;
	return total;
}

APART int callee_writes_another_global(int v) {
	level = v;
	tick();
	return level; // levcc: load goes
}

APART int callback_writes_another_global(void (*action)(void), int v) {
	level = v;
	action();
	return level; // levcc: load goes
}

APART int no_caller_passes_aliases(int *p, int *q, int v) {
	*p = v;
	*q = 2;
	return *p; // levcc: load goes
}

APART int blocks_of_one_wrapper(int v) {
	int *p = allocate(sizeof *p), *q = allocate(sizeof *q);
	*p = v;
	put(q, 2);
	return *p; // levcc: load goes
}

APART int nodes_of_two_lists(Node *a, Node *b, int v) {
	Node *second = a->next;
	second->value = v;
	b->next->value = 2;
	return second->value; // levcc: load goes
}

APART int across_output(int *p, int v) {
	*p = v;
	printf("%d\n", v);
	return *p; // levcc: load goes
}

APART int callee_stores_its_argument(int *p, int v) {
	put(p, v);
	return *p; // levcc: load goes
}

APART int callee_stores_a_constant(Point *p) {
	reset(p);
	return p->y; // levcc: load goes
}

APART int callee_fills(Table *t) {
	clear(t);
	return t->cells[5]; // levcc: load goes
}

APART int callee_of_a_callee_stores(int *p, int v) {
	put_through_another(p, v);
	return *p; // levcc: load goes
}

APART int callee_gets_distinct_objects(int *p, int *q, int v) {
	put_two(p, q, v);
	return *p; // levcc: load goes
}

APART int sum_of_another_list(Node *a, Node *b) {
	b->value = sum(a);
	return sum(a); // levcc: call goes
}

APART int callee_may_get_one_object(int *p, int *q, int v) {
	put_two(p, q, v);
	return *p; // levcc: load stays
}

APART int one_caller_passes_aliases(int *p, int *q, int v) {
	*p = v;
	*q = 2;
	return *p; // levcc: load stays
}

APART int callee_only_may_store(int *p, int v) {
	put_if_odd(p, v);
	return *p; // levcc: load stays
}

APART int callee_changes_a_byte(int *p, int v) {
	put_then_patch(p, v);
	return *p; // levcc: load stays
}

APART int one_callback_writes_it(void (*action)(void), int v) {
	level = v;
	run(action);
	return level; // levcc: load stays
}

APART int lists_share_a_tail(Node *a, Node *b, int v) {
	Node *second = a->next;
	second->value = v;
	b->next->value = 2;
	return second->value; // levcc: load stays
}

APART int library_writes_it(int *p, const char *text) {
	*p = 1;
	sscanf(text, "%d", p);
	return *p; // levcc: load stays
}

APART int sum_of_a_changed_list(Node *a, Node *b) {
	b->value = sum(a) + 1;
	return sum(a); // levcc: call stays
}

int main(void) {
	int v = hidden(4), x, y;
	Point point = {v, v};
	Table *table = junk();
	Node *a = push(push(NULL)), *b = push(push(NULL));
	Node *tail = push(NULL), *c = push(tail), *d = push(tail);
	CHECK(callee_writes_another_global(v), 4);
	CHECK(callback_writes_another_global(hidden(1) ? tick : tick_twice, v), 4);
	CHECK(no_caller_passes_aliases(&x, &y, v), 4);
	CHECK(no_caller_passes_aliases(&y, &x, v), 4);
	CHECK(x + y, 6);
	CHECK(blocks_of_one_wrapper(v), 4);
	CHECK(nodes_of_two_lists(a, b, v), 4);
	CHECK(across_output(&x, v), 4);
	CHECK(callee_stores_its_argument(&x, v + 1), 5);
	CHECK(all(&point, 4, 5, 4), 1);
	CHECK(callee_stores_a_constant(&point), 9);
	CHECK(callee_fills(table), 0);
	CHECK(callee_of_a_callee_stores(&y, v + 2), 6);
	CHECK(x + y + point.y + all(table, 0, sizeof *table, 0), 21);
	CHECK(callee_gets_distinct_objects(&x, &y, v), 4);
	CHECK(callee_gets_distinct_objects(&y, &x, v), 4);
	CHECK(sum_of_another_list(a, b), 4);
	CHECK(sum(b), 6);
	CHECK(callee_may_get_one_object(&x, hidden(1) ? &x : &y, v), 2);
	CHECK(one_caller_passes_aliases(&x, &y, v), 4);
	CHECK(one_caller_passes_aliases(&x, &x, v), 2);
	CHECK(callee_only_may_store(&x, v), 2);
	CHECK(callee_changes_a_byte(&x, v), 0x104);
	CHECK(one_callback_writes_it(hidden(1) ? raise_level : tick, v), 5);
	CHECK(lists_share_a_tail(c, push(push(NULL)), v), 4);
	CHECK(lists_share_a_tail(c, d, v), 2);
	CHECK(library_writes_it(&x, "7"), 7);
	CHECK(sum_of_a_changed_list(c, tail), 3);
	CHECK(ticks, 3);
}
