// flags: -pta-off=inline
// What crosses calls: constants, out-parameters and small structs.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static int scaled(int x, // +simplify
	int by) { return x ? x * by + scaled(x - 1, by) : 0; } // +propagate +recursion
static int varies(int by) { return by * 3; } // -propagate
static int taken(int by) { return by * 5; } // -propagate
static int (*volatile pointer)(int) = taken;

static int divide(int x, int y, char *rest, double *exact) { if (rest) *rest = x % y; if (x & 1) *exact += (double)x / y; return x / y; }
static void twice(int *a, int *b) { *a += 1; *b *= 2; *a += *b; } // +loads
static int *kept;
static void keep(int *p) { kept = p; }
static void bump(int *p) { *p += 1; *kept += 10; *p += 1; } // +loads +simplify +stores

struct vector { float v[4]; };
static struct vector add(struct vector a, struct vector b) { for (int i = 0; i < 4; i++) a.v[i] += b.v[i]; return a; } // +arguments +peel +rotate +simplify +words

struct image { int depth, width, unset, mixed, bytes; };

static struct image *make(int width, int depth) { // +propagate +simplify
	struct image *m = malloc(sizeof *m);
	m->depth = depth, m->width = width, m->mixed = 3, m->bytes = 0x1010101; // +stores
	if (width > 5) m->mixed = 4, memset(&m->bytes, 2, width / 4);
	return m;
}

static int area(struct image *m, struct image *cleared) { // +simplify
	int n = m->depth; // +fields
	n += m->width; // -fields
	n += m->mixed; // -fields
	n += m->bytes; // -fields
	return n + cleared->unset; // -fields
}

int main(int argc, char **argv) { // +simplify +words
	printf("%d %d %d\n", scaled(argc + 3, 7) + scaled(2, 7), varies(1) + varies(2), taken(1) + pointer(2)); // +devirtualize
	char rest;
	double exact = 0.5;
	for (int i = 5; i < 9; i++) { // +rotate
		int quotient = divide(i, argc + 2, &rest, &exact); // +results
		printf("%d %d %.3f %d\n", quotient, rest, exact, divide(i, 2, NULL, &exact)); // +results +shortcuts
	}
	int same = argc, one = argc, other = 5, known = 1;
	twice(&same, &same); // -results
	twice(&one, &other); // +results
	keep(&known);
	bump(&known); // -results
	struct vector v = add((struct vector){{1, 2, 3, argc}}, (struct vector){{4, 5, 6, 7}}); // +arguments
	struct image *cleared = calloc(1, sizeof *cleared);
	if (argc > 5) cleared->unset = 9;
	printf("%d %d %d %d %g %g %d\n", same, one, other, known, v.v[0], v.v[3], area(make(argc, 8), cleared) + area(make(argc + 7, 8), cleared));
}
