#include <stdio.h>
#include <stdlib.h>

struct entry { int amount; struct entry *next; };

int total, errors;
static struct entry *latest;

static void add(int *counter, int amount) { *counter += amount; }

void complain(void) { add(&errors, 1); }

void book(struct entry *e, int amount) {
	e->amount = 0;
	e->next = latest;
	e->amount = amount;
	latest = e;
	add(&total, e->amount);
}

static struct entry *fresh(void) { return malloc(sizeof(struct entry)); }

int main(int argc, char **argv) {
	struct entry *rent = fresh(), *food = fresh();
	book(rent, 700);
	book(food, 40 + argc);
	if (rent->amount < food->amount)
		complain();
	printf("%d %d\n", total, errors);
	return 0;
}
