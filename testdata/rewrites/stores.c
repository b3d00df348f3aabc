// flags: -pta-off=inline,scalars,hoist,promote,constants,unroll
#include <stdio.h>
#include <stdlib.h>

int g, h, unread;

void overwritten(int *p, int c) {
	*p = 1; // +stores
	if (c) *p = 2; else *p = 3;
}

void on_one_path_only(int *p, int c) {
	*p = 1; // +stores
	if (c) *p = 2;
}

int may_be_read(int *p, int *q) {
	*p = 1; // -stores
	int x = *q;
	*p = 2; // +stores
	return x;
}

int read_g(void) { return g; }
int read_h(void) { return h; }

int across_calls(void) {
	g = 1; // +stores !basic
	int x = read_h();
	g = 2; // -stores
	x += read_g();
	g = 3;
	return x;
}

void set(int *p) { *p = 9; } // +stores

void overwritten_by_callee(int *p) {
	*p = 1; // +stores !basic
	set(p);
}

void same_value(int *p) {
	int x = *p;
	*p = x; // +loads
}

int before_free(int *p) {
	int x = *p; // +fields
	*p = 0; // +stores
	free(p);
	return x;
}

void never_read(void) {
	unread = 1; // +stores !basic
}

int main(int argc, char **argv) { // +simplify
	int a, b, c, d, *block = calloc(1, sizeof *block);
	overwritten(&a, argc);
	on_one_path_only(&b, argc - 1); // +results
	int sum = may_be_read(&c, argc ? &c : &a);
	sum += across_calls();
	overwritten_by_callee(&d);
	same_value(&d); // +loads
	never_read(); // +loads
	sum += before_free(block);
	return sum + a + b + c + d + read_g() != 20; // +loads
}
