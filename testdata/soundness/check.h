#include <stdio.h>
#include <stdlib.h>

#define CHECK(value, expected) do { long got = (value); \
	if (got != (expected)) { printf("line %d: got %ld\n", __LINE__, got); exit(1); } } while (0)
#define HOLDS(condition) CHECK(!!(condition), 1)
