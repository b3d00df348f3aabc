// flags: -pta-world=open
/* A store or a fill changes nothing if memory holds its value already. */
#include "unknown.h"

APART void what_was_loaded(int *p, int *restrict out) {
	int old = *p;
	*out = old + 1;
	*p = old; // levcc: store goes
}

APART int what_was_stored(int *p, int *q, int v) {
	*p = v;
	int got = *q;
	if (got > 0) {
		*p = v; // levcc: store goes
	}
	return got;
}

APART void after_an_equality_test(int *p, int v) {
	if (*p == v) {
		*p = v; // levcc: store goes
	}
}

APART int after_a_test_for_zero(int *p) {
	if (*p) return 1;
	*p = 0; // levcc: store goes
	return 0;
}

APART void zero_after_a_fill(Table *t) {
	memset(t, 0, sizeof *t);
	t->cells[20] = 0; // levcc: store goes
}

APART void pattern_after_a_fill(Table *t) {
	memset(t, 0xff, sizeof *t);
	t->cells[20] = -1; // levcc: store goes
}

APART void null_after_an_initializer(void) {
	struct { int count; char *names[30]; } list = {0};
	list.names[12] = NULL; // levcc: store goes
	show(&list);
}

APART Table *zero_after_calloc(void) {
	Table *t = calloc(1, sizeof *t);
	if (!t) return NULL;
	t->length = 0; // levcc: store goes
	return t;
}

APART char *fill_after_calloc(size_t n) {
	char *p = calloc(n, 1);
	if (!p) return NULL;
	memset(p, 0, n); // levcc: store goes
	return p;
}

APART void fill_within_a_fill(char *p) {
	memset(p, 7, 400);
	memset(p + 100, 7, 150); // levcc: store goes
}

APART void byte_of_a_wider_store(int *p) {
	*p = 0x01020304;
	((char *)p)[1] = 3; // levcc: store goes
}

APART int known_on_both_paths(Table *t, int *q, int whole) {
	if (whole) memset(t, 0, sizeof *t);
	else t->cells[9] = 0;
	int got = *q;
	if (got > 0) {
		t->cells[9] = 0; // levcc: store goes
	}
	return got;
}

APART void alias_changed_it(int *p, int *q) {
	int old = *p;
	*q = 1;
	*p = old; // levcc: store stays
}

APART void unknown_code_changed_it(int *p) {
	*p = 1;
	disturb();
	*p = 1; // levcc: store stays
}

APART void test_found_it_unequal(int *p, int v) {
	if (*p != v) {
		*p = v; // levcc: store stays
	}
}

APART void test_saw_one_byte(int *p) {
	if (*(char *)p == 0) {
		*p = 0; // levcc: store stays
	}
}

APART void zero_may_be_negative(double *p) {
	if (*p == 0.0) {
		*p = 0.0; // levcc: store stays
	}
}

APART void fill_repeats_its_byte(Table *t) {
	memset(t, 1, sizeof *t);
	t->cells[20] = 1; // levcc: store stays
}

APART void fill_ends_within_it(Table *t) {
	memset(t, 0, 202);
	t->cells[49] = 0; // levcc: store stays
}

APART void fill_may_be_shorter(char *p, size_t n) {
	memset(p, 0, n);
	p[10] = 0; // levcc: store stays
}

APART int *realloc_adds_unset_bytes(void) {
	int *p = realloc(calloc(1, 8), ROOM);
	p[100] = 0; // levcc: store stays
	return p;
}

APART void value_was_narrowed(int *p) {
	short old = *p;
	*p = old; // levcc: store stays
}

APART void is_volatile(volatile int *p) {
	int old = *p;
	*p = old; // levcc: store stays
}

int main(void) {
	int *p = junk(), *q = junk();
	what_was_loaded(p, q);
	CHECK(*q - *p, 1);
	CHECK(what_was_stored(p, p, 2), 2);
	after_an_equality_test(p, 2);
	after_an_equality_test(p, 3);
	CHECK(*p, 2);
	CHECK(after_a_test_for_zero(p), 1);
	zero_after_a_fill((Table *)p);
	CHECK(after_a_test_for_zero(p), 0);
	CHECK(all(p, 0, sizeof(Table), 0), 1);
	pattern_after_a_fill((Table *)p);
	CHECK(all(p, 0, sizeof(Table), 0xff), 1);
	seen = 1;
	null_after_an_initializer();
	CHECK(seen, 0);
	CHECK(zero_after_calloc()->length, 0);
	CHECK(all(fill_after_calloc(hidden(90)), 0, 90, 0), 1);
	fill_within_a_fill((char *)p);
	CHECK(all(p, 0, 400, 7), 1);
	byte_of_a_wider_store(p);
	CHECK(*p, 0x01020304);
	CHECK(known_on_both_paths((Table *)p, p + 10, 0), 0);
	CHECK(known_on_both_paths((Table *)p, q + 1, 1), JUNK_INT);
	alias_changed_it(p, p);
	CHECK(*p, 0);
	show(p);
	unknown_code_changed_it(p);
	CHECK(*p, 1);
	test_found_it_unequal(p, 0x100);
	CHECK(*p, 0x100);
	test_saw_one_byte(p);
	CHECK(*p, 0);
	*(double *)p = -0.0;
	zero_may_be_negative((double *)p);
	CHECK(all(p, 0, 8, 0), 1);
	fill_repeats_its_byte((Table *)p);
	CHECK(p[21], 1);
	fill_ends_within_it((Table *)p);
	CHECK(p[50], 0);
	fill_may_be_shorter((char *)q, hidden(10));
	CHECK(((char *)q)[10], 0);
	free(junk());
	CHECK(realloc_adds_unset_bytes()[100], 0);
	*p = 0x10002;
	value_was_narrowed(p);
	CHECK(*p, 2);
	is_volatile(p);
	CHECK(*p, 2);
}
