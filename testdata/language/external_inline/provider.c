#include "shared.h"
extern inline int tripled(int);
int setting = 2;
extern inline int either(void) { return 5; }
int hook(void) { return 20; }
int aliased(void) __attribute__((alias("hook")));
