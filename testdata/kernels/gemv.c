/* A matrix times a vector, summed in the result. One call has the result overwrite the vector. */
#include "xalloc.h"

void multiply(unsigned *y, const unsigned *a, const unsigned *x, const unsigned *size) {
	for (unsigned row = 0; row < size[0]; row++)
		for (unsigned column = 0; column < size[1]; column++)
			y[row] += a[row * size[1] + column] * x[column];
}

static unsigned a[96 * 96], x[96], y[96], size[2] = {96, 96};

int main(void) {
	unsigned seed = 9;
	for (int i = 0; i < 96 * 96; i++)
		a[i] = next_random(&seed);
	for (int round = 0; round < 20000; round++) {
		x[round % 96] = round;
		multiply(y, a, x, size);
	}
	// The first two results are the sizes, to which the matrix adds nothing.
	memset(a, 0, 2 * 96 * sizeof *a);
	x[0] = x[1] = 96;
	multiply(x, a, x, x);
	printf("%u %u\n", y[17], x[95]);
	return 0;
}
