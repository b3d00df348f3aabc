#include "shared.h"
int either(void);
int by_header(int n) { return tripled(n + 1); }
int fallback(void) { return either(); }
__attribute__((weak)) int hook(void) { return 30; }
int (*address)(int) = tripled;
