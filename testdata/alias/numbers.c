void NOALIAS(void *, void *), MAYALIAS(void *, void *), show(long);
int *outside(void);

typedef union { int *pointer; long number; char bytes[sizeof(long)]; } value;
int tested, summed, copied, shown, indexed, hashed, spelled, keyed, hooked, passed, returned;
long total;
char digits[256];
int *buckets[1024];
unsigned long size = 1024;
int **bucket(void *p) { return &buckets[((unsigned long)p >> 4) % size]; }

long number(value *v) { return v->number; }
int is_odd(long n) { return n & 1; }
void put(value *v, long n) { v->number = n; }
long get(value *v) { return v->number; }
long by_hook(value *v) { return v->number; }
long (*hook)(value *) = by_hook;

int main(void) {
	value a = {&tested}, b = {&summed}, c = {&copied}, d, e = {&shown}, f = {&indexed}, g = {&hooked}, m = {&hashed}, n = {&spelled};
	if (is_odd(number(&a))) total += b.number;
	for (unsigned i = 0; i < sizeof d; i++) d.bytes[i] = c.bytes[i];
	show(e.number + 1);
	show(digits[f.number]);
	if (digits[m.number & 255]) total++;
	show(digits[n.number & 255]);
	if (!*bucket(&keyed)) *bucket(&keyed) = &tested;
	show(hook(&g));

	value h = {&passed}, i = {&returned}, j, k;
	put(&j, h.number + 1);
	k.number = get(&i);

	int *unknown = outside();
	NOALIAS(unknown, &passed);
	NOALIAS(unknown, &returned);
	MAYALIAS(j.pointer, &passed);
	MAYALIAS(k.pointer, &returned);
	NOALIAS(unknown, &tested);
	NOALIAS(unknown, &summed);
	NOALIAS(unknown, &copied);
	MAYALIAS(d.pointer, &copied);
	MAYALIAS(unknown, &shown);
	MAYALIAS(unknown, &indexed);
	MAYALIAS(unknown, &hooked);
	NOALIAS(unknown, &hashed);
	MAYALIAS(unknown, &spelled);
	NOALIAS(unknown, &keyed);
}
