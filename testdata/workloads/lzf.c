/* Redis's LZF: compresses the input in blocks, and expands each again. */
#include "input.h"
#include "lzf.h"

enum { BLOCK = 1 << 16 };

int main(void) {
	size_t length, total = 0;
	char *text = read_input(8 << 20, &length), *packed = malloc(2 * BLOCK), *back = malloc(BLOCK);
	for (int round = 0; round < 6; round++)
		for (size_t at = round; at + BLOCK <= length; at += BLOCK) {
			unsigned size = lzf_compress(text + at, BLOCK, packed, 2 * BLOCK);
			if (lzf_decompress(packed, size, back, BLOCK) != BLOCK || memcmp(back, text + at, BLOCK))
				return 1;
			total += BLOCK;
		}
	/* The packed size depends on what the hash table held before. */
	printf("%zu bytes came back\n", total);
}
