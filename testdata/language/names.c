/* The program may use any name that the generated Go has for something of its own. */
#include <setjmp.h>
#include <stdarg.h>
#include <string.h>
#include "../soundness/check.h"

#define APART __attribute__((noinline))

/* Locals of the generated functions. */
volatile int tls = 1, bp = 2, va = 3, frames = 4, armed = 5, turns = 6, r = 7, t1 = 8;
APART static int mark(const int *cells, int count) { return cells[count - 1] + bp; }

/* Imports, and predeclared names that ccgo leaves to the program. */
struct { volatile int Pi, e; } math = {3, 2};
volatile int unsafe = 9, reflect = 10, libc = 11, bits = 12, atomic = 13, strings = 14, clear, min, max;

/* Helpers, and the body behind a wrapper. */
volatile int __levcc_top = 15, __levcc_string = 16, sum__levcc = 17;
APART static int __levcc_pointer(int x) { return x + __levcc_top; }

typedef struct { int T1; } T1;
struct nothing {};
static int (*volatile through)(int) = __levcc_pointer;

APART static int sum(int count, ...) {
	va_list args;
	int total = va + tls + sum__levcc;
	va_start(args, count);
	while (count--)
		total += va_arg(args, int);
	va_end(args);
	return total;
}

APART static int with_array(int count) {
	int cells[count];
	for (int i = 0; i < count; i++)
		cells[i] = i * t1;
	return mark(cells, count);
}

static jmp_buf back;

APART static int with_jump(void) {
	if (!setjmp(back)) {
		frames += armed;
		longjmp(back, 1);
	}
	return frames + r + turns;
}

APART static int with_labels(int n) {
	int copy = 0, nil = 1, uintptr = 2, any = 3, a$b = 4, a_b = 5;
	if (n & 1) goto L1;
func:	copy += nil++;
	if (n & 2) goto _;
L1:	copy += uintptr++ + a$b++;
_:	copy += any++ + a_b++;
	if (copy < 40) goto func;
	return copy;
}

int main(void) {
	char text[16];
	struct nothing nothing;
	sprintf(text, "%d%d", bp, __levcc_string);
	CHECK(strcmp(text, "216"), 0);
	CHECK(sum(2, 100, 200), 321);
	CHECK(sum(0, nothing), 21);
	CHECK(sum(1, 100, nothing), 121);
	CHECK(with_array(va), 18);
	CHECK(with_jump(), 22);
	CHECK(with_labels(tls), 57);
	CHECK(through(math.Pi + math.e), 20);
	CHECK(__builtin_popcount(bits) + memcmp(text, "3", tls) / 1000, 2);
	CHECK(unsafe + reflect + libc + atomic + strings + clear + min + max, 57);
	return 0;
}
