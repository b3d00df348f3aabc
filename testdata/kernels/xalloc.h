/* The allocation wrappers that the kernels share. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void *xmalloc(size_t size) {
	void *block = malloc(size);
	if (!block) {
		fputs("out of memory\n", stderr);
		exit(1);
	}
	return block;
}

static void *xcalloc(size_t count, size_t size) {
	return memset(xmalloc(count * size), 0, count * size);
}

static unsigned next_random(unsigned *state) {
	*state = *state * 1103515245u + 12345u;
	return *state >> 16;
}
