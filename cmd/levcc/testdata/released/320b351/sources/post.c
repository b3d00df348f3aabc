#include "ledger.h"

static int credit = 100, debit[2] = {7, 8};
const char *const names[3] = {"none", "credit", "debit"};
int *const totals[2] = {&credit, debit + 1};
_Atomic long posted = 1L << 40;

int next_ticket(void) {
	static int ticket = 40;
	return ++ticket;
}

/* Adds the entry to its total. */
int post(struct entry *e, const struct header *h) {
	posted += h->length;
	e->count += h->kind;
	return *totals[e->urgent] += e->change;
}
