// flags: -pta-off=inline,specialize
// A block from calloc holds zeros until something may write it.
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

int untouched(int *p, int i) { return p[i]; } // +fields
int stored(int *p, int i) { return p[i]; } // -fields
int copied(int *p, int i) { return p[i]; } // -fields
int scanned(int *p, int i) { return p[i]; } // -fields

int main(int argc, char **argv) {
	int *a = calloc(4, sizeof *a), *b = calloc(4, sizeof *b), *c = calloc(4, sizeof *c), *d = calloc(4, sizeof *d);
	b[argc] = 5;
	memcpy(c, b, argc * 8);
	sscanf("7", "%d", d + argc);
	return untouched(a, argc) != 0 || stored(b, argc) != 5 || copied(c, argc) != 5 || scanned(d, argc) != 7;
}
