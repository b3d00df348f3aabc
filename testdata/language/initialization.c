/* ccgo names these functions in Go initializers, where Go allows no cycle. */
#include "../soundness/check.h"

typedef int Fn(void);
static int dispatch(void);
static union { long number; Fn *call; } table[] = {{.call = dispatch}};
static Fn *hook;
static int one = 1, *cell = &one;

static int dispatch(void) { return hook() + *cell; }
static int is_listed(void) { return table[*cell - 1].call != 0; }

int main(void) {
	hook = is_listed;
	CHECK(table[0].call(), 2);
}
