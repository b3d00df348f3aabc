#include <stdio.h>
#include <string.h>

static const int table[] = {4, 5, 6};
int changes = 1;

static int twice(int x) { return 2 * x; } // +simplify
static int counts(void) { static int n; return ++n; } // +stores
static void split(int x, int *high, int *low) { *high = x >> 8; *low = x & 255; }
int (*operation)(int) = twice;

int fib(int n) { // +simplify
	return n < 2 ? 1 : fib(n - 1) + fib(n - 2); // +recursion
}

int checked(int x) { // +frames
	if (x < 0) printf("%d\n", x); // +shortcuts
	return counts(); // +inline
}

int scramble(int kind, int x) { // +propagate +simplify
	if (kind == 1) return x + 1;
	if (kind < 0) puts("negative");
	for (int i = 0; i < kind; i++) x = (x * 31 + i) ^ (x >> 3) ^ (x << 7) ^ (x % 11) ^ (x / 13) ^ (x & 85) ^ (x | 3); // +rotate +unroll
	return (x * 37 + kind) ^ (x >> 5) ^ (x << 9) ^ (x % 17) ^ (x / 19) ^ (x & 51) ^ (x | 9);
}

int scrambled(int kind) { // +simplify
	int known = scramble(1, kind); // +inline
	return known + scramble(kind, 0); // -inline
}

int main(int argc, char **argv) { // +simplify
	char text[16] = "a";
	int high, low, word;
	changes += argc; // +stores
	int sum = table[1]; // +constants +stores
	sum += operation(argc); // +devirtualize !basic +inline +loads +stores
	split(0x102 * argc, &high, &low); // +inline
	memcpy(&word, &sum, sizeof word); // +stores
	strcat(text, "bc"); // +strings +loads
	strcat(text, "d\0e"); // +strings
	sum += checked(argc) + scrambled(argc) - 3; // +inline +loads +stores
	return sum + word + high + low + fib(10 * argc) + strlen(text) + changes != 113; // +loads
}
