/* Redis's CRC-64 and SHA-256 of the input, and its SipHash of every line. */
#include "input.h"
#include "crc64.h"
#include "sha256.h"

uint64_t siphash(const uint8_t *in, const size_t inlen, const uint8_t *k);
uint64_t siphash_nocase(const uint8_t *in, const size_t inlen, const uint8_t *k);

int main(void) {
	size_t length;
	uint8_t *text = (uint8_t *)read_input(8 << 20, &length), digest[SHA256_BLOCK_SIZE];
	uint64_t crc = 0, lines = 0;
	crc64_init();
	for (int round = 0; round < 12; round++)
		crc = crc64(crc, text + round, length - round);
	SHA256_CTX context;
	sha256_init(&context);
	for (int round = 0; round < 2; round++)
		sha256_update(&context, text, length);
	sha256_final(&context, digest);
	for (int round = 0; round < 6; round++)
		for (uint8_t *line = text, *end; (end = memchr(line, '\n', text + length - line)); line = end + 1)
			lines += siphash(line, end - line, digest + round) ^ siphash_nocase(line, end - line, digest);
	printf("%016llx %016llx %02x%02x\n", (unsigned long long)crc, (unsigned long long)lines, digest[0], digest[31]);
}
