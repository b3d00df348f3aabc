// A threaded interpreter: each handler ends in a call of the next.
#include <stdio.h>

typedef union Word Word;
typedef long (*Handler)(const Word *pc, long *slots, long top);
union Word {
	Handler handler;
	long number;
};

#define HANDLER(name) static long name(const Word *pc, long *slots, long top)
#define NEXT(operands) return pc[operands].handler(pc + operands + 1, slots, top)

HANDLER(get) { top = slots[pc->number]; NEXT(1); }
HANDLER(set) { slots[pc->number] = top; NEXT(1); }
HANDLER(add) { top += slots[pc->number]; NEXT(1); }
HANDLER(mix) { top ^= slots[pc->number]; NEXT(1); }
HANDLER(plus) { top += pc->number; NEXT(1); }
HANDLER(times) { top *= pc->number; NEXT(1); }
HANDLER(mask) { top &= pc->number; NEXT(1); }
HANDLER(shift) { top >>= pc->number; NEXT(1); }
HANDLER(skip_if_odd) {
	if (top & 1) NEXT(3);
	NEXT(1);
}
HANDLER(stop) { return top; }

int main(void) {
	static const Word code[] = {
		{get}, {.number = 0}, {times}, {.number = 1103515245}, {plus}, {.number = 12345}, {mask}, {.number = 0x7fffffff}, {set}, {.number = 0},
		{shift}, {.number = 0}, {skip_if_odd}, {.number = 0}, {plus}, {.number = 7}, {add}, {.number = 1}, {mix}, {.number = 0},
		{mask}, {.number = 0xffffff}, {set}, {.number = 1}, {stop},
	};
	long slots[2] = {1, 0}, sum = 0;
	for (int i = 0; i < 10000000; i++) sum += code[0].handler(code + 1, slots, 0);
	printf("%ld\n", sum);
	return 0;
}
