#include "../check.h"

int value;
void hook(void);
__attribute__((weak)) void fallback(void) { value = 4; }
void set_value(int n) { value = n; }
void other_name(int) __attribute__((alias("set_value")));

/* The program's own definition overrides the model. */
int rand(void) { return value = 5; }

int main(void) {
	value = 1;
	hook();
	CHECK(value, 2);
	other_name(3);
	CHECK(value, 3);
	fallback();
	CHECK(value, 4);
	rand();
	CHECK(value, 5);
}
