#include "ledger.h"

double sum(int count, ...) {
	__builtin_va_list list;
	double total = 0;
	__builtin_va_start(list, count);
	while (count--) {
		int weight = __builtin_va_arg(list, int);
		total += weight * __builtin_va_arg(list, double);
	}
	__builtin_va_end(list);
	return total;
}

int scaled(amount, factor) char amount; long factor; { return amount * factor * SCALE; }
