// Long chains of pointer steps are summed up. The sums must reach the same bytes, in the same or another object.
#include <stdlib.h>

#define TEN(x) x x x x x x x x x x

short first[400], second[400];

int main(int argc, char **argv) {
	short *p = first, count = 0;
	unsigned char width = argc;
	TEN(TEN(*p++ = count++;))
	TEN(TEN(p += argc; p += width; *p = count++;))
	int before = second[340];
	p += second - first;
	TEN(p++; p++; p++; p++;)
	TEN(p -= width; p += argc; p--; p++;)
	*p = 7;
	return before != 0 || second[340] != 7 || first[99] != 99 || first[300] != 199 || first[102] != 100;
}
