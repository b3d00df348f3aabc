#pragma once
#include <stddef.h>
#if __SIZEOF_POINTER__ == 8
typedef __INT64_TYPE__ time_t;
time_t time(time_t *);
double difftime(time_t, time_t);
#endif
