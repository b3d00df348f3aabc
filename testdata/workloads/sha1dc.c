/* Git's SHA-1, which also looks for the traces of a collision. */
#include "input.h"
#include "sha1.h"

int main(void) {
	size_t length;
	char *text = read_input(8 << 20, &length);
	for (int round = 0; round < 8; round++) {
		SHA1_CTX context;
		unsigned char digest[20];
		SHA1DCInit(&context);
		SHA1DCUpdate(&context, text + round, length - round);
		int collides = SHA1DCFinal(digest, &context);
		printf("%d %02x%02x%02x\n", collides, digest[0], digest[9], digest[19]);
	}
}
