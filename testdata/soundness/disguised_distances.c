// A distance leads to another object whatever it has been through: a mask, a void *, a union or a rounding.
#include <stdint.h>
#include "check.h"
#define APART __attribute__((noinline))
#define REACHES(x, p) do { int *q = (p); x = 1; *q = 2; CHECK(x, 2); } while (0)

static volatile uintptr_t all_ones = -1;
union word { intptr_t number; void *pointer; };

static APART uint32_t compress(void *base, void *p) { return (uintptr_t)p - (uintptr_t)base + 0x10000000; }
static APART int *expand(char *base, uint32_t offset) { return (int *)(base + ((intptr_t)(offset & 0x3fffffff) - 0x10000000)); }
static APART uintptr_t negated(void *p) { return -(uintptr_t)p; }
static APART int *by_sum(char *from, int *to) { return (int *)(from + (((uintptr_t)to + negated(from)) & all_ones)); }
static APART int *by_pointer(char *p, void *distance) { return (int *)(p + (intptr_t)distance); }
static APART void put(union word *w, intptr_t distance) { w->number = distance; }
static APART int *by_union(char *p, union word *w) { return (int *)(p + (intptr_t)w->pointer); }
static APART int *by_flipping(int *p, uintptr_t bits) { return (int *)(((uintptr_t)p ^ bits) & ~(bits & 0)); }

int main(void) {
	static int a, masked, b, summed, c, carried, d, punned, e, flipped;
	union word w;
	REACHES(masked, expand((char *)&a, compress(&a, &masked)));
	REACHES(summed, by_sum((char *)&b, &summed));
	REACHES(carried, by_pointer((char *)&c, (void *)((char *)&carried - (char *)&c)));
	put(&w, (char *)&punned - (char *)&d);
	REACHES(punned, by_union((char *)&d, &w));
	REACHES(flipped, by_flipping(&e, (uintptr_t)&e ^ (uintptr_t)&flipped));
	return 0;
}
