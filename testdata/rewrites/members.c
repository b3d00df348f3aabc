// flags: -pta-assume=member-bounds
#include <stdio.h>
#include <string.h>

struct record { int key; char name[4], rest[4]; int cells[4], count; } r;

__attribute__((noinline)) void clear(int *p, int n) { while (n--) *p++ = 0; } // +bulk +rotate +simplify

int stays_in_array(int n) { // +simplify
	r.count = n;
	clear(r.cells, n);
	return r.count; // +loads
}

int has_a_length(int n) { // +simplify
	char out[32] = "";
	memset(r.name, 'a', 4); // +copies
	r.rest[0] = 'b'; // -stores
	strncat(out, r.name, 5);
	r.rest[0] = 'c'; // -stores
	sprintf(out + 5, "%.5s", r.name); // +shortcuts
	r.rest[0] = 0; // +stores
	return out[4] + out[9];
}

int main(int argc, char **argv) { return stays_in_array(argc) + has_a_length(argc) != 1 + 'b' + 'c'; } // +inline
