/* Fields are byte ranges, and pointers survive being numbers. */
#include <stdarg.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include "check.h"

/* Each test hides the address of its own variable, then writes through it. */
#define HIDDEN(name, hide) int name(void) { static int x; int *p = &x, *q; hide; x = 1; *q = 2; return x; }

uintptr_t same(uintptr_t n) { return n; }
void copy_bytes(void *to, const void *from, size_t n) { while (n--) ((char *)to)[n] = ((const char *)from)[n]; }
int *last(int n, ...) { va_list l; int *p; va_start(l, n); while (n--) p = va_arg(l, int *); va_end(l); return p; }
struct box { long pad; int *p; };
struct box boxed(int *p) { struct box b = {0, p}; return b; }
union pun { int *p; uintptr_t n; };

HIDDEN(integer, q = (int *)(same((uintptr_t)p ^ 0x55) ^ 0x55))
HIDDEN(mask, q = (int *)(((uintptr_t)p + 3) & ~(uintptr_t)3))
HIDDEN(byte_copy, copy_bytes(&q, &p, sizeof q))
HIDDEN(with_memcpy, memcpy(&q, &p, same(sizeof q)))
HIDDEN(varargs, q = last(2, (int *)0, p))
HIDDEN(struct_value, q = boxed(p).p)
HIDDEN(in_union, union pun u; union pun v; u.p = p; v.n = same(u.n); q = v.p)
HIDDEN(reallocated, int **b = malloc(sizeof *b); *b = p; b = realloc(b, 4096); q = *b)
HIDDEN(as_text, char s[32]; sprintf(s, "%p", (void *)p); q = (int *)(uintptr_t)strtoull(s, 0, 16))
HIDDEN(past_end, int *end = p + 1; q = end > p ? end - 1 : 0)

struct node { int key; char name[8]; struct link { struct link *next; } link; };
struct node *owner(struct link *l) { return (struct node *)((char *)l - offsetof(struct node, link)); }
struct node *named(char *name) { return (struct node *)(name - offsetof(struct node, name)); }

int container(struct node *n) {
	n->key = 1;
	owner(&n->link)->key = 2;
	int sum = n->key;
	named(n->name)->key = 3;
	return sum + n->key;
}

int typed_and_byte(struct node *n, unsigned char *raw) { n->key = 0; raw[1] = 1; return n->key != 0; }

union overlap { long long whole; struct { int low, high; } half; };
int overlapping(union overlap *u, int *high) { u->whole = 0; *high = 1; return u->whole != 0; }

int reused(void *block) { *(int *)block = 0; *(float *)block = 1; return *(int *)block; }

struct flags { unsigned a : 3, b : 5; unsigned char plain; };
int bit_fields(struct flags *f, unsigned char *plain) { f->a = 1; *plain = 9; f->b = 2; return f->plain + f->a + f->b; }

int signed_wraps(int x) { return x + 1 > x; }

int main(int argc, char **argv) {
	CHECK(integer(), 2); CHECK(mask(), 2); CHECK(byte_copy(), 2); CHECK(with_memcpy(), 2); CHECK(varargs(), 2);
	CHECK(struct_value(), 2); CHECK(in_union(), 2); CHECK(reallocated(), 2); CHECK(as_text(), 2); CHECK(past_end(), 2);
	struct node n, m;
	union overlap u;
	struct flags f;
	CHECK(container(&n), 5);
	CHECK(typed_and_byte(&m, (unsigned char *)&m), 1);
	CHECK(overlapping(&u, &u.half.high), 1);
	CHECK(reused(malloc(4)), 0x3f800000);
	CHECK(bit_fields(&f, &f.plain), 12);
	CHECK(signed_wraps(0x7ffffffe + argc), 0);
}
