void *malloc(unsigned long);
int a, b;
static int *fresh(void) { return malloc(sizeof(int)); }
static int use(int *p, int *q) {
	*p = 1;
	*q = 2;
	return *p;
}
int main(void) {
	int *x = fresh(), *y = fresh();
	*x = 1, *y = 2;
	return use(&a, &b) + use(&b, &a) + use(x, y) + *x - 4;
}
#ifdef REPLACED
int replaced(void) { return 0; }
#endif
#ifdef ESCAPES
void unknown(int *);
int escapes(void) { int n = 0; unknown(&n); return n; }
#endif
