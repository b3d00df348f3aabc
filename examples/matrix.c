/* Multiplies matrices whose headers and cells all come from one wrapper. */
#include <stdio.h>
#include <stdlib.h>

typedef struct { int size; double *cells; } Matrix;

static void *allocate(size_t bytes) {
	void *block = calloc(1, bytes);
	if (!block) abort();
	return block;
}

static Matrix *new_matrix(int size, double fill) {
	Matrix *m = allocate(sizeof *m);
	m->size = size;
	m->cells = allocate(sizeof(double) * size * size);
	for (int i = 0; i < size * size; i++) m->cells[i] = fill;
	return m;
}

void multiply(Matrix *out, Matrix *a, Matrix *b) {
	for (int i = 0; i < a->size; i++)
		for (int j = 0; j < b->size; j++)
			for (int k = 0; k < a->size; k++)
				out->cells[i * out->size + j] += a->cells[i * a->size + k] * b->cells[k * b->size + j];
}

int main(void) {
	Matrix *a = new_matrix(200, 2);
	Matrix *b = new_matrix(200, 3);
	Matrix *product = new_matrix(200, 0);
	multiply(product, a, b);
	printf("%g\n", product->cells[0]);
}
