/* Shapes on which ccgo or Go go wrong unless the printed C avoids them. */
#include "../soundness/check.h"

struct tagged { long whole; unsigned bits : 5; } tagged = {1, 2};
typedef union number { int whole; char first; } number;

__attribute__((noinline)) int first_byte(int n, int i) { number u[2]; u[i].whole = n; return u[i].first; }
__attribute__((noinline)) int same_name_thrice(struct tagged tagged) { return tagged.bits; }

struct empty {};
__attribute__((noinline)) struct empty pass_empty(struct empty e, int *n) { ++*n; return e; }
__attribute__((noinline)) int only_empty_locals(int *n) { struct empty e; e = pass_empty(pass_empty(e, n), n); return *n; }

int main(int argc, char **argv) {
	CHECK(only_empty_locals(&(int){5}), 7);
	CHECK(same_name_thrice(tagged), 2);
	CHECK(first_byte(0, argc), 0);
	CHECK(declared_later(argc, 2), 3);
}

int declared_later(int a, int b) { return a + b; }
