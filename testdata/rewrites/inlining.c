// What the source says about inlining.
#define MIX(x) x = x * 31 + (x >> 3); x ^= x << 5; x += x >> 7;
#define ROUND(x) MIX(x) MIX(x)
#define LONG_ROUND(x) ROUND(x) ROUND(x) ROUND(x) ROUND(x) ROUND(x) ROUND(x) ROUND(x) ROUND(x) ROUND(x) ROUND(x)

static inline __attribute__((noinline)) unsigned refused(unsigned x) { return x + 1; }
static unsigned plain(unsigned x) { ROUND(x) ROUND(x) ROUND(x) return refused(x); }
static inline unsigned hinted(unsigned x) { ROUND(x) ROUND(x) ROUND(x) return refused(x); }
static unsigned called_once(unsigned x) { ROUND(x) ROUND(x) ROUND(x) return refused(x); } // +loads
static unsigned leaf(unsigned x) { ROUND(x) ROUND(x) ROUND(x) return x + 1; }
static void in_place(unsigned *p) { unsigned x = *p; ROUND(x) ROUND(x) ROUND(x) *p = refused(x); } // +loads
static inline unsigned hinted_but_long(unsigned x) { LONG_ROUND(x) return x; }
static inline __attribute__((always_inline)) unsigned forced(unsigned x) { LONG_ROUND(x) return x; }

static inline __attribute__((always_inline)) unsigned with_table(unsigned x) { // +simplify
	unsigned table[100];
	for (int i = 0; i < 100; i++) // +rotate +unroll +widen
		table[i] = x + i;
	return table[x % 100];
}

static inline __attribute__((always_inline)) unsigned through(unsigned *restrict p, unsigned *q) {
	LONG_ROUND(*p) // +loads +stores
	return *q; // +fields
}

// Each callee has a second call here, but for one.
static int agree(unsigned x) { // +simplify
	unsigned y = x, z = x;
	in_place(&y); // +inline
	in_place(&z); // +inline
	unsigned a = called_once(x); // +inline
	unsigned b = leaf(x); // +inline
	unsigned c = plain(x); // -inline +loads
	return a == b && b == c && c == y && z == hinted(x) && a == leaf(x);
}

int main(int argc, char **argv) { // +simplify
	unsigned x = argc, y = 5;
	unsigned a = plain(x); // -inline +loads
	unsigned b = hinted(x); // +inline +loads
	unsigned c = hinted_but_long(x); // -inline +loads
	unsigned d = forced(x); // +inline +loads
	unsigned e = refused(x); // -inline +loads
	unsigned f = with_table(x); // +inline +loads
	unsigned g = through(&x, &y); // +inline
	return !agree(argc) || a != b || c != d || e != f || x != d || g != 5; // +inline +thread
}
