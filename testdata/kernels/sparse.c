/* Sparse matrix times vector, in compressed rows. */
#include "xalloc.h"

typedef struct { int length; double *at; } Vector;
typedef struct { int rows; int *start, *column; double *value; } Sparse;

static Vector *vector_new(int length) {
	Vector *v = xmalloc(sizeof *v);
	v->length = length;
	v->at = xcalloc(length, sizeof *v->at);
	return v;
}

static Sparse *sparse_random(int rows, int per_row) {
	Sparse *m = xmalloc(sizeof *m);
	unsigned seed = 7;
	m->rows = rows;
	m->start = xcalloc(rows + 1, sizeof *m->start);
	m->column = xcalloc(rows * per_row, sizeof *m->column);
	m->value = xcalloc(rows * per_row, sizeof *m->value);
	for (int i = 0; i < rows * per_row; i++) {
		m->column[i] = next_random(&seed) % rows;
		m->value[i] = next_random(&seed) % 16;
		m->start[i / per_row + 1] = i + 1;
	}
	return m;
}

void sparse_apply(Vector *y, const Sparse *m, const Vector *x) {
	for (int row = 0; row < m->rows; row++) {
		y->at[row] = 0;
		for (int k = m->start[row]; k < m->start[row + 1]; k++)
			y->at[row] += m->value[k] * x->at[m->column[k]];
	}
}

int main(void) {
	Sparse *m = sparse_random(1000, 24);
	Vector *x = vector_new(1000), *y = vector_new(1000);
	double check = 0;
	for (int round = 0; round < 6000; round++) {
		x->at[round % x->length] = round % 9;
		sparse_apply(y, m, x);
		check += y->at[round * 7 % y->length];
	}
	printf("%.0f\n", check);
	return 0;
}
