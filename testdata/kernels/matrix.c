/* Dense matrix product. */
#include "xalloc.h"

typedef struct { int rows, cols; double *data; } Matrix;

static Matrix *matrix_new(int rows, int cols) {
	Matrix *m = xmalloc(sizeof *m);
	m->rows = rows;
	m->cols = cols;
	m->data = xcalloc(rows * cols, sizeof *m->data);
	return m;
}

static void matrix_fill(Matrix *m, int period) {
	for (int i = 0; i < m->rows * m->cols; i++)
		m->data[i] = i % period;
}

void matrix_multiply_add(Matrix *sum, const Matrix *a, const Matrix *b) {
	for (int i = 0; i < a->rows; i++)
		for (int j = 0; j < b->cols; j++)
			for (int k = 0; k < a->cols; k++)
				sum->data[i * sum->cols + j] += a->data[i * a->cols + k] * b->data[k * b->cols + j];
}

int main(void) {
	Matrix *a = matrix_new(100, 130), *b = matrix_new(130, 110), *sum = matrix_new(100, 110);
	matrix_fill(a, 7);
	matrix_fill(b, 5);
	for (int round = 0; round < 100; round++)
		matrix_multiply_add(sum, a, b);
	printf("%.0f %.0f\n", sum->data[77], sum->data[5001]);
	return 0;
}
