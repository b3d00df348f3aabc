// flags: -pta-off=inline,propagate -pta-world=open
int offset;
typedef struct { int cells[40]; } Table;
__attribute__((noinline)) void use(volatile void *p) { *(volatile char *)p += *((volatile char *)p + offset); }

int next_element(int *a, long i) { // +simplify
	a[i] = 1;
	a[i + 1] = 2;
	return a[i]; // levcc: load goes // +loads
}

int narrow_subscript(int *a, int i) { // +simplify
	a[i - 1] = 1;
	a[i + 1] = 2;
	return a[i - 1]; // levcc: load goes // +loads
}

void onto_itself(Table *t) {
	*t = *t; // levcc: store goes // +stores
}

void variable_array(int n) { // +simplify
	char bytes[n];
	use(bytes);
	bytes[0] = 1; // levcc: store goes // +stores
}

void on_the_stack(int n) {
	char *bytes = __builtin_alloca(n);
	use(bytes);
	bytes[0] = 1; // levcc: store goes // +stores
}

void initializers(void) {
	int whole[2] = {1, 0}; // levcc: store stays
	use(whole);
	int *literal = (int[]){1, 2}; // +stores
	literal[0] = 3; // levcc: store stays
	use(literal);
}

int main(void) { // +simplify
	static Table t;
	onto_itself(&t); // +loads
	variable_array(2);
	on_the_stack(2);
	initializers();
	return next_element(t.cells, 1) + narrow_subscript(t.cells, 1) != 2;
}
