// Addresses that are hashed, rounded, tagged or kept as numbers still lead to their objects.
#include <stdint.h>
#include <stdlib.h>
#define CHECK(x) do { if (!(x)) return __LINE__; } while (0)
#define APART __attribute__((noinline))

static int *table[61];
static uintptr_t kept;
static volatile uintptr_t all_ones = -1, alignment = 16;

static APART size_t slot(void *p) { return ((uintptr_t)p >> 4) % 61; }
static APART int *rounded(char *p) { return (int *)(((uintptr_t)p + 15) & ~(uintptr_t)15); }
static APART int *rounded_by(char *p, uintptr_t n) { return (int *)(((uintptr_t)p + n - 1) & ~(n - 1)); }
static APART void *tagged(int *p) { return (void *)((uintptr_t)p | 1); }
static APART int *untagged(void *p) { return (int *)((uintptr_t)p & -2); }
static APART int changes(int *p, int *q) { *p = 1; *q = 2; return *p == 2; }
static APART int *by_distance(char *from, int *to) { return (int *)(from + (((uintptr_t)to - (uintptr_t)from) & all_ones)); }
static APART int *by_sum(char *from, int *to) { return (int *)((uintptr_t)from + ((uintptr_t)to - (uintptr_t)from)); }
static APART void keep(int *p) { kept = (uintptr_t)p & all_ones; }

int main(void) {
	int *hashed = malloc(sizeof(int)), marked, far, summed, stored;
	char *block = aligned_alloc(16, 64), other[4];
	table[slot(hashed)] = hashed;
	CHECK(changes(hashed, table[slot(hashed)]));

	*(int *)(block + 16) = 1;
	*rounded(block + 3) = 2;
	CHECK(*(int *)(block + 16) == 2);
	*rounded_by(block + 3, alignment) = 3;
	CHECK(*(int *)(block + 16) == 3);

	marked = 1;
	*untagged(tagged(&marked)) = 2;
	CHECK(marked == 2);

	// gcc, too, lets a number reach any object whose address it was made of.
	summed = 1;
	*by_sum(other, &summed) = 2;
	CHECK(summed == 2);
	far = 1;
	*by_distance(other, &far) = 2;
	CHECK(far == 2);

	keep(&stored);
	stored = 1;
	*(int *)kept = 2;
	CHECK(stored == 2);
	return 0;
}
