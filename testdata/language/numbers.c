/* Values that gcc defines and stock ccgo lacks or gets wrong. The sums are compared with gcc's. */
#include <limits.h>
#include <stdint.h>
#include "../soundness/check.h"

static const uint64_t edges[] = {0, 1, 3, 63, 64, 65, 127, 0xffffffff, 0x123456789abcdef, 1ULL << 63, -2, -1};
enum { EDGES = sizeof edges / sizeof *edges };
static uint64_t sum;
static void mix(uint64_t n) { sum = (sum ^ n) * 0x100000001b3 + (sum >> 29); }

#ifdef __SIZEOF_INT128__
typedef unsigned __int128 u128;
struct holder { char tag; __int128 wide; };
static u128 total, preset = (u128)5 << 64 | 7;
static struct holder held[2] = {{1, -2}, {3, 4}};

__attribute__((noinline)) static u128 mixed(u128 n) { mix(n), mix(n >> 64); return n; }

#define OPERATIONS(T) do { T x = a, y = b; \
	mixed(x + y), mixed(x - y), mixed(x * y), mixed(x & ~y), mixed(-x ^ (y | 1)); \
	mixed(x << (y & 127)), mixed(x >> (int)(y & 127)); \
	if (y && y != -1) mixed(x / y), mixed(x % y); \
	mix((x < y) + 2 * (x >= 5) + 4 * !x + 8 * (x && y) + 16 * (x == (int)y)); \
	mixed((T)((double)x / 3)), mixed((T)((float)(x >> 2))), mixed(x++), mixed(--y); \
	short narrow = 9; narrow += x; mix(narrow); } while (0)

static void wide(void) {
	for (int i = 0; i < EDGES * EDGES; i++)
		for (int j = 0; j < EDGES * EDGES; j++) {
			u128 a = (u128)edges[i / EDGES] << 64 | edges[i % EDGES], b = (u128)edges[j / EDGES] << 64 | edges[j % EDGES];
			OPERATIONS(u128);
			OPERATIONS(__int128);
			total += a;
		}
	struct holder h = {1, -5};
	h.wide *= INT64_MAX;
	mixed(h.wide), mixed(total), mixed(preset), mixed(held[0].wide * held[1].wide + held[1].tag);
}
#endif

#define OVERFLOWS(T, x, y) do { T r; mix(__builtin_add_overflow(x, y, &r)), mix(r); \
	mix(__builtin_sub_overflow(x, y, &r)), mix(r), mix(__builtin_mul_overflow(x, y, &r)), mix(r); } while (0)

static void builtins(uint64_t a, uint64_t b) {
	OVERFLOWS(uint64_t, a, b);
	OVERFLOWS(int64_t, (int64_t)a, b);
	OVERFLOWS(int, (int)a, (int)b);
	OVERFLOWS(unsigned char, (unsigned)a, (unsigned)b);
	mix(__builtin_popcountll(a)), mix(__builtin_parity(a)), mix(__builtin_ffsll(a)), mix(__builtin_clrsb(a));
	mix(__builtin_bswap16(a)), mix(__builtin_bswap32(a)), mix(__builtin_bswap64(a));
	mix(__builtin_clz(a | 1)), mix(__builtin_ctzll(a | 1ULL << 50));
}

enum colour { RED, GREEN };
struct fields { unsigned long long narrow : 16, word : 32; enum colour colour : 2; };

static int volatile_locals(void) {
	volatile int n = 1, row[2] = {0};
	int before = n++;
	row[--n] += 5;
	n -= 3;
	n <<= 1;
	return before * 100 + row[1] * 10 + -n;
}

typedef _Atomic short counter;
static struct { counter count; _Atomic double level; int *_Atomic at; } shared;

static void atomics(void) {
	static int cells[4], word = 6;
	int expected = 5;
	shared.count -= 3, shared.level = 1.5, shared.at = cells, shared.at += 2;
	CHECK(shared.count-- + 2 * shared.level + (shared.at - cells), 2);
	CHECK(__atomic_compare_exchange_n(&word, &expected, 9, 0, __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST) * 10 + expected, 6);
	CHECK(__sync_bool_compare_and_swap(&word, 6, 12), 1);
	CHECK(__atomic_fetch_nand(&word, 10, __ATOMIC_RELAXED), 12);
	CHECK(__sync_sub_and_fetch(&word, expected), ~8 - 6);
}

int main(int argc, char **argv) {
	struct fields f = {0, 0, GREEN};
	enum colour c = (enum colour)-argc;
	CHECK((f.narrow - argc < 0) + 2 * (f.word - argc > 0) + 4 * (f.colour - 2 < 0) + 8 * (c > 0), 15);
	CHECK(f.word - argc, UINT_MAX);
	CHECK(volatile_locals(), 154);
	atomics();
	for (int i = 0; i < EDGES * EDGES; i++) builtins(edges[i / EDGES], edges[i % EDGES]);
	printf("%llx\n", (unsigned long long)sum);
#ifdef __SIZEOF_INT128__
	wide();
	printf("%llx\n", (unsigned long long)sum);
#endif
}
