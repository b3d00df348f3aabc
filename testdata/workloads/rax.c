/* Redis's radix tree: counts the words of the input, walks them in order, and removes some. */
#include <ctype.h>
#include "input.h"
#include "rax.h"

void *zmalloc(size_t size) { return malloc(size); }
void *zrealloc(void *block, size_t size) { return realloc(block, size); }
void zfree(void *block) { free(block); }

int main(void) {
	size_t length;
	unsigned char *text = (unsigned char *)read_input(8 << 20, &length);
	rax *tree = raxNew();
	for (size_t at = 0, end = 0; at < length; at = ++end) {
		while (isalnum(text[end]) || text[end] == '_')
			end++;
		if (end == at)
			continue;
		char *count = raxFind(tree, text + at, end - at);
		if (count == raxNotFound || (uintptr_t)count % 5)
			raxInsert(tree, text + at, end - at, (void *)(count == raxNotFound ? 1 : (uintptr_t)count + 1), NULL);
		else
			raxRemove(tree, text + at, end - at, NULL);
	}
	raxIterator walk;
	uint64_t sum = 0;
	raxStart(&walk, tree);
	for (raxSeek(&walk, "^", NULL, 0); raxNext(&walk);)
		sum = 31 * sum + walk.key_len * (uintptr_t)walk.data;
	printf("%llu %llu\n", (unsigned long long)raxSize(tree), (unsigned long long)sum);
}
