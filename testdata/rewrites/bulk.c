// flags: -pta-off=inline,propagate
// Loops that copy, fill and compare, at every length and overlap.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>

void up(char *to, char *from, int n) { for (int i = 0; i < n; i++) to[i] = from[i]; } // +bulk +rotate +simplify +widen
void down(int *to, int *from, int n) { for (int i = n - 1; i >= 0; i--) to[i] = from[i]; } // +bulk +rotate +simplify +widen
char *walk(char *to, char *from, size_t n) { while (n--) *to++ = *from++; return to; } // +bulk +rotate +simplify
void until(short *to, short *from, short *end) { do *to++ = *from++; while (from < end); } // +bulk +simplify
void fill(char *to, int c, unsigned n) { for (unsigned i = 0; i < n; i++) to[i] = c; } // +bulk +hoist +rotate +simplify
void zero(double *to, long n) { while (n > 0) to[--n] = 0; } // +bulk +rotate
void ones(int *to, int n) { for (int i = 0; i <= n; i++) to[i] = -1; } // +bulk +rotate +simplify
void shifted(char *to, char *from, unsigned k, int n) { for (int i = 0; i < n; i++) to[k + i] = from[i]; } // +bulk +rotate +simplify +widen
int same(char *a, char *b, int n) { int i = 0; while (i < n && a[i] == b[i]) i++; return i; } // +bulk +rotate +widen +idioms

void minus_zero(double *to, int n) { for (int i = 0; i < n; i++) to[i] = -0.0; } // -bulk +rotate +simplify +unroll +widen
void uneven(int *to, int n) { for (int i = 0; i < n; i++) to[i] = 1; } // -bulk +rotate +simplify +unroll +widen
void gaps(char *to, int n) { for (int i = 0; i < n; i += 2) to[i] = 0; } // -bulk +rotate +simplify +unroll
void mirror(char *to, char *from, int n) { for (int i = 0; i < n; i++) to[i] = from[n - i]; } // -bulk +rotate +simplify +unroll +widen
void ring(char *to, unsigned char at, int n) { for (int i = 0; i < n; i++) to[(unsigned char)(at + i)] = 7; } // -bulk +hoist +rotate +simplify +unroll
void watched(volatile char *to, int n) { for (int i = 0; i < n; i++) to[i] = 0; } // -bulk +rotate +simplify +unroll +widen
int summed(char *to, char *from, int n) { int sum = 0; for (int i = 0; i < n; i++) sum += to[i] = from[i]; return sum; } // -bulk +rotate +simplify +unroll +widen

static union { char c[1600]; short s[800]; int i[400]; double d[200]; } memory;
static uint64_t hash;

static void note(long result) { // +simplify
	hash = hash * 31 + result; // +stores
	for (int i = 0; i < 1600; i++) { // +rotate +unroll +widen
		hash = hash * 33 + memory.c[i]; // +loads +promote
		memory.c[i] = i * 7 + i / 9;
	}
}

int main(void) { // +simplify
	for (int n = 0; n < 70; n += 1 + n / 24) // +rotate
		for (int apart = -70; apart <= 70; apart += 1 + abs(apart) / 4) { // +intrinsics +rotate
			char *c = memory.c + 400;
			up(c + apart, c, n), note(0);
			down(memory.i + 100 + apart, memory.i + 100, n), note(0);
			note(walk(c + apart, c, n) - c);
			until(memory.s + 100 + apart, memory.s + 100, memory.s + 99 + n), note(0);
			fill(c, apart, n), zero(memory.d, n), ones(memory.i + 200, n - 1), note(0);
			shifted(c, c, apart + 70, n), note(0);
			minus_zero(memory.d, n), uneven(memory.i + 200, n), gaps(c, n), note(0);
			mirror(c + apart, c, n), ring(c, 230, n), watched(memory.c, n), note(summed(c + apart, c, n));
			up(c + 500, c, 200), c[570 + apart] ^= 1, note(same(c, c + 500, n * 3));
		}
	// Past the first difference there is no memory.
	char *pages = mmap(0, 8192, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	mprotect(pages + 4096, 4096, PROT_NONE);
	pages[4095] = 1;
	for (int left = 1; left < 40; left++) // +rotate
		hash += same(pages + 4096 - left, pages, 1000) + same(pages, pages + 4096 - left, 1000);
	printf("%llx\n", (unsigned long long)hash); // +loads
}
