#include <string.h>

typedef struct { union { int i; double d; int *p; float f[2]; signed char c[8]; } u; long tag; } Value;

static Value integer(int i) { return (Value){{.i = i}, 0}; }
static Value real(double d) { Value v; v.tag = 1; v.u.d = d; return v; }
__attribute__((noinline)) Value swapped(Value a, Value b) { return (Value){b.u, a.tag}; }

int run(Value *stack, const char *code, Value last) { // +words
	for (;; code++) {
		Value a = stack[0], b = stack[1];
		switch (*code) {
		case 'i': stack[0] = integer(a.u.i + b.u.i); break;
		case 'd': stack[0] = real(a.u.i + 0.5); last = a; break;
		case 's': stack[1] = swapped(a, last); break;
		case 'c': a.u.c[5] = -3; a.u.f[0] = 2; memcpy(&last, &a, sizeof a); break;
		default: return last.u.c[5] + last.u.f[0] + b.u.i + b.tag + (int)(4 * a.u.d);
		}
	}
}

int through_pointer(int n) { // +words
	Value v = {{.p = &n}}, w = v;
	*w.u.p += 1;
	return n;
}

int main(int argc, char **argv) {
	Value stack[] = {integer(-argc), integer(4)};
	return run(stack, "idsc", stack[1]) != 17 || through_pointer(argc) != 2;
}
