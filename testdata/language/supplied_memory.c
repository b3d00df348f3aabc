/* Aligned blocks and random numbers, which libc lacks. */
#include <errno.h>
#include <malloc.h>
#include <stdint.h>
#include <string.h>
#include <unistd.h>
#include "../soundness/check.h"

static int is_filled(const char *block, size_t size, char with) {
	for (size_t i = 0; i < size; i++)
		if (block[i] != with) return 0;
	return 1;
}

/* Each block is used to its end and grown a little, while a neighbour stays as it is. */
static void try_block(size_t align, size_t size) {
	void *block = 0;
	CHECK(posix_memalign(&block, align, size), 0);
	char *other = memalign(align, size);
	CHECK((uintptr_t)block % align + (uintptr_t)other % align, 0);
	size_t room = malloc_usable_size(block);
	HOLDS(room >= size);
	memset(other, 2, size);
	memset(block, 1, room);
	char *grown = realloc(block, room + 8);
	memset(grown + room, 1, 8);
	HOLDS(is_filled(grown, room + 8, 1) && is_filled(other, size, 2));
	free(grown);
	free(other);
}

static void aligned_blocks(void) {
	static const size_t sizes[] = {0, 1, 48, 100, 5000, 16384, 40000, 65504, 200000};
	for (size_t align = sizeof(void *); align <= 32768; align *= 2)
		for (int i = 0; i < 9; i++) try_block(align, sizes[i]);
	void *untouched = &untouched;
	volatile size_t huge = SIZE_MAX - 100;
	CHECK(posix_memalign(&untouched, 24, 8), EINVAL);
	CHECK(posix_memalign(&untouched, 2, 8), EINVAL);
	CHECK(posix_memalign(&untouched, 64, huge), ENOMEM);
	HOLDS(untouched == &untouched);
	void *(*volatile allocate)(size_t, size_t) = aligned_alloc;
	char *line = allocate(64, 128), *page = valloc(1);
	CHECK((uintptr_t)line % 64 + (uintptr_t)page % getpagesize(), 0);
	strcpy(page, "kept");
	page = reallocarray(page, 1000, 100);
	CHECK(strcmp(page, "kept"), 0);
	free(line);
	free(page);
}

static void random_numbers(void) {
	unsigned char bytes[1001] = {0};
	arc4random_buf(bytes, 1000);
	HOLDS(!is_filled((char *)bytes + 960, 40, 0) && bytes[1000] == 0);
	int seen = 0;
	long long most = 0;
	for (int i = 0; i < 500; i++) {
		seen |= 1 << arc4random_uniform(5);
		long long number = arc4random();
		most = number > most ? number : most;
	}
	CHECK(seen, 31);
	HOLDS(most > INT32_MAX);
	CHECK(arc4random_uniform(0) + arc4random_uniform(1), 0);
}

int main(void) {
	aligned_blocks();
	random_numbers();
	return 0;
}
