// flags: -pta-assume=member-bounds
// A subtraction or a 64-bit count of bytes may leave a member array, however it looks after inlining.
#include <stddef.h>

struct record { long id; char name[8]; int pad, count; } a, b, c, d;

static char *forward(char *p, size_t bytes) { return p + bytes; }
static char *back(char *p, long bytes) { return p - bytes; }
__attribute__((noinline)) static char *same(char *p) { return p; }

__attribute__((noinline)) int widened(char *p, int *count, int n) { *count = 1; *(int *)forward(p, n) = 2; return *count; }
__attribute__((noinline)) int constant(char *p, int *count) { *count = 1; *(int *)forward(p, 12) = 2; return *count; }
__attribute__((noinline)) int negated(char *p, int *count) { *count = 1; *(int *)back(p, -12) = 2; return *count; }
__attribute__((noinline)) int after_call(char *p, int *count) { *count = 1; *(int *)forward(same(p), 12) = 2; return *count; }

int main(int argc, char **argv) {
	return widened(a.name, &a.count, 11 + argc) != 2 || constant(b.name, &b.count) != 2 || negated(c.name, &c.count) != 2 ||
		after_call(d.name, &d.count) != 2;
}
