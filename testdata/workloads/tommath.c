/* Tcl's LibTomMath: products, roots, powers modulo a number, and a greatest common divisor. */
#include "input.h"
#include "tommath.h"

#define TRY(call) if ((call) != MP_OKAY) return 1

int main(void) {
	mp_int a, b, c;
	TRY(mp_init_multi(&a, &b, &c, NULL));
	mp_set(&a, 1);
	for (int i = 2; i <= 6000; i++)
		TRY(mp_mul_d(&a, i, &a));
	TRY(mp_sqrt(&a, &b));
	TRY(mp_2expt(&c, 2000));
	TRY(mp_add_d(&c, 987654321 % 100000, &c));
	for (int round = 0; round < 6; round++) {
		TRY(mp_mod(&b, &c, &b));
		TRY(mp_exptmod(&b, &b, &c, &b));
		printf("%u\n", mp_get_mag_u32(&b));
	}
	TRY(mp_gcd(&a, &b, &a));
	printf("%d\n", mp_count_bits(&a));
}
