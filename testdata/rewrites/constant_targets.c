// flags: -pta-off=inline,propagate,specialize
/* Nothing writes a const variable or a string literal, even where it has escaped. */
#include <stdint.h>
#include "../soundness/check.h"

static const char table[] = {1, 2};
static char changing[] = {3, 4}, other;
static volatile uintptr_t hidden;

static int of_constants(const char *p, char *unknown) { // +simplify
	int n = *p;
	*unknown = 5;
	return n + *p; // +loads !basic
}

static int of_either(const char *p, char *unknown) {
	int n = *p;
	*unknown = 5;
	return n + *p; // -loads
}

static char *disguised(const char *p) {
	hidden = (uintptr_t)p;
	return (char *)hidden;
}

int main(void) {
	const char *text = "\7";
	disguised(table);
	disguised(text);
	CHECK(of_constants(table, disguised(&other)) + of_constants(text, disguised(&other)), 16);
	CHECK(of_either(table, disguised(&other)) + of_either(changing, disguised(changing)), 10);
}
