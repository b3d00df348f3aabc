// flags: -pta-world=open
/* A load takes its value from a fill, from a literal, or from the source of a copy. */
#include "unknown.h"

APART double from_a_zero_fill(double *p) {
	bzero(p, 400);
	return p[30]; // levcc: load goes
}

APART int from_a_pattern(Table *t) {
	memset(t, 0x81, sizeof *t);
	return t->cells[50]; // levcc: load goes
}

APART int from_a_variable_byte(unsigned char *p, int v) {
	memset(p, v, 200);
	return p[77]; // levcc: load goes
}

APART int from_calloc(Table **out) {
	Table *t = calloc(1, sizeof *t);
	int length = t->length; // levcc: load goes
	*out = t;
	return length;
}

APART int from_an_initializer(int v) {
	Table t = {v};
	int got = t.cells[30]; // levcc: load goes
	show(&t);
	return got;
}

APART int from_a_fill_and_a_store(int *p) {
	memset(p, 0, 200);
	((char *)p)[41] = 1;
	return p[10]; // levcc: load goes
}

APART int from_a_copied_literal(int *p) {
	memcpy(p, "the quick brown fox jumps over the lazy dog", 44);
	return p[4]; // levcc: load goes
}

APART int from_a_string(char *s) {
	strcpy(s, "a string of some length");
	return s[3]; // levcc: load goes
}

APART int from_the_padding_of_strncpy(char *s) {
	strncpy(s, "word", 60);
	return s[40]; // levcc: load goes
}

APART int through_a_copy(int *restrict to, int *restrict from, int v) {
	from[12] = v;
	memcpy(to, from + 2, 200);
	return to[10]; // levcc: load goes
}

APART int through_an_overlapping_move(int *p, int v) {
	p[10] = v;
	memmove(p + 1, p, 200);
	return p[11]; // levcc: load goes
}

APART int through_an_assignment(Table *to, Table *from, int v) {
	from->cells[7] = v;
	*to = *from;
	return to->cells[7]; // levcc: load goes
}

APART int through_two_copies_of_a_fill(Table *restrict last, Table *restrict middle, Table *restrict first) {
	memset(first, 0, sizeof *first);
	*middle = *first;
	*last = *middle;
	return last->cells[7]; // levcc: load goes
}

APART int beside_a_fill(Table *t, int v) {
	t->length = v;
	memset(t->cells, 0, sizeof t->cells);
	return t->length; // levcc: load goes
}

APART int fill_may_be_shorter(char *p, size_t n) {
	memset(p, 0, n);
	return p[10]; // levcc: load stays
}

APART int fill_ends_within_it(int *p) {
	memset(p, 0, 202);
	return p[50]; // levcc: load stays
}

APART int index_may_be_beyond_the_fill(int *p, long i) {
	memset(p, 0, 200);
	return p[i]; // levcc: load stays
}

APART int alias_stores_after_the_fill(Table *t, int *q) {
	memset(t, 0, sizeof *t);
	*q = 1;
	return t->cells[3]; // levcc: load stays
}

APART int fill_may_reach_it(char *p, size_t n) {
	p[100] = 1;
	memset(p, 0, n);
	return p[100]; // levcc: load stays
}

APART int string_ends_before_it(char *s) {
	strcpy(s, "word\0and more");
	return s[6]; // levcc: load stays
}

APART int source_changes_after_the_copy(int *restrict to, int *restrict from) {
	memcpy(to, from, 200);
	from[10] = 1;
	return to[10]; // levcc: load stays
}

APART int move_overwrites_it(int *p) {
	p[10] = 1;
	memmove(p + 1, p, 200);
	return p[10]; // levcc: load stays
}

APART int copy_may_be_shorter(int *restrict to, int *restrict from, size_t n) {
	from[10] = 1;
	memcpy(to, from, n);
	return to[10]; // levcc: load stays
}

int main(void) {
	Table *t;
	CHECK(from_a_zero_fill(junk()), 0);
	CHECK(from_a_pattern(junk()), (int)0x81818181);
	CHECK(from_a_variable_byte(junk(), 0x1f3), 0xf3);
	CHECK(from_calloc(&t), 0);
	CHECK(from_an_initializer(3), 0);
	CHECK(seen, 3);
	CHECK(from_a_fill_and_a_store(junk()), 0x100);
	CHECK(from_a_copied_literal(junk()), 'f' | 'o' << 8 | 'x' << 16 | ' ' << 24);
	CHECK(from_a_string(junk()), 't');
	CHECK(from_the_padding_of_strncpy(junk()), 0);
	CHECK(through_a_copy(junk(), junk(), 4), 4);
	CHECK(through_an_overlapping_move(junk(), 5), 5);
	CHECK(through_an_assignment(junk(), t, 6), 6);
	CHECK(through_an_assignment(t, t, 7), 7);
	CHECK(through_two_copies_of_a_fill(junk(), junk(), junk()), 0);
	CHECK(beside_a_fill(t, 8), 8);
	CHECK(fill_may_be_shorter(junk(), hidden(10)), JUNK);
	CHECK(fill_ends_within_it(junk()), 0x55550000);
	CHECK(index_may_be_beyond_the_fill(junk(), hidden(50)), JUNK_INT);
	CHECK(alias_stores_after_the_fill(t, &t->cells[3]), 1);
	CHECK(fill_may_reach_it(junk(), hidden(101)), 0);
	CHECK(string_ends_before_it(junk()), JUNK);
	CHECK(source_changes_after_the_copy(junk(), junk()), JUNK_INT);
	CHECK(move_overwrites_it(junk()), JUNK_INT);
	CHECK(copy_may_be_shorter(junk(), junk(), hidden(40)), JUNK_INT);
}
