#include <string.h>

typedef struct { union { int i; double d; int *p; float f[2]; signed char c[8]; } u; long tag; } Value;

static Value integer(int i) { return (Value){{.i = i}, 0}; } // +simplify +words
static Value real(double d) { Value v; v.tag = 1; v.u.d = d; return v; } // +arguments +propagate +words +simplify
__attribute__((noinline)) Value swapped(Value a, Value b) { return (Value){b.u, a.tag}; } // +arguments +loads +simplify +words +stores

int run(Value *stack, const char *code, Value last) { // +words +arguments +simplify +scalars
	for (;; code++) {
		Value a = stack[0], b = stack[1];
		switch (*code) {
		case 'i': stack[0] = integer(a.u.i + b.u.i); break; // +inline +promote
		case 'd': stack[0] = real(a.u.i + 0.5); last = a; break; // +inline
		case 's': stack[1] = swapped(a, last); break; // +arguments +promote
		case 'c': a.u.c[5] = -3; a.u.f[0] = 2; memcpy(&last, &a, sizeof a); break; // +copies
		default: return last.u.c[5] + last.u.f[0] + b.u.i + b.tag + (int)(4 * a.u.d);
		}
	}
}

int through_pointer(int n) { // +stores
	Value v = {{.p = &n}}, w = v; // +stores
	*w.u.p += 1; // +loads +stores
	return n; // +loads
}

typedef union { float f; int i; long l; } Word;
struct plain { int a, b; };

__attribute__((noinline)) static Word halve(_Bool twice, Word w) { // +arguments +simplify +words
	w.f /= 2;
	return twice ? halve(0, w) : w; // +arguments
}

__attribute__((noinline)) int other_struct(Value v, struct plain p) { return v.u.i + p.b; } // -arguments +simplify +words

// Its source is kept only once it turns out to be unprintable.
__attribute__((noinline)) Value kept(Value v, int n) { // +arguments +simplify +words
	struct { int n __attribute__((aligned(8))); } over[2] = {{1}, {2}};
	v.u.i += over[n].n;
	return v; // +loads
}

Value (*volatile by_pointer)(Value, Value) = swapped;

int main(int argc, char **argv) { // +simplify +words +scalars
	Value stack[] = {integer(-argc), integer(4)}; // +inline +stores
	if (halve(argc + 1, (Word){.f = 12}).f != 3 || other_struct(stack[1], (struct plain){1, 2}) != 6) // +arguments +loads
		return 1;
	if (kept(stack[1], argc).u.i != 6 || by_pointer(real(1), stack[1]).u.i != 4 || by_pointer(real(1), stack[1]).tag != 1) // +arguments +loads
		return 1;
	return run(stack, "idsc", stack[1]) != 17 || through_pointer(argc) != 2; // +arguments +loads
}
