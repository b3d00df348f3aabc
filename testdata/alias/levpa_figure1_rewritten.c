// Figure 1 of the LevPA paper, with reads and writes of c around the first call. Other code knows of c.
int obj, t, **volatile known;

void foo(int **p, int **q) {
	int *tmp = *q;
	*p = tmp;
	tmp = &obj;
	*q = tmp;
}

int main(void) {
	int **x, **y;
	int *a, *b = &t, *c, *d = &t, *e = &t;
	x = &a; y = &b;
	known = &c; c = &obj;
	foo(x, y);
	int sum = 5 + *c;
	*b = sum;
	if (t) { x = &c; y = &e; }
	else { x = &d; y = &d; }
	c = &t;
	foo(x, y);
	*e = 10;
	return *c;
}
