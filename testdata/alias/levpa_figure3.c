int a, b, flip, *p, *q, *r, *s, *t;

void g1(void) { if (flip) p = q = r = &b; }
void g2(void) { if (flip) s = r; }
void g3(void) { if (flip) s = t = &a; }
void g4(void) { t = &b; }

void f(void) {
	p = &a;
	g1();
	g2();
	g3();
	g4();
}

int main(void) { f(); return *p + *q + *s + *t; }
