/* Scales one vector by an element of another, through accessors. */
#include <stdio.h>
#include <stdlib.h>

typedef struct { int length; int *cells; } Vector;

static Vector *new_vector(int length) {
	Vector *v = malloc(sizeof *v);
	v->length = length;
	v->cells = calloc(length, sizeof(int));
	return v;
}

static int get(Vector *v, int i) { return v->cells[i]; }
static void set(Vector *v, int i, int x) { v->cells[i] = x; }

__attribute__((noinline)) void ramp(Vector *out, Vector *gain) {
	for (int i = 0; i < out->length; i++)
		set(out, i, get(gain, 0) * i);
}

int main(int argc, char **argv) {
	Vector *out = new_vector(100 * argc), *gain = new_vector(argc);
	set(gain, 0, 2 + argc);
	ramp(out, gain);
	printf("%d\n", get(out, 10));
}
