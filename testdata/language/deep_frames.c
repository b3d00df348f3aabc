// Frames fill several parts of the program's own stack, and a longjmp gives them all back.
#include <setjmp.h>
#include <stdio.h>
#include <string.h>

static void *volatile seen;
static jmp_buf back;

static long deep(int n, int jumps) {
	long local[100];
	seen = local;
	for (int i = 0; i < 100; i++) local[i] = n + i;
	if (!n && jumps) longjmp(back, 1);
	long sum = n ? deep(n - 1, jumps) : 0;
	for (int i = 0; i < 100; i++) sum += local[i] * i;
	return sum;
}

static long wide(int n) {
	char local[60000];
	seen = memset(local, n, sizeof local);
	return (n ? wide(n - 1) : 0) + local[0] + local[59999];
}

int main(void) {
	deep(0, 0);
	void *volatile first = seen;
	for (volatile int i = 0; i < 20; i++)
		if (!setjmp(back)) deep(3000 + i, 1);
	deep(0, 0);
	int same = seen == first;
	printf("%d %ld %ld\n", same, deep(4000, 0), wide(50));
}
