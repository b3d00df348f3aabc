/* A stream cipher and a running checksum, each with its state in a struct. */
#include "xalloc.h"

typedef struct { unsigned char *box; unsigned char i, j; } Cipher;
typedef struct { unsigned low, high; size_t total; } Checksum;
typedef struct { unsigned char *data; size_t length; } Buffer;

static Buffer *buffer_new(size_t length) {
	Buffer *b = xmalloc(sizeof *b);
	b->data = xcalloc(length, 1);
	b->length = length;
	return b;
}

void encrypt(Cipher *c, Checksum *sum, Buffer *out, const Buffer *in) {
	for (size_t n = 0; n < in->length; n++) {
		c->i++;
		c->j += c->box[c->i];
		unsigned char swap = c->box[c->i];
		c->box[c->i] = c->box[c->j];
		c->box[c->j] = swap;
		out->data[n] = in->data[n] ^ c->box[(c->box[c->i] + c->box[c->j]) & 255];
		sum->low += out->data[n];
		sum->high += sum->low;
		sum->total++;
	}
}

int main(void) {
	Cipher *c = xcalloc(1, sizeof *c);
	Checksum *sum = xcalloc(1, sizeof *sum);
	Buffer *in = buffer_new(1 << 14), *out = buffer_new(1 << 14);
	c->box = xmalloc(256);
	for (int i = 0; i < 256; i++)
		c->box[i] = i * 73 + 11;
	for (int round = 0; round < 4000; round++)
		encrypt(c, sum, out, in);
	printf("%u %u %zu\n", sum->low, sum->high, sum->total);
	return 0;
}
