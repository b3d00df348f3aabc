/* musl's elementary functions, which the build renames so that no compiler knows them. */
#include "input.h"

int main(void) {
	uint64_t state = 1;
	double sum = 0;
	for (int i = 0; i < 1500000; i++) {
		double x = (next_number(&state) % 200000 + 1) / 10000.0;
		sum += exp(-x) + log(x) + pow(x, 0.3) + atan(x) + cbrt(x) + expm1(1 / (x + 1)) + log1p(x) + erf(x / 8) + fmod(1000 * x, 7.3);
	}
	printf("%.17g\n", sum);
}
