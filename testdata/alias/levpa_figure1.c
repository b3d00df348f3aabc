int obj, t;
void MUSTALIAS(void *, void *), NOALIAS(void *, void *), MAYALIAS(void *, void *);

void foo(int **p, int **q) {
	int *tmp = *q;
	*p = tmp;
	tmp = &obj;
	*q = tmp;
}

int main(void) {
	int **x, **y;
	int *a, *b, *c, *d, *e;
	x = &a; y = &b;
	foo(x, y);
	MUSTALIAS(b, &obj);
	*b = 5;
	if (t) { x = &c; y = &e; }
	else { x = &d; y = &d; }
	c = &t;
	foo(x, y);
	NOALIAS(c, &obj);
	MAYALIAS(e, &obj);
	*e = 10;
}
