// flags: -pta-world=open
/* A fill or a copy goes when later definitions cover it, and shrinks when they cover an end. */
#include "unknown.h"

APART void fill_by_a_fill(char *p) {
	memset(p + 8, 1, 200); // levcc: store goes
	memset(p, 2, 300);
}

APART void fill_by_two_fills(char *p) {
	memset(p, 1, 300); // levcc: store goes
	memset(p + 140, 2, 160);
	memset(p, 3, 150);
}

APART void fill_by_members(Point *p, int v) {
	memset(p, 0, 2 * sizeof *p); // levcc: store goes
	p[1].y = v;
	p[0].x = v;
	p[1].x = v + 1;
	p[0].y = v + 2;
}

APART void fill_of_the_same_length(char *p, size_t n) {
	memset(p, 1, n); // levcc: store goes
	memset(p, 2, n);
}

APART void fill_by_a_copy(char *restrict p, const char *restrict q, size_t n) {
	bzero(p, n); // levcc: store goes
	memcpy(p, q, n);
}

APART void copy_by_a_fill(char *p, const char *q) {
	memmove(p, q, 180); // levcc: store goes
	memset(p, 2, 180);
}

APART void assignment_by_another(Table *restrict t, const Table *first, const Table *restrict second) {
	*t = *first; // levcc: store goes
	*t = *second;
}

APART void string_by_a_longer_one(char *s) {
	strcpy(s, "a short one"); // levcc: store goes
	strcpy(s, "one that is a good deal longer");
}

APART void initializer_by_a_copy(const Table *from) {
	Table t = {0}; // levcc: store goes
	memcpy(&t, from, sizeof t);
	show(&t);
}

APART void head_of_a_fill(char *p) {
	memset(p, 1, 400); // levcc: store shrinks
	memset(p, 2, 160);
}

APART void tail_of_a_fill(char *p) {
	memset(p, 1, 400); // levcc: store shrinks
	memset(p + 240, 2, 200);
}

APART void head_under_stores(int64_t *p, int64_t v) {
	memset(p, 0, 320); // levcc: store shrinks
	p[0] = v;
	p[1] = v + 1;
}

APART void tail_of_a_copy(char *restrict p, const char *restrict q) {
	memcpy(p, q, 400); // levcc: store shrinks
	memset(p + 200, 2, 200);
}

APART void head_of_an_overlapping_move(char *p) {
	memmove(p + 8, p, 400); // levcc: store shrinks
	memset(p + 8, 2, 160);
}

APART void lengths_differ(char *p, size_t n, size_t m) {
	memset(p, 1, n); // levcc: store stays
	memset(p, 2, m);
}

APART void length_may_be_greater(char *p, size_t n) {
	memset(p, 1, n); // levcc: store stays
	memset(p, 2, 256);
}

APART void same_length_starts_later(char *p, size_t n) {
	memset(p, 1, n); // levcc: store stays
	memset(p + 1, 2, n);
}

APART void only_the_middle_is_covered(char *p) {
	memset(p, 1, 300); // levcc: store stays
	memset(p + 1, 2, 298);
}

APART void source_may_overlap(char *p, const char *q) {
	memset(p, 1, 200); // levcc: store stays
	memmove(p, q, 200);
}

APART size_t string_function_reads_it(char *p, const char *s) {
	memset(p, 'a', 200); // levcc: store stays
	size_t length = strlen(s);
	memset(p, 0, 200);
	return length;
}

APART void string_has_unknown_length(char *restrict p, const char *restrict s) {
	memset(p, 1, 200); // levcc: store stays
	strcpy(p, s);
}

typedef struct { char tag; int64_t value; } Padded;

APART void padding_is_left(Padded *p, int v) {
	memset(p, 0, sizeof *p); // levcc: store stays
	p->tag = v;
	((int *)&p->value)[0] = v;
}

int main(void) {
	char *p = junk(), *q = junk();
	int *cells = (int *)p;
	fill_by_a_fill(p);
	CHECK(all(p, 0, 300, 2), 1);
	fill_by_two_fills(p);
	CHECK(all(p, 0, 150, 3) && all(p, 150, 300, 2), 1);
	fill_by_members((Point *)p, 1);
	CHECK(cells[0] + cells[1] + cells[2] + cells[3], 7);
	fill_of_the_same_length(p, hidden(33));
	CHECK(all(p, 0, 33, 2), 1);
	fill_by_a_copy(p, q, hidden(70));
	CHECK(all(p, 0, 70, JUNK), 1);
	copy_by_a_fill(p, p + 1);
	CHECK(all(p, 0, 180, 2), 1);
	assignment_by_another((Table *)p, junk(), (Table *)q);
	CHECK(all(p, 0, sizeof(Table), JUNK), 1);
	string_by_a_longer_one(p);
	CHECK(strlen(p), 30);
	initializer_by_a_copy((Table *)q);
	CHECK(seen, JUNK_INT);
	head_of_a_fill(p = junk());
	CHECK(all(p, 0, 160, 2) && all(p, 160, 400, 1) && p[400] == JUNK, 1);
	tail_of_a_fill(p = junk());
	CHECK(all(p, 0, 240, 1) && all(p, 240, 440, 2), 1);
	head_under_stores((int64_t *)p, 5);
	CHECK(p[0] + p[8] + all(p, 9, 320, 0) + p[320], 14);
	tail_of_a_copy(p, q);
	CHECK(all(p, 0, 200, JUNK) && all(p, 200, 400, 2), 1);
	head_of_an_overlapping_move(p);
	CHECK(all(p, 8, 168, 2) && all(p, 168, 208, JUNK) && all(p, 208, 408, 2), 1);
	lengths_differ(p = junk(), hidden(20), hidden(10));
	CHECK(all(p, 10, 20, 1), 1);
	length_may_be_greater(p, hidden(300));
	CHECK(all(p, 256, 300, 1), 1);
	same_length_starts_later(p, hidden(50));
	CHECK(*p, 1);
	only_the_middle_is_covered(p = junk());
	CHECK(p[0] + p[299], 2);
	source_may_overlap(p, p + 8);
	CHECK(all(p, 0, 192, 1), 1);
	p[200] = 0;
	p[3] = 0;
	CHECK(string_function_reads_it(p, p), 200);
	string_has_unknown_length(p, "ab");
	CHECK(all(p, 3, 200, 1), 1);
	padding_is_left((Padded *)p, 3);
	CHECK(all(p, 1, 8, 0) && all(p, 9, sizeof(Padded), 0), 1);
}
