// flags: -pta-world=open
/* A load takes its value from earlier stores and loads, whatever their widths and types. */
#include "unknown.h"

APART int after_a_store(Point *p, int v) {
	p->x = v;
	p->y = 2;
	return p->x; // levcc: load goes
}

APART int part_of_a_store(int64_t *p, int64_t v) {
	*p = v;
	return ((short *)p)[2]; // levcc: load goes
}

APART int part_of_a_load(unsigned *p, unsigned *whole) {
	unsigned got = *p;
	int top = ((unsigned char *)p)[3]; // levcc: load goes
	*whole = got;
	return top;
}

APART int64_t bits_of_a_double(double *p, double v) {
	*p = v;
	return *(int64_t *)p; // levcc: load goes
}

APART float float_from_half_a_word(int64_t *p, int64_t v) {
	*p = v;
	return ((float *)p)[1]; // levcc: load goes
}

APART int *pointer_from_a_number(uintptr_t *p, uintptr_t v) {
	*p = v;
	return *(int **)p; // levcc: load goes
}

APART int from_constant_pieces(int *p) {
	((char *)p)[0] = 1;
	((char *)p)[1] = 2;
	((short *)p)[1] = 3;
	return *p; // levcc: load goes
}

APART int from_variable_pieces(int *p, short low, short high) {
	((short *)p)[0] = low;
	((short *)p)[1] = high;
	return *p; // levcc: load goes
}

APART int from_a_patched_store(int *p) {
	*p = 0x01020304;
	((char *)p)[2] = 9;
	return *p; // levcc: load goes
}

APART int from_both_paths(int *p, int *q, int v) {
	if (v > 3) {
		*q = 0;
		*p = v;
	} else {
		*p = 1;
	}
	return *p; // levcc: load goes
}

APART int through_a_chosen_address(Point *a, Point *b, int v) {
	Point *chosen;
	if (v > 3) {
		a->x = 0;
		a->y = v;
		chosen = a;
	} else {
		b->y = 1;
		chosen = b;
	}
	return chosen->y; // levcc: load goes
}

APART int across_a_store_of_the_same_value(int *p, int *q, int v) {
	*p = v;
	*q = v;
	return *p; // levcc: load goes
}

APART int across_a_loop(Table *t, int n) {
	t->length = n;
	for (int i = 0; i < n; i++) t->cells[i] = i;
	return t->length; // levcc: load goes
}

APART int alias_stores_another_value(int *p, int *q) {
	*p = 1;
	*q = 2;
	return *p; // levcc: load stays
}

APART int same_value_is_narrower(int *p, char *q) {
	*p = 5;
	*q = 5;
	return *p; // levcc: load stays
}

typedef struct __attribute__((packed)) { int value; } Unaligned;

APART int same_value_may_overlap_in_part(Unaligned *p, Unaligned *q) {
	p->value = 5;
	q->value = 5;
	return p->value; // levcc: load stays
}

APART int alias_has_another_type(int *p, float *q) {
	*p = 1;
	*q = 0;
	return *p; // levcc: load stays
}

APART int one_byte_is_unknown(int *p) {
	((short *)p)[0] = 1;
	((char *)p)[2] = 2;
	return *p; // levcc: load stays
}

APART int index_may_be_equal(int *p, long i, long j) {
	p[i] = 1;
	p[j] = 2;
	return p[i]; // levcc: load stays
}

APART int chosen_address_may_be_overwritten(int *p, int *q, int *other, int v) {
	int *chosen = v ? p : q;
	*chosen = 1;
	*other = 2;
	return *chosen; // levcc: load stays
}

APART int unknown_code_changes_it(int *p) {
	*p = 1;
	disturb();
	return *p; // levcc: load stays
}

APART int is_volatile(volatile int *p) {
	*p = 1;
	return *p; // levcc: load stays
}

int main(void) {
	int *p = junk(), *q = junk();
	char *bytes = (char *)p;
	CHECK(after_a_store((Point *)p, 1), 1);
	CHECK(part_of_a_store((int64_t *)p, 0x1fffe00030004), -2);
	*p = 0x81020304;
	CHECK(part_of_a_load((unsigned *)p, (unsigned *)p), 0x81);
	CHECK(bits_of_a_double((double *)p, 2.0) >> 32, 0x40000000);
	CHECK(float_from_half_a_word((int64_t *)p, 0x4040000000000001), 3);
	CHECK(*pointer_from_a_number((uintptr_t *)p, (uintptr_t)q), JUNK_INT);
	CHECK(from_constant_pieces(p), 0x30201);
	CHECK(from_variable_pieces(p, -1, 2), 0x2ffff);
	CHECK(from_a_patched_store(p), 0x01090304);
	CHECK(from_both_paths(p, p, 4), 4);
	CHECK(from_both_paths(p, p, 0), 1);
	CHECK(through_a_chosen_address((Point *)p, (Point *)q, 5), 5);
	CHECK(through_a_chosen_address((Point *)p, (Point *)p, 0), 1);
	CHECK(across_a_store_of_the_same_value(p, p, 6), 6);
	CHECK(across_a_store_of_the_same_value(p, q, 7), 7);
	CHECK(across_a_loop((Table *)p, 8), 8);
	CHECK(alias_stores_another_value(p, p), 2);
	CHECK(same_value_is_narrower(p, bytes + 1), 0x505);
	CHECK(same_value_may_overlap_in_part((Unaligned *)bytes, (Unaligned *)(bytes + 1)), 0x505);
	CHECK(alias_has_another_type(p, (float *)p), 0);
	CHECK(one_byte_is_unknown(junk()), 0x55020001);
	CHECK(index_may_be_equal(p, hidden(3), hidden(3)), 2);
	CHECK(chosen_address_may_be_overwritten(p, q, q, hidden(0)), 2);
	show(p);
	CHECK(unknown_code_changes_it(p), 2);
	CHECK(is_volatile(p), 1);
}
