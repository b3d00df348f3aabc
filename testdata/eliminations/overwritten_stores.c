// flags: -pta-world=open
/* A store is dead when later ones cover its bytes before anything can read them. */
#include "unknown.h"

APART void by_a_store(int *p, int v) {
	*p = 1; // levcc: store goes
	*p = v;
}

APART void by_a_wider_store(int64_t *p, int64_t v) {
	((char *)p)[5] = 1; // levcc: store goes
	*p = v;
}

APART void by_another_type(float *p, int v) {
	*p = 1.5f; // levcc: store goes
	*(int *)p = v;
}

APART void by_three_pieces(int64_t *p, int v) {
	*p = -1; // levcc: store goes
	((short *)p)[3] = v;
	((int *)p)[0] = v;
	((short *)p)[2] = v;
}

APART void by_a_fill(Table *t) {
	t->cells[40] = 1; // levcc: store goes
	bzero(t, sizeof *t);
}

APART void by_an_assignment(Point *p, int v) {
	p->y = 1; // levcc: store goes
	*p = (Point){v, v};
}

APART void by_a_string(char *s) {
	s[4] = 'x'; // levcc: store goes
	strcpy(s, "word");
}

APART void by_the_padding_of_strncpy(char *s) {
	s[20] = 'x'; // levcc: store goes
	strncpy(s, "word", 24);
}

APART void on_both_paths(int *p, int *q, int v) {
	*p = 1; // levcc: store goes
	if (v > 3) {
		*p = v;
	} else {
		*q = 0;
		memset(p, 0, 40);
	}
}

APART void at_a_variable_index(int *p, long i, int *q) {
	p[i] = 1; // levcc: store goes
	*q = 2;
	p[i] = 3;
}

APART int past_a_read_of_other_bytes(Point *p) {
	p->x = 1; // levcc: store goes
	int y = p->y;
	p->x = 2;
	return y;
}

APART int past_a_restrict_read(int *restrict p, int *restrict q) {
	*p = 1; // levcc: store goes
	int got = *q;
	*p = 2;
	return got;
}

APART int alias_reads_it(int *p, int *q) {
	*p = 1; // levcc: store stays
	int got = *q;
	*p = 2;
	return got;
}

APART void one_byte_is_left(int *p) {
	*p = 0x01020304; // levcc: store stays
	((short *)p)[0] = 0;
	((char *)p)[3] = 0;
}

APART void one_path_keeps_it(int *p, int v) {
	*p = 1; // levcc: store stays
	if (v) memset(p, 0, 200);
}

APART void index_differs(int *p, long i, long j) {
	p[i] = 1; // levcc: store stays
	p[j] = 2;
}

APART void fill_may_be_empty(char *p, size_t n) {
	*p = 1; // levcc: store stays
	memset(p, 0, n);
}

APART void string_ends_before_it(char *s) {
	s[5] = 'x'; // levcc: store stays
	strcpy(s, "word\0and more");
}

APART void move_reads_it_first(char *p) {
	p[8] = 1; // levcc: store stays
	memmove(p, p + 4, 40);
}

APART void unknown_code_reads_it(int *p) {
	*p = 1; // levcc: store stays
	look();
	*p = 2;
}

APART void is_volatile(volatile int *p) {
	*p = 1; // levcc: store stays
	*p = 2;
}

APART void loop_may_not_run(int *p, int n) {
	*p = 9; // levcc: store stays
	for (int i = 0; i < n; i++) p[i] = i;
}

int main(void) {
	int *p = junk(), *q = junk();
	char *s = junk();
	by_a_store(p, 2);
	CHECK(*p, 2);
	by_a_wider_store((int64_t *)p, 3);
	CHECK(p[0] + p[1], 3);
	by_another_type((float *)p, 4);
	CHECK(*p, 4);
	by_three_pieces((int64_t *)p, 5);
	CHECK(p[0] + p[1], 0x5000a);
	by_a_fill((Table *)p);
	CHECK(all(p, 0, sizeof(Table), 0), 1);
	by_an_assignment((Point *)p, 6);
	CHECK(p[1], 6);
	by_a_string(s);
	CHECK(strlen(s), 4);
	by_the_padding_of_strncpy(s);
	CHECK(all(s, 4, 24, 0), 1);
	on_both_paths(p, q, 7);
	CHECK(*p, 7);
	on_both_paths(p, p, 1);
	CHECK(*p, 0);
	at_a_variable_index(p, 2, p + 2);
	CHECK(p[2], 3);
	CHECK(past_a_read_of_other_bytes(junk()), JUNK_INT);
	CHECK(past_a_restrict_read(p, q + 1), JUNK_INT);
	CHECK(alias_reads_it(p, p), 1);
	one_byte_is_left(p);
	CHECK(*p, 0x20000);
	one_path_keeps_it(p, 0);
	CHECK(*p, 1);
	index_differs(p, 5, 6);
	CHECK(p[5], 1);
	fill_may_be_empty(s, hidden(0));
	CHECK(*s, 1);
	string_ends_before_it(s);
	CHECK(s[5], 'x');
	move_reads_it_first(s);
	CHECK(s[4], 1);
	show(q);
	unknown_code_reads_it(q);
	CHECK(seen, 1);
	is_volatile(p);
	CHECK(*p, 2);
	loop_may_not_run(p, hidden(0));
	CHECK(*p, 9);
}
