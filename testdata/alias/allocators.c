#include <stdlib.h>
void NOALIAS(void *, void *), MAYALIAS(void *, void *);

struct pair { int *left, *right; };
int x, y;

static char arena[999], *top = arena;
__attribute__((malloc)) void *carve(size_t n) { return (top += n) - n; }
__attribute__((malloc)) void *elsewhere(size_t n);
char *trailing(size_t n) __attribute__((__malloc__));
void *unpromised(size_t n) { return (top += n) - n; }

void *with_header(size_t n) { size_t *h = malloc(n + 16); h[0] = n; return h + 2; }
size_t size_of(void *p) { return ((size_t *)p)[-2]; }
void *by_realloc(void *old, size_t n) { return realloc(old, n); }
void *(*hook)(size_t) = with_header;

int main(void) {
	NOALIAS(carve(4), carve(4));
	NOALIAS(elsewhere(4), trailing(4));
	MAYALIAS(unpromised(4), unpromised(4));

	struct pair *p = hook(sizeof *p), *q = hook(sizeof *q), *r = by_realloc(0, sizeof *r), *s = by_realloc(0, sizeof *s);
	p->left = q->right = r->left = &x;
	p->right = q->left = r->right = s->left = &y;
	NOALIAS(p, q);
	NOALIAS(p->left, p->right);
	NOALIAS(p->left, q->left);
	NOALIAS(r->left, s->left);
	return size_of(p) + size_of(q);
}
