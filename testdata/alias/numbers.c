void NOALIAS(void *, void *), MAYALIAS(void *, void *), show(long);
int *outside(void);

typedef union { int *pointer; long number; char bytes[sizeof(long)]; } value;
int tested, summed, copied, shown, indexed, hooked;
long total;
char digits[256];

long number(value *v) { return v->number; }
int is_odd(long n) { return n & 1; }
long by_hook(value *v) { return v->number; }
long (*hook)(value *) = by_hook;

int main(void) {
	value a = {&tested}, b = {&summed}, c = {&copied}, d, e = {&shown}, f = {&indexed}, g = {&hooked};
	if (is_odd(number(&a))) total += b.number;
	for (unsigned i = 0; i < sizeof d; i++) d.bytes[i] = c.bytes[i];
	show(e.number + 1);
	show(digits[f.number & 255]);
	show(hook(&g));

	int *unknown = outside();
	NOALIAS(unknown, &tested);
	NOALIAS(unknown, &summed);
	NOALIAS(unknown, &copied);
	MAYALIAS(d.pointer, &copied);
	MAYALIAS(unknown, &shown);
	MAYALIAS(unknown, &indexed);
	MAYALIAS(unknown, &hooked);
}
