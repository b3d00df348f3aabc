#ifndef INLINED_H
#define INLINED_H
static inline int twice(int n) { return 2 * n; }
#endif
