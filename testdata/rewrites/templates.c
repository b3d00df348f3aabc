// flags: -pta-off=inline,unroll,version,specialize
static int twice(int x) { return 2 * x; } // +simplify
static int thrice(int x) { return 3 * x; } // +simplify

static int total(const int *cells, int n, int skip_odd, int (*weigh)(int)) { // +simplify
	int sum = 0;
	for (int i = 0; i < n; i++) // +rotate +widen
		if (!skip_odd || i % 2 == 0) sum += weigh(cells[i]); // +devirtualize
	return sum;
}

static int shifted(const int *cells, int n, int by) { // +simplify
	int sum = 0;
	for (int i = 0; i < n; i++) sum += cells[i] + by; // +rotate +widen +peel
	return sum;
}

int main(int argc, char **argv) { // +simplify
	int cells[] = {1, 2, 3, 4}, n = 3 + argc;
	int all = total(cells, n, 0, twice); // +templates
	int even = total(cells, n, 1, thrice); // +templates
	int any = total(cells, n, argc, argc ? twice : thrice); // -templates
	int plain = shifted(cells, n, 1) + shifted(cells, n, 2); // -templates
	int few = shifted(cells, 2, argc); // +templates
	int many = argc > 5 ? shifted(cells, 100, argc) : 0; // -templates
	return few != 5 || many != 0 || all != 20 || even != 12 || any != 8 || plain != 32;
}
