package pass

import (
	"fmt"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
)

// chain returns the functions f1 to fN. link is a format for one, with its number and that of the one before.
func chain(link string, length int) string {
	var text strings.Builder
	for i := 1; i <= length; i++ {
		fmt.Fprintf(&text, link+"\n", i, i-1)
	}
	return text.String()
}

// A walk that follows every path through these calls never ends.
func TestLongChainsOfCalls(t *testing.T) {
	const length = 22
	const params = "(int *r, int *a, int *b, int *c, int *d, int k)"
	sources := map[string]string{
		"inline": `static inline int f0` + params + `{ *r = 1; *a = k; return *r; }` +
			chain(`static inline int f%d`+params+`{ int *p = k ? a : k ? b : k ? c : d; return f%d(r, p, p, p, p, k); }`, length) +
			`int top(int *restrict r, int *p, int k) { return f22(r, p, p, p, p, k); }`,
		"specialize": `__attribute__((noinline)) static void f0(int *to, int *step) { for (int i = 0; i < 99; i++) to[i] += *step; }` +
			chain(`__attribute__((noinline)) static void f%d(int *to, int *step) { f%d(to, step); f%[2]d(to, step); f%[2]d(to, step); }`, length) +
			`int a[99], b; int main(void) { f22(a, &b); f22(a, a); return a[1]; }`,
	}
	for pass, source := range sources {
		_, stats := analyzed(t, ctest.Write(t, "chain.c", source))
		if stats.Rewrites.ByPass[pass] < length {
			t.Errorf("%s made only %d rewrites", pass, stats.Rewrites.ByPass[pass])
		}
	}
}
