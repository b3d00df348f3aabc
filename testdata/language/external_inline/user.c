#include "shared.h"
int either(void);
int by_header(int n) { return tripled(n + 1); }
int fallback(void) { return either(); }
