#include "shared.h"
extern inline int tripled(int);
int setting = 2;
int either(void) { return 5; }
