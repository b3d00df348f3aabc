/* What the library workloads share: their input, and numbers that repeat. */
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* Returns at most limit bytes of the standard input, with a NUL after them. */
static inline char *read_input(size_t limit, size_t *length) {
	char *text = malloc(limit + 1);
	*length = fread(text, 1, limit, stdin);
	text[*length] = 0;
	return text;
}

static inline uint32_t next_number(uint64_t *state) {
	*state = *state * 6364136223846793005u + 1442695040888963407u;
	return *state >> 33;
}
