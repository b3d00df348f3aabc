/* One unit makes the inline definition an external one, and the others use it. A weak variable gives way. */
#include "../../soundness/check.h"
int tripled(int), by_header(int), fallback(void);
__attribute__((weak)) int setting = 1;
inline int either(void) { return 5; }
int main(int argc, char **argv) { CHECK(tripled(argc) + by_header(argc) + setting + fallback(), 3 + 6 + 2 + 5); }
