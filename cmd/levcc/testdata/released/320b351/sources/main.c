#include "ledger.h"

static struct entry first = {'d', 1, 2000, -3, 9};

int main(void) {
	struct header h = {'h', 5, 50};
	int total = post(&first, &h);
	printf("%s %d count %d owner %d posted %ld\n", names[1 + first.urgent], total, first.count, first.owner, (long)posted);
	printf("entry %d %d\n", (int)sizeof first, (int)__builtin_offsetof(struct entry, owner));
	printf("header %d %d\n", (int)sizeof h, (int)__builtin_offsetof(struct header, length));
	next_ticket();
	printf("ticket %d sum %g scaled %d\n", next_ticket(), sum(2, 2, 1.5, 3, 0.25), scaled(3, 4L));
	return 0;
}
