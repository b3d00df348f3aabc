static inline int next_id(void) {
	static int last;
	return ++last;
}

static inline int twice_next_id(void) { return next_id(), next_id(); }
static inline int factorial(int n) { return n < 2 ? 1 : n * factorial(n - 1); }
