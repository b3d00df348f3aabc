#include "sum.h"

#include <errno.h>

unsigned sum(const unsigned char *data, size_t size) {
	unsigned total = 0;
	for (size_t i = 0; i < size; i++)
		total += data[i];
	return total;
}

unsigned checked_sum(const unsigned char *data, size_t size) {
	if (!data)
		errno = EINVAL;
	return sum(data, size);
}
