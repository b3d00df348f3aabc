// flags: -pta-off=templates,inline,peel
// Each function is called with buffers that are apart, and with ones that run into
// the fields that it keeps in variables.
#include <string.h>
#include "../soundness/check.h"

typedef struct { int *data, before[12], n, scale, sum, after[40]; } Vector;

static int *fields_of(Vector *v, int ahead) { return (int *)((char *)&v->n - ahead * sizeof(int)); }

void scale(Vector *v) { // +simplify
	for (int i = 0; i < v->n; i++) // +version +loads +rotate +unroll +widen
		v->data[i] = v->data[i] * v->scale + 5; // +loads
}

void backwards(Vector *v) { // +simplify
	for (int i = v->n; i > 0; i--) // +version +rotate +unroll +widen
		v->data[i] = v->scale + 1, v->sum += v->scale; // +hoist +loads
}

void grid(Vector *v, int rows) { // +simplify
	for (int y = 0; y < rows; y++) // +rotate
		for (int x = 0; x < v->n; x++) // +version +loads +rotate +unroll
			v->data[y * v->scale + x] = v->n - 1; // +hoist +loads
}

// The range is not known beforehand, so each store is checked.
void append(Vector *v, const char *text) { // +simplify
	while (*text) { // +version +rotate
		int at = v->n++;
		v->data[at] = *text++ - 'a' + v->scale; // +loads
		v->sum += v->scale;
	}
}

// The sum is stored at the exit alone, so the loads from the buffer need a test too.
void totals(Vector *v) { // +simplify
	for (int i = 0; i < v->n; i++) // +version +loads +rotate +unroll +widen
		v->sum += v->data[i] * v->scale, v->after[0] ^= v->sum, v->data[i + 20] = 1; // +loads
}

// An unsigned index has a range only if it does not wrap.
void wraps(Vector *v, unsigned from, int *base) { // +simplify +specialize
	for (int i = 0; i < v->n; i++) // +version +hoist +loads +rotate +unroll
		base[from + i] = v->scale * v->n + v->sum; // +hoist +loads
}

// The first iteration makes the pointer valid, so nothing may follow it earlier.
struct holder { Vector *inner; };

int follows(struct holder *h, Vector **slots, Vector *v) { // +simplify +specialize
	int sum = 0;
	for (int i = 0; i < 99; i++) { // -version +rotate +unroll
		slots[0] = v; // +promote
		sum += h->inner->scale * h->inner->n * h->inner->sum * h->inner->after[1] * h->inner->after[2]; // +hoist +loads
	}
	return sum;
}

void guarded(Vector *maybe, int *out, int n) { // +simplify
	for (int i = 0; i < n; i++) // -version +rotate +widen
		out[i] = maybe ? maybe->n * maybe->scale + maybe->sum * maybe->after[1] + maybe->after[2] * maybe->after[3] : 0; // +unroll
}

void calls(Vector *v) { // +simplify
	for (int i = 0; i < v->n; i++) { // -version +rotate +widen
		v->data[i] = v->scale + v->sum * v->after[1] + v->after[2] * v->after[3] & 7;
		if (i % 8 == 3 && i % 3 == 0) memset(v->data + i, 0, v->scale & 4);
	}
}

void through_volatile(Vector *v) { // +simplify
	volatile int *data = v->data;
	for (int i = 0; i < v->n; i++) // -version +rotate +widen
		data[i] = v->scale + v->sum * v->after[1] + v->after[2] * v->after[3] & 7;
}

static Vector *reset(Vector *v, int *data) {
	memset(v, 0, sizeof *v); // +stores
	v->data = data, v->n = 10, v->scale = 2;
	return v;
}

static unsigned digest(Vector *v) { // +simplify
	unsigned h = 0;
	for (int i = 0; i < 30; i++) h = h * 3 + v->data[i]; // +hoist +rotate +unroll +widen
	return h + v->n + v->sum;
}

int main(int argc, char **argv) { // +simplify
	static int apart[64];
	Vector v;
	for (int ahead = -1; ahead <= 12; ahead++) { // +rotate
		int *data = ahead < 0 ? apart : fields_of(&v, ahead);
		scale(reset(&v, data));
		printf("%u", digest(&v)); // +shortcuts
		backwards(reset(&v, data));
		printf(" %u", digest(&v)); // +shortcuts
		grid(reset(&v, data), 3 * argc);
		printf(" %u", digest(&v)); // +shortcuts
		reset(&v, data)->n = 0;
		append(&v, "abcabcabcabcab");
		printf(" %u", digest(&v)); // +shortcuts
		totals(reset(&v, data));
		printf(" %u", digest(&v)); // +shortcuts
		calls(reset(&v, data));
		through_volatile(reset(&v, data));
		printf(" %u\n", digest(&v)); // +shortcuts
	}
	wraps(reset(&v, apart), 0, fields_of(&v, 11));
	wraps(reset(&v, apart), 1, apart);
	struct holder h = {0};
	Vector *slot;
	CHECK(follows(&h, &h.inner, &v), 0);
	CHECK(follows(&h, &slot, &v), 0); // +results
	guarded(0, apart, 9 * argc);
	guarded(&v, fields_of(&v, 3), 9 * argc);
}
