// flags: -pta-off=templates,propagate,inline,scalars,constants
#include <stdlib.h>

struct vector { int n, sum, *at; };
int total;

int invariant(struct vector *v, int *out, int n) { // +simplify
	for (int i = 0; i < n; i++) // +rotate +unroll +widen
		out[i] = v->n; // +hoist !basic
	return out[0];
}

int zero_trips(int *null, int n) { // +simplify
	int sum = 0;
	for (int i = 0; i < 4; i++) // +rotate
		if (i < n)
			sum += *null; // -hoist
	return sum;
}

int aliased(int *p, int *out, int n) { // +simplify
	int sum = 0;
	for (int i = 0; i < n; i++) { // +rotate +unroll +widen
		out[i]++;
		sum += *p; // -hoist
	}
	return sum;
}

int division(int a, int b, int n) { // +simplify
	int sum = 0;
	for (int i = 0; i < 4; i++) // +rotate
		if (i < n)
			sum += a / b; // -hoist
	return sum;
}

void accumulate(struct vector *v, int *at, int n) { // +simplify
	for (int i = 0; i < n; i++) // +rotate +unroll +widen
		v->sum += at[i]; // +promote
}

void reordered(int *sum, int *at, int n) { // +simplify
	for (int i = 0; i < n; i++) { // +rotate +unroll +version +widen
		*sum += 1; // -promote
		at[i] *= 2;
	}
}

void read_only_unless_stored(char *text, int n) {
	for (int i = 0; i < 4; i++) // +empty
		if (i < n)
			*text = i; // -promote +stores
}

void leave(int n) { if (n > 99) exit(0); }
void release(int **p) { free(*p); *p = 0; } // +stores

// The call may never return, and then the pointer need not be valid.
int after_call(int *p, int n) {
	int sum = 0;
	for (int i = 0; i < n; i++) { // +rotate
		if (i > 9 && i > n / 2 && i % 8 == 0 && i % 9 == 0) leave(i); // +hoist
		sum += *p; // -hoist
	}
	return sum;
}

int freed_since(int *p, int n) { // +simplify
	int *block = n > 99 ? p : 0, sum = *p;
	release(&block); // +results
	for (int i = 0; i < 99; i++) // +rotate
		if (i < n) // +unroll
			sum += *p; // -hoist
	return sum;
}

void count(int *p) { ++*p; }

void call_may_free(int *p, int n) {
	for (int i = 0; i < n; i++) { // +rotate
		++*p; // -promote
		if (i > 9 && i > n / 2 && i % 8 == 0 && i % 9 == 0) count(p); // +hoist
	}
}

void guarded_update(int *p, int n) { // +simplify
	for (int i = 0; i < 99; i++) // +rotate
		if (i < n) // +unroll
			++*p; // -promote
}

int jumps_in(int *p, int n) {
	int sum = 0, i = 0;
	if (!p) goto inside;
	for (; i < n; i++) {
		sum += *p; // -hoist
	inside:
		sum++;
	}
	return sum;
}

unsigned wraps(unsigned char *table, unsigned from, unsigned to) { // +simplify
	unsigned sum = 0;
	for (unsigned i = from; i != to; i++) // +unroll +rotate
		sum = sum * 3 + table[i & 7];
	return sum;
}

int starts_past_bound(int *at, int i, int n) { // +simplify
	int sum = 0;
	do sum += at[i];
	while (++i < n); // +unroll
	return sum;
}

int short_loop(int *at) { // +simplify
	int sum = 0;
	for (int i = 5; i > 0; i -= 2) // +peel +rotate
		sum = sum * 2 + at[i];
	return sum;
}

int main(int argc, char **argv) { // +simplify
	struct vector v = {3};
	int a[16] = {1, 2}, b[4] = {1, 1}, c[16] = {7}, d[4] = {1, 1}; // +stores
	unsigned char table[8] = {1, 2, 3, 4, 5, 6, 7, 8};
	int sum = invariant(&v, a, 2 * argc) + zero_trips(0, argc - 1) + division(1, argc - 1, argc - 1);
	sum += aliased(b + 1, b, 3 * argc);
	accumulate(&v, a, 13 * argc);
	int one = argc;
	sum += after_call(&one, argc) - freed_since(&one, argc - 1);
	call_may_free(&one, argc);
	guarded_update(argc > 1 ? &one : 0, argc - 1);
	reordered(d, d, 2 * argc);
	read_only_unless_stored("text", argc - 1); // +loads
	sum += jumps_in(0, argc - 1) + starts_past_bound(c, 0, -9 * argc);
	return sum + v.sum + d[0] != 27 || wraps(table, -4 * argc, 3) != 5904 || short_loop(a) != 3;
}
