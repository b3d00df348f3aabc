/* Allocators of the program's own, whose other functions reach past the blocks. */
#include "check.h"

struct header { struct header *next; struct pool *pool; long size; };
struct pool { struct header *first, *unused; long used; } pool;
static long arena[256];

__attribute__((malloc)) void *take(long size) {
	struct header *h = pool.unused;
	if (h) pool.unused = h->next;
	else h = (struct header *)(arena + pool.used), pool.used += 8;
	h->next = pool.first, pool.first = h, h->pool = &pool, h->size = size;
	long *cells = (long *)(h + 1);
	cells[0] = 0, cells[1] = 0;
	return cells;
}
void shrink(void *p, long size) { ((struct header *)p - 1)->size = size; }
void give_back(void *p) {
	struct header *h = (struct header *)p - 1;
	h->pool->first = h->next, h->next = h->pool->unused, h->pool->unused = h;
}

static int counter;
/* gcc lets a block come back with pointers in it. */
__attribute__((malloc)) void *prepared(void) { int **p = malloc(sizeof *p); *p = &counter; return p; }

int main(void) {
	long *a = take(16), *b = take(16);
	a[0] = 1, b[0] = 2, b[1] = 3;
	CHECK(a[0] + a[1], 1);
	CHECK(pool.first->size, 16);
	shrink(b, 8);
	CHECK(pool.first->size, 8);
	pool.unused = 0;
	give_back(b);
	CHECK(pool.unused != 0, 1);
	CHECK(((long *)take(16))[1], 0);
	int **p = prepared();
	counter = 1, **p = 2;
	CHECK(counter, 2);
}
