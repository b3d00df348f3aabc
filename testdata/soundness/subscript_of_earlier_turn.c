// A store to a[i] is read as a[i - 1] in a later turn, when i has moved on.
#define KEEP __attribute__((noinline))

KEEP int balanced(const char *text) {
	char open[16];
	unsigned long depth = 0;
	for (; *text; text++) {
		if (*text == '(' || *text == '[')
			open[depth++] = *text;
		else if (open[--depth] != (*text == ')' ? '(' : '['))
			return 0;
	}
	return depth == 0;
}

KEEP int running_sum(int *cells, int n) {
	int seen = 0;
	for (int i = 1; i < n; i++) {
		seen += cells[i - 1];
		cells[i] = seen;
		cells[i - 1] = 0;
	}
	cells[n - 1] = 0;
	return seen;
}

KEEP int delayed(int n) {
	int line[20] = {1}, sum = 0;
	for (int i = 0; i < n; i++) {
		sum += line[i];
		line[i + 1] = sum + 1;
	}
	return sum;
}

int main(void) {
	int cells[6] = {1, 9, 9, 9, 9, 9};
	return !balanced("([[]()])") || balanced("([)]") || running_sum(cells, 6) != 16 || delayed(5) != 31;
}
