#include <stddef.h>

unsigned sum(const unsigned char *data, size_t size);

/* This one needs its C thread. */
unsigned checked_sum(const unsigned char *data, size_t size);
