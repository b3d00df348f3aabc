/* Variable-length codes packed into a byte buffer. */
#include "xalloc.h"

typedef struct { unsigned char *bytes; size_t length; unsigned pending; int count; } BitWriter;
typedef struct { unsigned short *codes; unsigned char *widths; } CodeTable;

static void put_bits(BitWriter *w, unsigned bits, int width) {
	w->pending = w->pending << width | bits;
	w->count += width;
	while (w->count >= 8) {
		w->count -= 8;
		w->bytes[w->length++] = w->pending >> w->count;
	}
}

void encode(BitWriter *w, const CodeTable *table, const unsigned char *text, size_t length) {
	for (size_t i = 0; i < length; i++)
		put_bits(w, table->codes[text[i]], table->widths[text[i]]);
}

int main(void) {
	enum { SIZE = 1 << 12 };
	CodeTable *table = xmalloc(sizeof *table);
	table->codes = xcalloc(256, sizeof *table->codes);
	table->widths = xcalloc(256, 1);
	for (int i = 0; i < 256; i++) {
		table->widths[i] = 3 + i % 4;
		table->codes[i] = i & ((1 << table->widths[i]) - 1);
	}
	unsigned char *text = xmalloc(SIZE);
	for (int i = 0; i < SIZE; i++)
		text[i] = i * 37 >> 2;
	BitWriter *w = xcalloc(1, sizeof *w);
	w->bytes = xmalloc(SIZE);
	unsigned check = 0;
	for (int round = 0; round < 20000; round++) {
		w->length = 0;
		encode(w, table, text, SIZE);
		check = check * 31 + w->bytes[round % w->length];
	}
	printf("%u\n", check);
	return 0;
}
