// Every expectation here holds, under passes that copy loops or take them apart.
void opaque(int);

void bulk(char *to, const char *from, int n) {
	for (int i = 0; i < n; i++) // levcc: loop stays // +bulk +rotate
		to[i] = from[i]; // levcc: load stays, store stays
}

int unrolled(const int *p, int n) {
	int sum = 0;
	while (n-- > 0) // levcc: loop stays // +unroll
		sum += *p++; // levcc: load stays
	return sum;
}

void peeled_inside(int *p, int n) {
	for (int i = 0; i < n; i++) // levcc: loop stays
		for (int j = 0; j < 3; j++) // levcc: loop goes
			p[3 * i + j] = i; // levcc: store stays
}

void nested_on_one_line(int *p, int n) {
	for (int i = 0; i < n; i++) for (int j = 0; j < 3; j++) p[3 * i + j] = i; // levcc: 1 loop goes, 1 loop stays
}

// Its test stays, on the cycle of the caller's loop.
static inline void at_most_once(int n, int again) {
	while (n > 0) { // levcc: loop goes
		opaque(n--);
		if (!again)
			break;
	}
}
void test_in_outer_loop(int n) {
	for (int i = 0; i < n; i++) // levcc: loop stays
		at_most_once(i & 3, 0);
}

static void until(int go_on) {
	while (go_on) // levcc: loop stays
		opaque(0);
}
void loses_its_test(void) { until(1); }

void without_test(int *p) {
	for (;;) { // levcc: loop stays
		opaque(1);
		if (*p)
			break;
	}
	do {
		opaque(2);
	} while (*p); // levcc: loop stays
	for (;;); // levcc: loop stays
}
