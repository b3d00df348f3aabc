int update(int *p, int *q) {
	*p = 1; // levcc: store goes
	*p = 2; // levcc: store stays
	int seen = *q;
	*p = 3;
	return seen;
}
