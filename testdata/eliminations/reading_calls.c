// flags: -pta-world=open
/* A call that only reads is a load of what it reads. */
#include "unknown.h"

typedef struct Node { struct Node *next; } Node;
int calls;

APART static int sum(const int *p, int n) {
	int total = 0;
	for (int i = 0; i < n; i++) total += p[i];
	return total;
}

APART static int x_of(const Point *p) { return p->x * 3; }
APART static int read_volatile(volatile int *p) { return *p; }

APART static int counted_read(const int *p) {
	calls++;
	return *p;
}

APART static int count_nodes(const Node *list) {
	int count = 0;
	for (; list; list = list->next) count++;
	return count;
}

/* Only their attributes tell what the last two do. */
static int plain_read(const int *p) { return *p; }
static int plain_square(int v) { return v * v; }
int (*reader)(const int *) = plain_read;
int (*squarer)(int) = plain_square;
APART __attribute__((pure)) int pure_read(const int *p) { return reader(p); }
APART __attribute__((const)) int const_square(int v) { return squarer(v); }

APART size_t repeated_strlen(const char *s) {
	size_t first = strlen(s);
	size_t second = strlen(s); // levcc: call goes
	return first * second;
}

APART int repeated_strcmp(const char *a, const char *b) {
	if (strcmp(a, b) < 0) return -1;
	return strcmp(a, b) > 0; // levcc: call goes
}

APART int repeated_memcmp(const char *a, const char *b, size_t n, int *restrict out) {
	*out = memcmp(a, b, n) < 0;
	return memcmp(a, b, n) > 0; // levcc: call goes
}

APART size_t repeated_in_a_loop(const char *s, int n) {
	size_t total = strlen(s);
	for (int i = 0; i < n; i++) {
		total = total * 2 + strlen(s); // levcc: call goes
	}
	return total;
}

APART int repeated_function(const int *p, int n) {
	int first = sum(p, n);
	return first * sum(p, n); // levcc: call goes
}

APART int repeated_across_another_member(Point *p) {
	p->y = x_of(p);
	return x_of(p); // levcc: call goes
}

APART int repeated_walk(const Node *list) {
	int first = count_nodes(list);
	return first * count_nodes(list); // levcc: call goes
}

APART int repeated_pure(const int *p) {
	int first = pure_read(p);
	return first * pure_read(p); // levcc: call goes
}

APART int repeated_const_across_unknown_code(int v) {
	int first = const_square(v);
	pass_time();
	return first + const_square(v); // levcc: call goes
}

APART void unused_strlen(const char *s) {
	size_t unused = strlen(s); // levcc: call goes
}

APART void unused_function(const int *p, int n) {
	sum(p, n); // levcc: call goes
}

APART int load_across_pure(int *p, int *q) {
	*p = 1;
	int got = pure_read(q);
	return got + *p; // levcc: load goes
}

APART void store_across_const(int *p, int v) {
	*p = 1; // levcc: store goes
	*p = const_square(v);
}

APART size_t alias_changes_the_string(const char *s, char *q) {
	size_t first = strlen(s);
	*q = 0;
	return first * strlen(s); // levcc: call stays
}

APART size_t loop_changes_the_string(char *s) {
	size_t i = 0;
	while (i < strlen(s)) { // levcc: call stays
		if (s[i] == ' ') s[i + 1] = 0;
		i++;
	}
	return i;
}

APART int lengths_differ(const char *a, const char *b, size_t n) {
	int first = memcmp(a, b, n) != 0;
	return first + (memcmp(a, b, n + 1) != 0); // levcc: call stays
}

APART int member_changes(Point *p) {
	p->x = x_of(p);
	return x_of(p); // levcc: call stays
}

APART int callee_counts_its_calls(const int *p) {
	int first = counted_read(p);
	return first + counted_read(p); // levcc: call stays
}

APART int callee_reads_a_volatile(int *p) {
	int first = read_volatile(p);
	return first + read_volatile(p); // levcc: call stays
}

APART int pure_sees_unknown_code(const int *p) {
	int first = pure_read(p);
	disturb();
	return first * pure_read(p); // levcc: call stays
}

APART int pure_reads_the_store(int *p, int *q) {
	*p = 1; // levcc: store stays
	int got = pure_read(q);
	*p = 2;
	return got;
}

APART void unused_call_may_not_end(const Node *list) {
	count_nodes(list); // levcc: call stays
}

int main(void) {
	char *s = strcpy(junk(), "one two");
	int cells[3] = {1, 2, 3}, less;
	Point point = {2, 0};
	Node last = {NULL}, first = {&last};
	CHECK(repeated_strlen(s), 49);
	CHECK(repeated_strcmp(s, "one"), 1);
	CHECK(repeated_memcmp(s, "one up", hidden(5), &less), 0);
	CHECK(less, 1);
	CHECK(repeated_in_a_loop(s, hidden(2)), 49);
	CHECK(repeated_function(cells, hidden(3)), 36);
	CHECK(repeated_across_another_member(&point), 6);
	CHECK(repeated_walk(&first), 4);
	CHECK(repeated_pure(cells + 2), 9);
	CHECK(repeated_const_across_unknown_code(hidden(3)), 18);
	unused_strlen(s);
	unused_function(cells, hidden(3));
	CHECK(load_across_pure(cells + 1, cells + 1), 2);
	store_across_const(cells, hidden(2));
	CHECK(*cells, 4);
	CHECK(alias_changes_the_string(s, s + 6), 42);
	CHECK(loop_changes_the_string(s), 4);
	CHECK(lengths_differ(s, "once", hidden(2)), 1);
	CHECK(member_changes(&point), 18);
	CHECK(callee_counts_its_calls(cells), 8);
	CHECK(calls, 2);
	CHECK(callee_reads_a_volatile(cells), 8);
	show(cells);
	CHECK(pure_sees_unknown_code(cells), 20);
	CHECK(pure_reads_the_store(cells, cells), 1);
	unused_call_may_not_end(&first);
}
