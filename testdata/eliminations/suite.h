/* Each case is a function with one marked line. A case that must stay is named for the reason.
   Files with the flag -pta-world=open hold for any caller; the others are whole programs. */
#include <stdint.h>
#include <string.h>
#include <strings.h>
#include "../soundness/check.h"

#define APART __attribute__((noinline))

typedef struct { int x, y; } Point;
typedef struct { int length, cells[62], end; } Table;

enum { JUNK = 0x55, JUNK_INT = 0x55555555, ROOM = 512 };

/* A new block of bytes that no case stores, so that a missing store shows. */
APART void *junk(void) { return memset(malloc(ROOM), JUNK, ROOM); }

/* Whether the bytes from start up to end all have the value. */
APART int all(const void *p, int start, int end, int value) {
	while (start < end && ((const unsigned char *)p)[start] == value) start++;
	return start == end;
}

/* The number n, which no compiler can know. */
APART int hidden(int n) {
	volatile int copy = n;
	return copy;
}
