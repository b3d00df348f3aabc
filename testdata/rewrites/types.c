// flags: -pta-assume=strict-aliasing
#include "../soundness/check.h"
#include <string.h>

/* Each function gets one block twice, or two blocks, and the analysis knows nothing of them. */
#define APART __attribute__((noinline))
struct point { int x, y; };
struct size { int width, height; unsigned char unit; };
struct header { int kind; };
struct shape { int kind; float area; };
struct outer { long first; struct point inner; unsigned char raw[4]; };
union number { int whole; float real; struct point pair; int both[2]; };
typedef float __attribute__((may_alias)) any_float;
struct __attribute__((may_alias)) overlay { short low, high; };

APART int kinds(int *p, float *q) { *p = 1; *q = 2;
	return *p; } // +loads
APART int members(struct point *p, struct size *q) { p->x = 1; q->width = 2; q->unit = 3; // +simplify
	return p->x; } // +loads
APART void set_real(float *q) { *q = 2; }
APART int across_call(int *p, float *q) { *p = 1; set_real(q);
	return *p; } // +loads

APART int signedness(int *p, unsigned *q) { *p = 1; *q = 2;
	return *p; } // -loads
APART int plain_and_member(struct point *p, int *q) { p->y = 1; *q = 2; // +simplify
	return p->y; } // -loads
APART int nested(struct outer *p, struct point *q) { p->inner.y = 1; q->y = 2; // +simplify
	return p->inner.y; } // -loads
APART int whole_struct(struct point *p, struct outer *q, struct point *from) { p->y = 1; q->inner = *from; // +simplify
	return p->y; } // -loads
APART int common_header(struct header *p, struct shape *q) { p->kind = 1; q->kind = 2; // +simplify
	return p->kind; } // -loads
APART int characters(int *p, unsigned char *q) { *p = 0; q[1] = 2;
	return *p != 0; } // -loads
APART int member_bytes(int *p, struct outer *q) { *p = 0; q->raw[1] = 2;
	return *p != 0; } // -loads
APART int in_union(union number *p, union number *q) { p->whole = 1; q->real = 0; // +simplify
	return p->whole; } // -loads
APART int in_union_array(union number *p, union number *q, int i) { p->real = 1; q->both[i] = 0; // +propagate +simplify
	return p->real; } // -loads
APART int part_of_union(struct point *p, union number *q) { p->x = 1; q->real = 0; // +simplify
	return p->x; } // -loads
APART int by_attribute(int *p, any_float *q) { *p = 1; *q = 0;
	return *p; } // -loads
APART int by_struct_attribute(int *p, struct overlay *q) { *p = 0; q->high = 1;
	return *p != 0; } // -loads
APART void clear(void *q) { memset(q, 0, 4); } // +copies
APART int across_library(int *p, void *q) { *p = 1; clear(q);
	return *p; } // -loads

/* A store gives a block a new type, even with the same bytes, and stays in its place. */
APART void same_bytes(struct point *p) { p->x = 5; // +stores
	((struct size *)p)->width = 5; } // -loads
APART void reused(int *p, float *q, int n) { // +propagate +simplify
	for (int i = 0; i < n; i++) { *p = i; *q = 7; } } // -promote +peel +rotate +stores

volatile size_t laundered;
static void *block(void) { laundered = (size_t)calloc(1, 32); return (void *)laundered; }

int main(void) { // +simplify
	char *one = block(); // +inline
	struct point from = {1, 2};
	CHECK(kinds(block(), block()) + members(block(), block()) + across_call(block(), block()), 3); // +inline
	CHECK(signedness((void *)one, (void *)one), 2);
	CHECK(plain_and_member((void *)one, (void *)(one + 4)), 2);
	CHECK(nested((void *)one, (void *)(one + 8)), 2);
	CHECK(whole_struct((void *)(one + 8), (void *)one, &from), 2);
	CHECK(common_header((void *)one, (void *)one), 2);
	CHECK(characters((void *)one, (void *)one), 1);
	CHECK(member_bytes((void *)(one + 16), (void *)one), 1);
	CHECK(in_union((void *)one, (void *)one), 0);
	CHECK(in_union_array((void *)one, (void *)one, 0), 0);
	CHECK(part_of_union((void *)one, (void *)one), 0);
	CHECK(by_attribute((void *)one, (void *)one), 0);
	CHECK(by_struct_attribute((void *)one, (void *)one), 1);
	CHECK(across_library((void *)one, one), 0);
	same_bytes((void *)one);
	CHECK(((struct size *)one)->width, 5); // +loads
	reused((void *)one, (void *)one, 3);
	CHECK(*(float *)one, 7);
}
