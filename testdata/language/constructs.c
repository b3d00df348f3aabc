#include <alloca.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <string.h>
#include "../soundness/check.h"

struct point { short x, y; double weight; };
struct bits { signed a : 3; unsigned b : 13; _Bool c : 1; long long d : 40; };
int tentative;

int old_style(a, b) char a; double b; { return a + b; }
struct point moved(struct point p) { p.x++; return p; }
double mean(int n, ...) { va_list l; double s = 0; va_start(l, n); for (int i = 0; i < n; i++) s += va_arg(l, double); va_end(l); return s / n; }
int variable_length(int n) { int a[n]; for (int i = 0; i < n; i++) a[i] = i; return a[n - 1] + sizeof a; }
int on_stack(int n) { char *p = alloca(n); memset(p, 2, n); return p[n - 1]; }
int block_extern(void) { extern int tentative; return ++tentative; }
int counter(void) { static int n = 4, *p = &n; return ++*p; }

int fall_through(int n) {
	int r = 0;
	switch (n) { case 0: r++; default: r += 2; case 5: r += 4; break; case 6: goto out; }
	r *= 2;
out:
	return r;
}

int main(int argc, char **argv) {
	struct bits b = {-2, 9000 * argc, 1, -5};
	atomic_int shared = 1;
	int *literal = (int[]){1, 2, [4] = 5}, order = 0;
	CHECK(old_style(argc, 2.5), 3);
	CHECK(moved(moved((struct point){.y = 2, .x = argc})).x, 3);
	CHECK(mean(2, 1.0, 5.0), 3);
	CHECK(variable_length(3 * argc), 14);
	CHECK(on_stack(9 * argc), 2);
	CHECK(block_extern() + counter(), 6);
	CHECK(fall_through(0) + fall_through(argc) + fall_through(6), 26);
	CHECK(b.a + b.b + b.c + b.d, 802);
	CHECK(literal[4] + literal[3], 5);
	CHECK(({ int t = argc; t + 1; }), 2);
	CHECK((order++ && order++) + (order++ || order++) + (argc ? order : order++), 3);
	CHECK(atomic_fetch_add(&shared, 2), 1);
	CHECK(shared, 3);
	CHECK(__builtin_popcount(7 * argc) + __builtin_expect(argc, 1), 4);
	CHECK((unsigned char)(250 + 10 * argc) + (-7 * argc) / 2 + (-7 * argc >> 1) + (int)(1u << 31 >> 30), -1);
}
