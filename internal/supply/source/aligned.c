/* Aligned blocks that libc's own free takes. Its allocator gives each large block a page, which
   starts at a multiple of PAGE, and finds that page from any address within PAGE bytes of there.
   So an address inside a large block serves as a block. */

#define PAGE 65536
#define LARGEST_SLOT 16384
/* A page's blocks follow a header of this size. */
#define PAGE_HEADER (4 * sizeof(void *))

void *realloc(void *, size_t);
size_t malloc_usable_size(void *);
void *memcpy(void *, const void *, size_t);

/* The size of a slot is a round number, and that of a large block lacks the header. */
static int has_own_page(void *block) {
	size_t size = malloc_usable_size(block);
	return size > LARGEST_SLOT && (size + PAGE_HEADER) % 4096 == 0;
}

static void *out_of_memory(void) {
	errno = ENOMEM;
	return 0;
}

static void *aligned_block(size_t align, size_t size) {
	if (align >= PAGE || size > (size_t)-1 / 2 - PAGE) return out_of_memory();
	if (align <= PAGE_HEADER) {
		char *slot = malloc(size == 0 ? align : (size + align - 1) & -align);
		if ((size_t)slot % align == 0) return slot;
		free(slot);
	}
	char *block = malloc(size + align > LARGEST_SLOT ? size + align : LARGEST_SLOT + 1);
	if (!block) return 0;
	if (!has_own_page(block)) {
		free(block);
		return out_of_memory();
	}
	return block + (-(size_t)block & (align - 1));
}

static int is_power_of_two(size_t n) { return n != 0 && (n & (n - 1)) == 0; }

static int supply_posix_memalign(void **result, size_t align, size_t size) {
	if (align < sizeof(void *) || !is_power_of_two(align)) return EINVAL;
	void *block = aligned_block(align, size);
	if (!block) return ENOMEM;
	*result = block;
	return 0;
}

static void *supply_aligned_alloc(size_t align, size_t size) {
	if (is_power_of_two(align)) return aligned_block(align, size);
	errno = EINVAL;
	return 0;
}

static void *supply_memalign(size_t align, size_t size) {
	size_t rounded = 1;
	while (rounded < align && rounded < PAGE) rounded *= 2;
	return aligned_block(rounded, size);
}

/* Elsewhere libc may lack getpagesize, and no system has pages of more than 16 KB. */
#if ON_LINUX
int getpagesize(void);
#else
#define getpagesize() 16384
#endif

static void *supply_valloc(size_t size) { return aligned_block(getpagesize(), size); }

/* Returns the bytes between the start of a large block and its aligned address. */
static size_t skipped(void *block) {
	if (!block || (size_t)block % (2 * PAGE_HEADER) != 0 || !has_own_page(block)) return 0;
	return (size_t)block % PAGE - PAGE_HEADER;
}

static size_t wrap_malloc_usable_size(void *block) { return malloc_usable_size(block) - skipped(block); }

/* libc would count the skipped bytes as the block's. */
static void *wrap_realloc(void *block, size_t size) {
	if (size == 0 || skipped(block) == 0) return realloc(block, size);
	size_t room = wrap_malloc_usable_size(block);
	if (size <= room) return block;
	void *larger = malloc(size);
	if (!larger) return 0;
	memcpy(larger, block, room);
	free(block);
	return larger;
}

static void *wrap_reallocarray(void *block, size_t count, size_t size) {
	if (size != 0 && count > (size_t)-1 / size) return out_of_memory();
	return wrap_realloc(block, count * size);
}
