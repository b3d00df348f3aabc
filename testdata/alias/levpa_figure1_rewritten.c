// Figure 1 of the LevPA paper, with reads and writes of c around the first call.
int obj, t;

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
	c = &obj;
	foo(x, y);
	*b = 5 + *c;
	if (t) { x = &c; y = &e; }
	else { x = &d; y = &d; }
	c = &t;
	foo(x, y);
	*e = 10;
	return *c;
}
