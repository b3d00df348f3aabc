// flags: -pta-off=inline,peel,unroll
// Volatile accesses stay, and so does the order of others around them.
#include <signal.h>
#include <string.h>

volatile int port, never_read, never_written = 4;
volatile struct { int a, b; } block;
int data, seen;
char bytes[64];

void handler(int number) { seen = data++; }

int repeated(void) {
	port = 1; // -stores
	port = 1; // -stores
	never_read = 1; // -stores
	return port + // -loads
		never_written; // -constants
}

int in_loop(int n) {
	int sum = 0;
	for (int i = 0; i < n; i++) // +rotate
		sum += port; // -hoist
	for (int i = 0; i < n; i++) // +rotate
		block.a = i; // -promote
	return sum;
}

int published(void) {
	data = 1; // -stores
	port = 1;
	int after = data; // -loads
	data = 2;
	return after;
}

int overlapping(void) { // +simplify
	bytes[1] = 5; // -stores
	bytes[2] = 6;
	memmove(bytes + 1, bytes, 8); // +copies
	return bytes[2]; // +loads
}

int main(int argc, char **argv) {
	signal(SIGUSR1, handler);
	return repeated() + in_loop(argc) + published() + overlapping() + seen != 12 || bytes[argc + 2] != 6;
}
