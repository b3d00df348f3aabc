// flags: -pta-off=propagate
// Library functions and patterns of bits that are a few instructions.
#include <arpa/inet.h>
#include <ctype.h>
#include <limits.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#define APART __attribute__((noinline))

APART uint32_t left(uint32_t x, int n) { return x << n | x >> (32 - n); } // +idioms
APART uint64_t right(uint64_t x, unsigned n) { return x >> (n & 63) | x << (-n & 63); } // +idioms
APART int32_t with_sign(int32_t x, int n) { return (uint32_t)x << n | x >> (32 - n); } // -idioms
APART uint64_t half(uint64_t x, int n) { return x << n | x >> (32 - n); } // -idioms
APART uint64_t masked(uint64_t x, int n) { return x << (n & 31) | x >> (-n & 31); } // -idioms
APART uint32_t swap(uint32_t x) { return x << 24 | (x & 0xff00) << 8 | (x >> 8 & 0xff00) | x >> 24; } // +idioms
APART uint32_t low_swap(uint64_t x) { return (uint8_t)x << 24 | (uint8_t)(x >> 8) << 16 | (uint8_t)(x >> 16) << 8 | (uint8_t)(x >> 24); } // +idioms +simplify
APART int32_t smeared(int32_t x) { return (uint32_t)x << 24 | (x & 0xff00) << 8 | (x >> 8 & 0xff00) | (x >> 24); } // -idioms
APART uint32_t crossed(uint32_t x) { return x << 24 | (x & 0xff00) | (x & 0xff0000) | x >> 24; } // -idioms
APART unsigned gathered(const unsigned char *p) { return (p[0] << 16) + (p[1] << 8) ^ p[2]; } // +idioms
APART unsigned carries(const unsigned char *p, const signed char *q) { return ((p[0] << 4) + p[1]) * ((p[2] << 8) + q[0]); } // -idioms

static void copy_bytes(void *to, const void *from, size_t n) { memcpy(to, from, n); } // +copies
static void read_bytes(void *to, const char *from, size_t n) { copy_bytes(to, from, n); } // +inline
APART uint32_t unaligned(const char *p) { uint32_t word; read_bytes(&word, p, sizeof word); return word; } // +inline +scalars

APART int equal(char *a, char *b) { return !memcmp(a, b, 3) + 2 * (memcmp(a, b, 13) == 0); } // +intrinsics +simplify
APART int order(char *a, char *b) { return memcmp(a, b, 4) < 0; } // -intrinsics
APART void blank(char *p, int c) { memset(p, c, 11); } // +copies
static int sign(int n) { return (n > 0) - (n < 0); }

int main(void) { // +simplify
	uint64_t hash = 0;
	for (int c = -1; c < 256; c++) { // +rotate
		hash = hash * 3 + !(isalpha)(c) + 2 * !(isdigit)(c) + 4 * !(isalnum)(c) + 8 * !(isxdigit)(c) + 16 * !(islower)(c) + 32 * !(isupper)(c); // +intrinsics
		hash = hash * 3 + !(isspace)(c) + 2 * !(isblank)(c) + 4 * !(iscntrl)(c) + 8 * !(isprint)(c) + 16 * !(isgraph)(c) + 32 * !(ispunct)(c); // +intrinsics
		hash = hash * 3 + !(isascii)(c) + (tolower)(c) * 256 + (toupper)(c) + abs(c - 99) + labs(99999999L * (5 - c)) + htons(c * 251) + ntohl(c * 9999991u); // +intrinsics
	}
	printf("%llx\n", (unsigned long long)hash);
	for (int n = 1; n < 32; n += 5) { // +rotate
		uint64_t x = hash * n;
		printf("%x %llx %x %llx %llx ", left(x, n), (unsigned long long)right(x, n * 3 - 3), with_sign(x, n), (unsigned long long)half(x, n), (unsigned long long)masked(x, n)); // +shortcuts
		printf("%x %x %x %x\n", swap(x), low_swap(x), smeared(x), crossed(x)); // +shortcuts
	}
	char a[80], b[80];
	for (int at = 0; at < 50; at++) { // +rotate
		for (int i = 0; i < 80; i++) a[i] = b[i] = i * 37; // +rotate +unroll +widen
		b[at] ^= 0x81, b[at + 1] ^= 0x80;
		hash = hash * 5 + equal(a, b) + 4 * order(a, b) + unaligned(b + at);
		for (int n = 0; n < 52; n++) // +rotate
			hash = hash * 5 + sign(memcmp(a, b, n)) + (memchr(b, a[at / 2] + 256, n) == b + at / 2); // +inline
		hash += gathered((void *)(b + at)) + carries((void *)(b + at), (void *)(a + at));
		blank(a + 1, at - 300);
		hash += a[0] + a[1] + a[11] + a[12]; // +loads
	}
	printf("%llx\n", (unsigned long long)hash);
}
