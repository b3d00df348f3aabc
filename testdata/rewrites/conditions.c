// flags: -pta-off=inline,promote,constants,specialize
// Rewrites that rest on the condition of a χ, or on its being a must.
int a, b, c, d, flag;
struct pair { int x, y; } one, two;

int crosswise(int *p, int *q) {
	*p = 1; // +stores !andersen
	int seen = *q;
	*p = seen + 1;
	return *q; // +loads !andersen
}

int sometimes_same(int *p, int *q) {
	*p = 1; // -stores
	int seen = *q;
	*p = seen + 1;
	return *q; // -loads
}

void set(int *p, int v) { *p = v; } // +propagate
void forward(int *p) { set(p, 3); }

int around_call(int *p, int *q) {
	int before = *q;
	forward(p);
	return before + *q; // +loads !andersen
}

void both_arms(struct pair *p, int n) { if (n) p->x = 1; else p->x = 2; }
void one_arm(struct pair *p, int n) { if (n) p->x = 1; }
int writes_then_reads(struct pair *p, int n) { p->x = n; forward(&c); flag = n; both_arms(&two, n); return p->x; } // +simplify +stores
void reads_then_writes(struct pair *p) { p->x = p->x * 2; } // +simplify

int before_calls(int n) { // +simplify
	one.x = 7; // +stores
	both_arms(&one, n);
	int sum = one.x;
	one.x = 8; // -stores
	one_arm(&one, n - 1);
	sum += one.x;
	one.x = 9; // +stores
	sum += writes_then_reads(&one, n);
	one.x = 10; // -stores
	reads_then_writes(&one);
	return sum + one.x;
}

int main(int argc, char **argv) {
	int sum = crosswise(&a, &b) + crosswise(&b, &a);
	sum += sometimes_same(&a, &b) + sometimes_same(&b, &b);
	sum += around_call(&a, &b) + around_call(&b, &a);
	sum += writes_then_reads(&two, argc);
	return sum + before_calls(argc) + flag != 47; // +loads
}
