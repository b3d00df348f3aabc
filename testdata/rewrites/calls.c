#include <stdio.h>
#include <string.h>

static const int table[] = {4, 5, 6};
int changes = 1;

static int twice(int x) { return 2 * x; }
static int counts(void) { static int n; return ++n; }
static void split(int x, int *high, int *low) { *high = x >> 8; *low = x & 255; }
int (*operation)(int) = twice;

int fib(int n) {
	return n < 2 ? 1 : fib(n - 1) + fib(n - 2); // +recursion
}

int checked(int x) { // +frames
	if (x < 0) printf("%d\n", x);
	return counts(); // +inline
}

int main(int argc, char **argv) {
	char text[16] = "a";
	int high, low, word;
	changes += argc;
	int sum = table[1]; // +constants
	sum += operation(argc); // +devirtualize !basic +inline
	split(0x102 * argc, &high, &low); // +inline
	memcpy(&word, &sum, sizeof word); // +copies
	strcat(text, "bc"); // +strings
	strcat(text, "d\0e"); // +strings
	sum += checked(argc);
	return sum + word + high + low + fib(10 * argc) + strlen(text) + changes != 113;
}
