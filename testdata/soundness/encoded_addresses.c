// An address that is spelled out through a table, and read back, still leads to its object.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include "check.h"
#define APART __attribute__((noinline))
#define REACHES(x, p) do { int *q = (p); x = 1; *q = 2; CHECK(x, 2); } while (0)

static const char digits[] = "0123456789abcdef";
static const char *const words[] = {"0", "1", "2", "3", "4", "5", "6", "7"};
static char pairs[256][2];
static unsigned char same[256];

static APART int *parse(const char *text, int base) { return (int *)(uintptr_t)strtoull(text, 0, base); }

static APART void by_mask(char *text, void *p) {
	uintptr_t u = (uintptr_t)p;
	for (int i = 15; i >= 0; i--, u >>= 4) text[i] = digits[u & 15];
	text[16] = 0;
}

static APART void by_remainder(char *text, void *p) {
	uintptr_t u = (uintptr_t)p;
	for (int i = 19; i >= 0; i--, u /= 10) text[i] = digits[u % 10];
	text[20] = 0;
}

static APART void by_pairs(char *text, void *p) {
	uintptr_t u = (uintptr_t)p;
	for (int i = 14; i >= 0; i -= 2, u >>= 8) memcpy(text + i, pairs[u & 255], 2);
	text[16] = 0;
}

static APART void by_words(char *text, void *p) {
	uint64_t u = (uintptr_t)p;
	text[0] = 0;
	for (int shift = 63; shift >= 0; shift -= 3) strcat(text, words[u >> shift & 7]);
}

static APART const char *place_of(uintptr_t u) { return &digits[u & 15]; }
static APART char at(const char *place) { return *place; }
static APART void by_calls(char *text, void *p) {
	uintptr_t u = (uintptr_t)p;
	for (int i = 15; i >= 0; i--, u >>= 4) text[i] = at(place_of(u));
	text[16] = 0;
}

static APART int *by_narrowing(void *p) {
	uintptr_t u = (uintptr_t)p, back = 0;
	for (unsigned shift = 0; shift < 8 * sizeof u; shift += 8) back |= (uintptr_t)same[(uint8_t)(u >> shift)] << shift;
	return (int *)back;
}

// SWIG hands pointers to scripts in this way.
static APART void pack(char *text, const unsigned char *bytes, size_t size) {
	for (; size > 0; size--, bytes++) {
		*text++ = digits[(*bytes & 0xf0) >> 4];
		*text++ = digits[*bytes & 15];
	}
}

static int value_of(char digit) { return digit <= '9' ? digit - '0' : digit - 'a' + 10; }
static APART void unpack(const char *text, unsigned char *bytes, size_t size) {
	for (; size > 0; size--, text += 2) *bytes++ = value_of(text[0]) << 4 | value_of(text[1]);
}

int main(void) {
	static int masked, divided, paired, worded, called, narrowed, packed;
	char text[32];
	for (int i = 0; i < 256; i++) {
		pairs[i][0] = digits[i >> 4];
		pairs[i][1] = digits[i & 15];
		same[i] = i;
	}
	by_mask(text, &masked);
	REACHES(masked, parse(text, 16));
	by_remainder(text, &divided);
	REACHES(divided, parse(text, 10));
	by_pairs(text, &paired);
	REACHES(paired, parse(text, 16));
	by_words(text, &worded);
	REACHES(worded, parse(text, 8));
	by_calls(text, &called);
	REACHES(called, parse(text, 16));
	REACHES(narrowed, by_narrowing(&narrowed));

	int *before = &packed, *after;
	pack(text, (unsigned char *)&before, sizeof before);
	unpack(text, (unsigned char *)&after, sizeof after);
	REACHES(packed, after);
	return 0;
}
