// flags: -pta-off=inline,version
// Hot calls whose arguments are apart get a copy. The others keep the original.
typedef struct { int n, sum, *at; } Vector;

void total(Vector *v, int *into) { // +specialize !andersen +simplify
	for (int i = 0; i < v->n; i++) // +hoist +loads +rotate +unroll +widen
		*into += v->at[i]; // +promote +hoist
}

// The condition is met, or not, two calls up.
void inner(int *count, int *p, int n) { // +specialize +simplify
	for (int i = 0; i < n; i++) // +rotate +unroll +widen
		*count += p[i] & 1; // +promote
}

void outer(int *count, int *p, int n) { inner(count, p, n); } // +specialize

void always_same(int *count, int *p, int n) { // -specialize +simplify
	for (int i = 0; i < n; i++) // +rotate +unroll +widen
		*count += p[i]; // +promote
}

int recursive(int *count, int *p, int n) { // -specialize +simplify
	for (int i = 0; i < n; i++) // +rotate +unroll +widen
		*count += p[i]; // +promote
	return n ? recursive(count, p, n - 1) : 0;
}

// No context at all is not one that meets a condition.
void never_called(int *count, int *p) { // +simplify
	for (int round = 0; round < 5; round++) always_same(count, p, 9); // +rotate
}

int first[8] = {1, 2, 3, 4, 5, 6, 7, 8}, second[8] = {1, 1, 1}, sum;

int main(int argc, char **argv) { // +simplify
	Vector v = {8 * argc, 0, first}; // +stores
	for (int round = 0; round < 5; round++) { // +rotate
		total(&v, &sum);
		outer(&sum, first, 8 * argc);
		always_same(first + 1, first, 2 * argc);
		always_same(second + 1, second, 2 * argc);
		recursive(&sum, first, 2 * argc);
	}
	total(&v, first + 3);
	outer(first + 2, first, 8 * argc);
	recursive(second + 1, second, 2 * argc);
	return sum + first[2] + first[3] + second[1] != 1043;
}
