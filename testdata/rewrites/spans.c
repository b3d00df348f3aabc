// flags: -pta-off=inline,propagate
// Searches for the characters of a set.
#include <stdio.h>
#include <string.h>

size_t digits(const char *s) { return strspn(s, "-0123456789"); } // +classes +simplify
size_t word(const char *s) { return strcspn(s, " \t\377"); } // +classes +simplify
char *mark(const char *s) { return strpbrk(s, ".x\0y"); } // +classes +simplify
size_t line(const char *s) { return strcspn(s, "\n"); } // -classes
size_t any(const char *s, const char *set) { return strspn(s, set); } // -classes

int main(void) { // +simplify
	static const char *const texts[] = {"", "-12.5", "y y.", "\376\377x", "77", "a\nb\t"};
	for (int i = 0; i < 6; i++) { // +rotate +widen
		const char *s = texts[i], *found = mark(s);
		printf("%zu %zu %d %zu %zu\n", digits(s), word(s), found ? (int)(found - s) : -1, line(s), any(s, texts[4])); // +shortcuts
	}
}
