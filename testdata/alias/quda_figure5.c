/* The paper's figure is lost from its text; this follows the prose. */
#include <stdlib.h>
void NOALIAS(void *, void *);
int x, *first, *second;

int **getMem(void) { return malloc(sizeof(int *)); }

void readArray(void) {
	int *p = &x;
	int **m = getMem();
	int **n = getMem();
	*m = p;
	int *q = *n;
	NOALIAS(m, n);
	NOALIAS(p, q);
}

void allocMem(int **out) { *out = malloc(sizeof(int)); }

void allocArray(int **out) {
	allocMem(out);
	allocMem(&second);
}

int main(void) {
	readArray();
	allocArray(&first);
}
