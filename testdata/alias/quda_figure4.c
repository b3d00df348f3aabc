#include <stdlib.h>
void NOALIAS(void *, void *);

int *returns(void) { int *t = malloc(4); return t; }
void stores(int **x) { *x = malloc(4); }

int main(void) {
	int *m = returns();
	int *n = returns();
	NOALIAS(m, n);
	int **p = &m, **q = &n;
	stores(p);
	stores(q);
	NOALIAS(m, n);
}
