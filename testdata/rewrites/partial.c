// flags: -pta-off=inline,hoist,promote,constants,version,peel,unroll,specialize
// Loads that are redundant, and stores that are dead, on some paths only.
#include <stdlib.h>

int g, h, seen;

void disturb(int n) { g += n; }
void leave(int n) { if (n) exit(0); }

int on_one_branch(int *p, int c) {
	int sum = 0;
	if (c) sum = *p * 3;
	return sum + *p; // +loads
}

int on_both_branches(int *p, int c) {
	int sum;
	if (c) sum = *p * 3; else sum = *p - c * h;
	return sum + *p; // +loads
}

int after_rare_call(int n) {
	int sum = 0;
	for (int i = 0; i < n; i++) { // +rotate
		if (i % 8 == 7 && i > 20) disturb(i);
		sum += g; // +loads
	}
	return sum;
}

int not_sure_to_load(int *p, int c, int d) {
	int sum = 0;
	if (c & 1 || c & 2 || c & 4) sum = *p * 3;
	if (d) sum += *p; // -loads
	return sum;
}

int may_leave_first(int *p, int c) {
	int sum = 0;
	if (c) sum = *p * 3;
	leave(!p);
	return sum + *p; // -loads
}

int new_pointer_each_time(int *p, int n) {
	int sum = 0;
	for (int i = 0; i < n; i++, p++) { // +rotate
		sum += *p; // -loads
		*p = sum;
	}
	return sum;
}

int dead_on_one_branch(int *p, int c) {
	*p = 1; // +stores
	if (c) *p = 2;
	return c;
}

void dead_around_loop(int *last, int n) {
	for (int i = 0; i < n; i++) // +rotate
		*last = i * i; // +stores
}

void read_first(int *p, int *q, int c) {
	*p = 1; // -stores
	seen = *q;
	if (c) *p = 2; // +stores
}

void written_next(int *p, char *q, int c) {
	*p = 1; // -stores
	*q = 3;
	if (c) *p = 2;
}

void new_address_each_time(int *p, int n) {
	for (int i = 0; i < n; i++) // +rotate
		*p++ = i; // -stores
}

int main(int argc, char **argv) { // +simplify
	int x = argc, cells[4] = {0}; // +stores
	int sum = on_one_branch(&x, argc) + on_one_branch(&x, argc - 1) + on_both_branches(&x, argc - 1) + after_rare_call(25 * argc);
	sum += not_sure_to_load(0, argc - 1, argc - 1) + not_sure_to_load(&x, argc, argc);
	dead_on_one_branch(&h, argc - 1);
	sum += h;
	dead_around_loop(&h, 4 * argc);
	sum += h;
	read_first(cells, &h, argc);
	written_next(cells, (char *)&h, argc);
	read_first(&x, &x, argc);
	written_next(&x, (char *)&x, argc - 1);
	new_address_each_time(cells, 4 * argc);
	int more[3] = {1, 2}; // +stores
	sum += new_pointer_each_time(more, 3 * argc) - more[2];
	if (sum + seen + x + cells[2] + may_leave_first(&x, argc) != 85) return 1;
	return may_leave_first(0, argc - 1);
}
