/* A recursive filter with its state behind a pointer. One call filters the coefficients in place. */
#include "xalloc.h"

void biquad(int *out, const int *in, int n, const int *k, int *state) {
	for (int i = 0; i < n; i++) {
		int y = (k[0] * in[i] + state[0]) >> 8;
		state[0] = k[1] * in[i] - k[3] * y + state[1];
		state[1] = k[2] * in[i] - k[4] * y;
		out[i] = y;
	}
}

static int in[2048], out[2048], k[8] = {20, 40, 20, -270, 94}, state[2];

int main(void) {
	unsigned seed = 5, check = 0;
	for (int i = 0; i < 2048; i++)
		in[i] = next_random(&seed) % 2000 - 1000;
	for (int round = 0; round < 40000; round++) {
		biquad(out, in, 2048, k, state);
		check = check * 31 + out[round % 2048];
	}
	biquad(k, k, 8, k, k + 6);
	printf("%u %d %d\n", check, k[4], state[1]);
	return 0;
}
