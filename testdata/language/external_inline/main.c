/* One unit makes the inline definition an external one, and the others use it. Weak definitions give way. */
#include "../../soundness/check.h"
int tripled(int), by_header(int), fallback(void);
__attribute__((weak)) int setting = 1;
/* Nothing here calls this, so every call must reach the external definition. */
inline int either(void) { return 50; }
__attribute__((weak)) int hook(void) { return 10; }
__attribute__((weak)) int aliased(void) { return 100; }
extern int (*address)(int);

int main(int argc, char **argv) {
	CHECK(tripled(argc) + by_header(argc) + setting + fallback(), 3 + 6 + 2 + 5);
	CHECK(hook() + aliased() + (address == tripled), 41);
}
