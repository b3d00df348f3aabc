// flags: -pta-off=inline,scalars,hoist,promote,constants,unroll,stores
int a, b, c, d, e, f, *current;

// Flow: current has left a by the time of the call.
void write_current(void) { *current = 2; }

int flow(void) {
	current = &a;
	current = &b;
	a = 1;
	write_current();
	return a; // +loads !basic !steens !andersen !quda
}

// Context: each call returns its own argument.
int *same(int *p) { return p; }

int context(void) {
	int *p = same(&c), *q = same(&d);
	*p = 1;
	*q = 2;
	return *p; // +loads !basic !steens !andersen !sfs
}

// Condition: p and q have the same targets, but never in the same call.
int condition(int *p, int *q) {
	*p = 1;
	*q = 2;
	return *p; // +loads !basic !steens !andersen !sfs !quda
}

int no_condition(int *p, int *q) {
	*p = 1;
	*q = 2;
	return *p; // -loads
}

int main(void) {
	int sum = flow();
	sum += context();
	sum += condition(&e, &f);
	sum += condition(&f, &e);
	sum += no_condition(&e, &f);
	sum += no_condition(&f, &f);
	return sum != 7;
}
