// flags: -pta-off=fields,inline,scalars,hoist,promote,constants,unroll
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

struct pair { int a, b; };
int g, h;

int load_to_load(int *p) {
	int x = *p;
	return x + *p; // +loads
}

int store_to_load(struct pair *p) { // +simplify
	p->a = 1; // +stores
	p->b = 2; // +stores
	return p->a; // +loads
}

int through_phi(int *p, int c) { // +simplify
	if (c) *p = 1; else *p = 2;
	return *p; // +loads
}

int one_path_only(int *p, int c) { // +simplify
	if (c) *p = 1;
	return *p; // +loads
}

int same_object(int *p, int *q) {
	*p = 1;
	*q = 2;
	return *p; // -loads
}

int other_object(int *p, int *q) {
	*p = 1; // +stores
	*q = 2; // +stores
	return *p; // +loads !basic
}

void write_h(void) { h++; } // +stores
void write_g(void) { g++; }

int across_calls(void) { // +simplify
	g = 5;
	write_h();
	int x = g; // +loads !basic
	write_g();
	return x + g; // -loads
}

int is_volatile(volatile int *p) {
	*p = 1;
	return *p; // -loads
}

int bytes(int *p, char *c) {
	*p = 0;
	*c = 1;
	return *p; // -loads
}

int main(int argc, char **argv) { // +simplify
	struct pair s;
	int a = argc, b, c, d, e, f;
	int sum = load_to_load(&a);
	sum += store_to_load(&s);
	sum += through_phi(&b, argc); // +results
	sum += one_path_only(&b, argc - 1); // +results
	sum += same_object(&c, argc ? &c : &a);
	sum += other_object(&d, &e);
	sum += across_calls();
	sum += is_volatile(&f);
	sum += bytes(&f, (char *)&f) != 0;
	return sum + s.b + c + d + e != 28; // +loads
}
