// flags: -pta-off=version,peel,unroll,specialize
// All pointers here lead into one array, so only restrict tells them apart.
#define APART __attribute__((noinline))

int cells[64], *volatile kept;

APART int parameters(int *restrict p, int *q) {
	int before = *q;
	*p = 1; // +stores
	before += q[1];
	*p = 2;
	return before + *q; // +loads
}

APART void in_loop(int to[restrict], const int *n) {
	for (int i = 0; i < *n; i++) // +hoist +loads +rotate +widen
		to[i] = i;
}

static int *element(int *row, int i) { return row + i; }
static void put(int *p, int v) { *p = v; } // +propagate

APART int through_helper(int *restrict p, int *q) {
	int before = *q;
	put(p, 3); // +inline
	return before + *q; // +loads
}

APART int based_through_helper(int *restrict p, int i) {
	int before = *p;
	*element(p, i) += 1; // +inline
	return before + *p; // -loads
}

APART int based_through_memory(int *restrict p) {
	int before = *p;
	kept = p;
	*kept += 1;
	return before + *p; // -loads
}

APART int based_on_one_path(int *restrict p, int *q, int c) {
	int before = *p;
	*(c ? p : q) += 1;
	return before + *p; // -loads
}

APART int copied_in_the_block(int *restrict p, int back) {
	int *restrict next = p + 1, *restrict same = next - back;
	int before = *same;
	*p += 1;
	return *same - before; // -loads
}

APART int after_the_block(int *p, int *q) {
	int before = *q;
	{
		int *restrict own = p;
		*own += 1;
	}
	return before + *q; // -loads
}

APART void for_each_row(int *rows, int *scales, int n) { // +simplify
	for (int y = 0; y < n; y++) { // +rotate
		int *restrict row = rows + 4 * y;
		for (int x = 0; x < n; x++) // +rotate +widen
			row[x] += scales[4 * y]; // +hoist
	}
}

// Each call is a block of its own, so one may write what the next reads.
static void step(int *restrict to, int *restrict from) { *to = *from + 1; } // +loads +stores

APART void called_in_loop(int *p, int n) { // +simplify
	for (int i = 0; i < n; i++) { // +rotate
		step(p + 1, p + n - 3); // +hoist +inline
		step(p + n - 3, p + 1); // +inline
	}
}

APART void block_in_loop(int *p, int *q, int n) {
	int sum = *q;
	for (int i = 0; i < n; i++) { // +rotate
		int *restrict to = p;
		if (i & 1) *to += 1;
		else sum += *q; // -hoist -loads
	}
	cells[0] = sum;
}

static void fill(int *restrict to, const int *restrict n) {
	for (int i = 0; i < *n; i++) // +hoist +loads +rotate +widen
		to[i] = *n; // +loads
}

APART void inlined_in_loop(int *p, int *n, int rounds) {
	for (int i = 0; i < rounds; i++) { // +rotate
		fill(p, n); // +inline
		++*n; // +loads +stores
	}
}

// The store is never made, so the two may be the same.
APART void never_stored(int *restrict p, int *q, int n) { // +simplify
	cells[0] = *p;
	for (int i = 0; i < n; i++) { // +rotate +widen
		if (i > n) ++*p; // -promote +loads
		q[i] += 1;
	}
}

int main(int argc, char **argv) { // +simplify
	int *p = cells + argc, *q = p + 8 * argc, sum = 0;
	*q = 4;
	sum += parameters(p, q);
	in_loop(p, q);
	sum += through_helper(p, q);
	sum += based_through_helper(p, argc - 1);
	sum += based_through_memory(p);
	sum += based_on_one_path(p, q, argc);
	sum += after_the_block(p, p);
	for_each_row(q, q + 3, 3 * argc);
	called_in_loop(p, 5 * argc);
	inlined_in_loop(q + 1, q, 3 * argc);
	block_in_loop(p, p, 4 * argc);
	sum += copied_in_the_block(cells + 40, argc) - 3;
	never_stored(p, p, 4 * argc);
	for (int i = 0; i < 32; i++) sum += cells[i] * i; // +rotate +widen
	return sum != 656;
}
