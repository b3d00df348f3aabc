#include <setjmp.h>
#include "check.h"

jmp_buf target;
int progress, *escaped;

void leave(int really) { if (really) longjmp(target, 1); }

void store_before_longjmp(int really) {
	progress = 1;
	leave(really);
	progress = 2;
}

void store_in_loop(int *count, int n) {
	for (int i = 0; i < 100; i++) { ++*count; if (i == n) leave(1); }
}

void write_escaped(void) { if (escaped) *escaped = 7; }

int escapes_after_setjmp(void) {
	static int other;
	int local = 0;
	escaped = &other;
	if (setjmp(target)) { local = 1; write_escaped(); return local; }
	escaped = &local;
	leave(1);
	return -1;
}

static int unseen;

static void writes_and_leaves(int really) {
	unseen = 1;
	leave(really);
	unseen = 2;
}

// The front end has no IR for this function.
void catches_unseen(int really) {
	_Complex double unused;
	if (!setjmp(target)) writes_and_leaves(really);
}

int count;

int main(int argc, char **argv) {
	if (!setjmp(target)) store_before_longjmp(argc);
	CHECK(progress, 1);
	if (!setjmp(target)) store_in_loop(&count, 9 * argc);
	CHECK(count, 10);
	catches_unseen(argc);
	CHECK(unseen, 1);
	CHECK(escapes_after_setjmp(), 7);
}
