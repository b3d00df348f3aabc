/* GMP's portable subset: products, roots, powers modulo a number, and decimal digits. */
#include "input.h"
#include "mini-gmp.h"

int main(void) {
	mpz_t a, b, c;
	mpz_init(a), mpz_init(b), mpz_init(c);
	mpz_fac_ui(a, 9000);
	mpz_sqrt(b, a);
	char *digits = mpz_get_str(NULL, 10, b);
	printf("%zu digits, from %.20s\n", strlen(digits), digits);
	mpz_ui_pow_ui(c, 2, 2203);
	mpz_sub_ui(c, c, 1);
	for (int round = 0; round < 4; round++) {
		mpz_tdiv_r(b, b, c);
		mpz_powm(b, b, b, c);
		printf("%lu\n", mpz_fdiv_ui(b, 1000000007));
	}
	mpz_ui_pow_ui(a, 3, 9000);
	mpz_add_ui(a, a, 2);
	mpz_gcdext(a, b, NULL, a, c);
	printf("%lu %lu\n", mpz_get_ui(a), mpz_popcount(c));
}
