// Every expectation here holds, under passes that move, split or copy what they leave.
#include <stdatomic.h>
#include <string.h>
#include <strings.h>

struct pair { long a, b; };
union word { long whole; int half; };

void overwritten(int *p) {
	*p = 1; // levcc: store goes
	*p = 2; // levcc: store stays
}

int several(int *p, int *q) {
	int x = *p; // levcc: load stays
	return x + *p + *p + *q; // levcc: 2 loads go, 1 load stays, load goes
}

#define SET_TWICE(p) (*(p) = 1, *(p) = 2)
void one_position(int *p) {
	SET_TWICE(p); // levcc: 1 store goes, 1 store stays
}

void update(int *p) {
	*p = 0;
	*p += 1; // levcc: load goes, store stays
}

void expanded(char *p, char *q, char *r, int c) {
	memset(p, c, 16); // levcc: store stays, call stays // +copies
	strcpy(q, "abc"); // levcc: store stays
	memcpy(r, p, 24); // levcc: store stays
}

void never_removed(volatile int *v, atomic_int *a) {
	char key[32];
	*v = 1; // levcc: store stays
	*a = 1; // levcc: store stays
	++*a; // levcc: store stays
	atomic_exchange(a, 2); // levcc: store stays
	explicit_bzero(key, sizeof key); // levcc: store stays
}

void promoted(int *sum, int n) {
	for (int i = 0; i < n; i++) {
		int old = *sum; // levcc: load stays
		if (i & 4)
			*sum = old * 3; // levcc: store stays // +promote
		else
			*sum = old + i; // levcc: store stays
	}
}

void stored_after_the_loop(int *sum, int n) {
	for (int i = 0; i < n; i++) {
		*sum += i; // levcc: load stays, store stays // +promote
		if (i & 4)
			*sum = 7; // levcc: store stays
	}
}

struct vector { int *data, n, scale; };
void versioned(struct vector *v) {
	for (int i = 0; i < v->n; i++) // levcc: loop stays // +version
		v->data[i] = v->scale + i; // levcc: store stays, loads stay
}

void scalars(struct pair *out, long x) {
	struct pair local; // +scalars
	local.a = x; // levcc: store goes
	local.b = local.a + 1; // levcc: load goes, store goes
	*out = local; // levcc: store stays
}

void literal(struct pair *out, long x) {
	*out = (struct pair){x, 2}; // levcc: 1 store stays, 2 stores go
}

void words(union word *out, int x) { // +words
	union word w = *out;
	w.half = x; // levcc: store goes
	*out = w; // levcc: store stays
}

__attribute__((noinline)) static void set_local(int *out, int x) { *out = 100 / x; } // levcc: store goes
__attribute__((noinline)) static void set_either(int *out, int x) { *out = 100 / x; } // levcc: store stays
int results(int *p, int x) {
	int a, b;
	set_local(&a, x); // levcc: call stays // +results
	set_either(&b, x);
	set_either(p, x);
	return a + b;
}

void trimmed(char *p) {
	memset(p, 1, 256); // levcc: store shrinks, store stays
	memset(p, 2, 192);
}

static void dead_everywhere(int *p) { *p = 1; } // levcc: store goes
static void dead_once(int *p) { *p = 2; } // levcc: store stays
void exported(int *p) { *p = 3; } // levcc: store stays
static void in_table(int *p) { *p = 4; } // levcc: store stays
void (*table[])(int *) = {in_table};
void inlined(int *p, int *q) {
	dead_everywhere(p); // levcc: call goes
	dead_once(p);
	exported(p);
	in_table(p);
	*p = 5;
	dead_once(q);
}
