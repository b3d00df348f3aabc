// flags: -pta-off=inline,propagate
#include <stdlib.h>
int errors;
__attribute__((cold)) void complain(void) { errors++; }
void count(void) { errors--; }

int expected(int x, int y) {
	if (__builtin_expect(x > 3, 0)) count(); // +layout
	if (__builtin_expect(!!(y && x), 1)) count(); // +layout
	if (x == y) complain(); // +layout
	if (y > 7) count(); // -layout
	if (__builtin_expect(y < 0, 0)) abort(); // -layout
	return errors;
}

int main(int argc, char **argv) { return expected(argc, argc); }
