/* volatile holds at every depth of a declarator, and in casts. */
#include "../soundness/check.h"

int plain[2], *volatile cell = plain;
struct { volatile int *volatile both, **volatile deep, *volatile each[1]; volatile struct { int row[2]; } inner; } s;

int in_casts(int *p) {
	int n = *(volatile int *)p;
	n += *(volatile int *)p; // -loads
	n += ((volatile int *)p)[0]; // -loads
	return n;
}

int in_declarators(int *volatile *pp) { // +simplify
	int *a = *pp;
	int *b = *pp; // -loads
	volatile int *first = s.both;
	int n = *s.both;
	n += *s.both; // -loads
	n += **s.deep;
	n += **s.deep; // -loads
	n += *s.each[0];
	n += *s.each[0]; // -loads
	n += s.inner.row[1];
	n += s.inner.row[1]; // -loads
	return n + (a == b) + *first;
}

int main(int argc, char **argv) { // +simplify
	plain[0] = argc;
	s.both = s.each[0] = plain;
	s.deep = s.each;
	CHECK(in_casts(plain) + in_declarators(&cell), 11); // +inline
}
