/* Shapes on which ccgo or Go go wrong unless levcc avoids them. */
#include "../soundness/check.h"

struct tagged { long whole; unsigned bits : 5; } tagged = {1, 2};
typedef union number { int whole; char first; } number;

__attribute__((noinline)) int first_byte(int n, int i) { number u[2]; u[i].whole = n; return u[i].first; }
__attribute__((noinline)) int same_name_thrice(struct tagged tagged) { return tagged.bits; }

struct empty {};
__attribute__((noinline)) struct empty pass_empty(struct empty e, int *n) { ++*n; return e; }
__attribute__((noinline)) int only_empty_locals(int *n) { struct empty e; e = pass_empty(pass_empty(e, n), n); return *n; }

#define OVER __attribute__((aligned(8)))
#define SECOND(name, type) __attribute__((noinline)) int name(int i) { type v[2] = {{1, 2}, {3, 4}}; return v[i].b; }
SECOND(aligned_first, struct { char a OVER; char b; })
SECOND(aligned_inside, struct { int a; short b __attribute__((aligned(4))); char c __attribute__((aligned(4))); })
SECOND(aligned_whole, struct OVER { short a; short b; })

int main(int argc, char **argv) {
	CHECK(aligned_first(argc) + aligned_inside(argc) + aligned_whole(argc), 12);
	CHECK(only_empty_locals(&(int){5}), 7);
	CHECK(same_name_thrice(tagged), 2);
	CHECK(first_byte(0, argc), 0);
	CHECK(declared_later(argc, 2), 3);
}

int declared_later(int a, int b) { return a + b; }
