// flags: -pta-off=inline,propagate,promote,version
// A value goes from one turn to the next in a register only if the loop is small.
#include <stdio.h>

#define MIX(x) x = x * 31 + (x >> 3); x ^= x << 5; x += x >> 7;
#define ROUND(x) MIX(x) MIX(x) MIX(x) MIX(x) MIX(x) MIX(x)

unsigned state;

void small(int n) {
	state = n;
	while (n--) { // +rotate
		unsigned x = state; // +loads
		ROUND(x)
		state = x; // +stores
	}
}

void large(int n) {
	state = n;
	while (n--) { // +rotate
		unsigned x = state; // -loads
		ROUND(x) ROUND(x) ROUND(x) ROUND(x) ROUND(x) ROUND(x)
		state = x;
	}
}

int main(int argc, char **argv) { // +simplify
	small(argc + 3);
	printf("%u\n", state);
	large(argc + 3);
	printf("%u\n", state);
}
