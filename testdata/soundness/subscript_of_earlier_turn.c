// A store to a[i] is read as a[i - 1] in a later turn, when i has moved on.
#include <stdlib.h>
#include <string.h>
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

// The store is a callee's, and the next turn clears or reads another element.
struct slot { int count, cells[4], last; };
KEEP static void fill(struct slot *s, int k) { s->cells[k] = 7; }
KEEP static void spill(struct slot *s, int k) { s->cells[k] = 7; }

KEEP int cleared_then_filled(int one) {
	struct slot *slots = malloc(8 * sizeof *slots);
	for (int i = 0;; i++) {
		struct slot *s = &slots[i];
		memset(s, 0, sizeof *s);
		if (i == one + 2) break;
		fill(s, one + (i & 1));
	}
	int sum = slots[0].cells[1] + slots[1].cells[2];
	free(slots);
	return sum;
}

KEEP int overlapping_slots(int one) {
	int *cells = calloc(32, sizeof *cells), sum = 0;
	for (int i = 0; i < one + 3; i++) {
		struct slot *s = (struct slot *)&cells[i];
		sum += s->count;
		spill(s, one - 1);
	}
	return sum;
}

int main(int argc, char **argv) {
	int cells[6] = {1, 9, 9, 9, 9, 9};
	if (cleared_then_filled(argc) != 14 || overlapping_slots(argc) != 21) return 2;
	return !balanced("([[]()])") || balanced("([)]") || running_sum(cells, 6) != 16 || delayed(5) != 31;
}
