package induction_test

import (
	"math"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
)

// body returns the IR of a function with these statements.
func body(t *testing.T, statements string) *ir.Func {
	t.Helper()
	f := ctest.Source(t, "void f(int n, unsigned u, unsigned char c, char *p, long *a) { int i; "+statements+" }").Funcs[0]
	f.Tidy()
	return f
}

// outerLoop returns the analysis of f's outermost loop.
func outerLoop(f *ir.Func) *induction.Loop {
	dom := f.Dominators()
	loops := dom.FindLoops().Loops
	return induction.In(loops[len(loops)-1], dom)
}

func firstStore(t *testing.T, f *ir.Func) *ir.Value {
	t.Helper()
	for v := range f.Values() {
		if v.Op == ir.OpStore {
			return v
		}
	}
	t.Fatal("no store")
	return nil
}

func TestCounters(t *testing.T) {
	for _, c := range []struct {
		loop string
		// A step of 0 means no counter, and 0 trips no constant count.
		step  int64
		trips int
	}{
		{"for (i = 0; i < 5; i++) *p = 0;", 1, 6},
		{"i = 0; do *p = 0; while (++i < 5);", 1, 5},
		{"for (i = 9; 0 <= i; i -= 3) *p = 0;", -3, 5},
		{"while (u--) *p = 0;", -1, 0},
		{"for (long *q = a; q != a + 1000; q++) *q = 0;", 0, 0},
		{"for (long *q = a; q != (long *)p; q++) *q = 0;", 8, 0},
		{"for (i = 0; i != 5; i += 2) *p = 0;", 2, 0},
		{"for (i = 0; i > n; i++) *p = 0;", 0, 0},
		{"for (i = 0; i < *p; i++) *p = 0;", 0, 0},
		{"for (i = 0; i < 5; i += n) *p = 0;", 0, 0},
		{"for (i = 0;; i++) if (*p && i > 5) break;", 0, 0},
	} {
		loop := outerLoop(body(t, c.loop))
		counter, ok := loop.Counter()
		step, trips := int64(0), 0
		if ok {
			step = counter.Step
			trips, _ = loop.Trips(counter, 100)
		}
		if step != c.step || trips != c.trips {
			t.Errorf("%s: step %d and %d trips, want %d and %d", c.loop, step, trips, c.step, c.trips)
		}
	}
}

func TestEvolutions(t *testing.T) {
	for place, want := range map[string]induction.Evolution{
		"*a":           {Linear: true, Constant: true},
		"a[i]":         {Linear: true, Constant: true, Stride: 8, Extensions: 1},
		"a[n - 2 * i]": {Linear: true, Constant: true, Stride: -16, Extensions: 1},
		"a[i << 2]":    {Linear: true, Constant: true, Stride: 32, Extensions: 1},
		"(p + i)[i]":   {Linear: true, Constant: true, Stride: 2, Extensions: 2},
		"a[i * n]":     {Linear: true, Extensions: 1},
		"a[i * i]":     {},
		"a[(char)i]":   {},
		"a[i & 7]":     {},
		"a[p[i]]":      {},
	} {
		f := body(t, "for (i = 0; i < n; i++) "+place+" = 0;")
		got := outerLoop(f).Evolution(firstStore(t, f).Args[0])
		if got != want {
			t.Errorf("%s: %+v, want %+v", place, got, want)
		}
	}
}

func TestRanges(t *testing.T) {
	for expression, want := range map[string]induction.Range{
		"c":              {Low: 0, High: 255},
		"n & 15":         {Low: 0, High: 15},
		"n & c":          {Low: 0, High: 255},
		"u % 10":         {Low: 0, High: 9},
		"n % 10":         {Low: math.MinInt32, High: math.MaxInt32},
		"n & -16":        {Low: math.MinInt32, High: math.MaxInt32},
		"(signed char)c": {Low: -128, High: 127},
		"u":              {Low: 0, High: math.MaxUint32},
	} {
		got := induction.RangeOf(firstStore(t, body(t, "*a = "+expression+";")).Args[1])
		if got != want {
			t.Errorf("%s: %+v, want %+v", expression, got, want)
		}
	}
}

func TestBoundsRuleOutWrapping(t *testing.T) {
	for loop, bounded := range map[string]bool{
		"for (i = 0; i < n; i++) *p = 0;":      true,
		"for (i = n; i > 0; i--) *p = 0;":      true,
		"for (i = 0; i <= c; i += 2) *p = 0;":  true,
		"for (i = 0; i <= n; i++) *p = 0;":     false,
		"for (i = 0; i < n; i += 2) *p = 0;":   false,
		"for (i = 0; i != n; i++) *p = 0;":     false,
		"i = n; do *p = 0; while (++i < 100);": false,
	} {
		l := outerLoop(body(t, loop))
		variable, ok := l.Variable(l.Header.Phis[0])
		if !ok {
			t.Fatalf("%s: no induction variable", loop)
		}
		if _, got := l.Bounds(variable); got != bounded {
			t.Errorf("%s: bounded is %t", loop, got)
		}
	}
}
