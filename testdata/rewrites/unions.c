#include <string.h>

typedef struct { union { int i; double d; int *p; float f[2]; signed char c[8]; } u; long tag; } Value;

static Value integer(int i) { return (Value){{.i = i}, 0}; }
static Value real(double d) { Value v; v.tag = 1; v.u.d = d; return v; }
__attribute__((noinline)) Value swapped(Value a, Value b) { return (Value){b.u, a.tag}; } // +arguments

int run(Value *stack, const char *code, Value last) { // +words
	for (;; code++) {
		Value a = stack[0], b = stack[1];
		switch (*code) {
		case 'i': stack[0] = integer(a.u.i + b.u.i); break;
		case 'd': stack[0] = real(a.u.i + 0.5); last = a; break;
		case 's': stack[1] = swapped(a, last); break; // +arguments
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

typedef union { float f; int i; long l; } Word;
struct plain { int a, b; };

__attribute__((noinline)) static Word halve(_Bool twice, Word w) { // +arguments
	w.f /= 2;
	return twice ? halve(0, w) : w;
}

__attribute__((noinline)) int other_struct(Value v, struct plain p) { return v.u.i + p.b; } // -arguments

// Its source is kept only once it turns out to be unprintable.
__attribute__((noinline)) Value kept(Value v, int n) { // +arguments
	struct { int n __attribute__((aligned(8))); } over[2] = {{1}, {2}};
	v.u.i += over[n].n;
	return v;
}

Value (*volatile by_pointer)(Value, Value) = swapped;

int main(int argc, char **argv) {
	Value stack[] = {integer(-argc), integer(4)};
	if (halve(argc + 1, (Word){.f = 12}).f != 3 || other_struct(stack[1], (struct plain){1, 2}) != 6)
		return 1;
	if (kept(stack[1], argc).u.i != 6 || by_pointer(real(1), stack[1]).u.i != 4 || by_pointer(real(1), stack[1]).tag != 1)
		return 1;
	return run(stack, "idsc", stack[1]) != 17 || through_pointer(argc) != 2;
}
