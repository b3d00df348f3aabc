package pass

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

func TestOwnAllocatorsAreSites(t *testing.T) {
	if got, _ := answers("../testdata/alias/allocators.c"); got != "no no may no no no no" {
		t.Error(got)
	}
}

func TestOnlyCompanyMakesVolatileSynchronize(t *testing.T) {
	const source = `#include <signal.h>
		#include <time.h>
		volatile int flag; int data; void handle(int n) { data = flag = n; }
		int main(void) { START; data = 1; flag = 2; clock();
			return data; }`
	for start, want := range map[string]bool{"atexit((void *)handle)": true, "signal(2, handle)": false} {
		if got := rewritten(t, "-DSTART="+start, ctest.Write(t, "test.c", "#include <stdlib.h>\n"+source))["6 loads"]; got != want {
			t.Errorf("after %s the load is removed: %t", start, got)
		}
	}
}

func TestLossesNameTheirLines(t *testing.T) {
	_, stats := analyzed(t, ctest.Write(t, "test.c", `void keep(void *);
		int a, b, c, *both[] = {&a, &b}; struct { int n, *p; char name[8]; } s = {0, &c};
		int main(int n, char **v) { keep(both);
			char *at = s.name; s.n = 1;
			return at[n] + (s.n = -(long)&n) + *(char *)-(long)&n; }`))
	wantAll(t, fmt.Sprint(stats.Rows()), "test.c:3: 3, such as both: a pointer is passed to keep", "compile its source", "test.c:5: 1, such as n: a pointer is converted",
		"test.c:5: 1, such as s: an index may take", "member-bounds")
	if first := stats.Pointers.Losses[0]; first.Objects != 3 || first.Effect != "escape" {
		t.Errorf("the worst loss is %+v", first)
	}
}

func TestStrictAliasingPartsMinigzip(t *testing.T) {
	c := ctest.Must(corpus.Open(t.TempDir()))
	_, stats := analyzed(t, append(c.Zlib().Sources, "-pta-assume=strict-aliasing")...)
	if p := stats.Pointers; p.Unknown > p.Dereferences/50 || p.MeanSetSize > 1.5 {
		t.Errorf("%+v", p)
	}
}

func TestVerifyChecksTypes(t *testing.T) {
	const obeys = "../testdata/rewrites/types.c"
	breaks := ctest.Write(t, "test.c", `float real;
		int bits(void *p) { return *(int *)p; }
		int main(void) { real = 1; return !bits(&real); }`)
	programs, messages := ctest.Must(batch.New(t.TempDir())), map[string]string{}
	for _, c := range []struct{ file, flag, message string }{
		{obeys, "-pta=levpa", ""},
		{obeys, "-pta-verify", ""},
		{breaks, "-pta-verify", "test.c:2: pta-verify: this reads what was stored as another type"},
	} {
		messages[ctest.Must(programs.Add([]byte("\n"+compiled(t, "-pta-assume=strict-aliasing", c.flag, c.file))))] = c.message
	}
	ctest.Must(programs.Build())
	for name, message := range messages {
		if got := ctest.Must(programs.Run(name, time.Minute)); (got.Status == 0) != (message == "") || !strings.Contains(got.Stderr, message) {
			t.Errorf("want %q, got %+v", message, got)
		}
	}
}

func TestQUDAClonesOnlyWhatCanHelp(t *testing.T) {
	const wrappers = `#include <stdlib.h>
		int *inner(void) { return malloc(4); }
		int *outer(void) { return inner(); }
		int *other(void) { return malloc(4); }
		int *kept[3];
		__attribute__((noinline)) int pair(int *p, int *q) { *p = 1; *q = 2; return *p; }
		int main(int n, char **v) { kept[0] = other(), kept[1] = other();`
	for name, c := range map[string]struct {
		body           string
		copies, clones int
		disproved      bool
	}{
		"apart":       {"return pair(outer(), outer()); }", 2, 2, true},
		"one block":   {"int *p = outer(); kept[2] = outer(); return pair(p, n ? p : 0); }", 2, 0, false},
		"one global":  {"return pair(n ? outer() : &n, n > 1 ? outer() : &n); }", 0, 0, false},
		"never asked": {"return outer() == outer(); }", 0, 0, false},
	} {
		_, stats := analyzed(t, ctest.Write(t, "test.c", wrappers+c.body))
		disproved := 0
		for _, round := range stats.Heap.Rounds {
			disproved += round.Disproved
		}
		// The two wrappers take a copy each, and other none.
		if h := stats.Heap; h.Copies != c.copies || h.Clones != c.clones || disproved > 0 != c.disproved {
			t.Errorf("%s: %+v", name, h)
		}
	}
}

func TestAllocatorInCycleIsCloned(t *testing.T) {
	source := ctest.Write(t, "test.c", `#include <stdlib.h>
		void NOALIAS(void *, void *), collect(void), *log_line;
		void *allocate(size_t n) { void *p = malloc(n); if (!p) { collect(); p = malloc(n); } return p; }
		void collect(void) { free(log_line); log_line = allocate(80); }
		int main(void) { NOALIAS(allocate(4), allocate(4)); }`)
	if got, _ := answers(source); got != "no" {
		t.Error(got)
	}
}

func TestNumbersCarryTargets(t *testing.T) {
	for _, mode := range []string{"andersen", "sfs", "levpa"} {
		if got, _ := answers("-pta="+mode, "../testdata/alias/numbers.c"); got != "no no may may no no no may may may may no may no" {
			t.Errorf("%s: %s", mode, got)
		}
	}
}

func TestPartsOfObjectsStayApart(t *testing.T) {
	for _, mode := range []string{"andersen", "sfs", "levpa"} {
		for file, want := range map[string]string{"escaping_members.c": "no no no no may may may", "copied_ranges.c": "no must no must no must no"} {
			if got, _ := answers("-pta="+mode, "../testdata/alias/"+file); got != want {
				t.Errorf("%s under %s: %s", file, mode, got)
			}
		}
	}
}

func TestOnlyBlocksForTheCallerAreCloned(t *testing.T) {
	for body, want := range map[string]int{
		"return malloc(4);": 1, "*out = malloc(4); return 0;": 1, "kept = malloc(4); return 0;": 0, "int *p = malloc(4); free(p); return 0;": 0,
	} {
		_, stats := analyzed(t, "-pta-heap=full", "-pta-off=inline", ctest.Write(t, "test.c", `#include <stdlib.h>
			int *kept, *a, *b; int *get(int **out) { `+body+` } int main(void) { return get(&a) == get(&b); }`))
		if stats.Heap.Copies != want {
			t.Errorf("%s: %d copies", body, stats.Heap.Copies)
		}
	}
}

func TestNumbersModelsAndRangesKeepObjectsPrivate(t *testing.T) {
	for _, mode := range []string{"andersen", "sfs", "levpa"} {
		if got, _ := answers("-pta="+mode, "../testdata/alias/private.c"); got != "no no no may no no no may no no no" {
			t.Errorf("%s: %s", mode, got)
		}
	}
}

func TestSubscriptsStayBehindTheTestsThatBoundThem(t *testing.T) {
	task, _ := newTask("-pta-off=inline,propagate", ctest.Write(t, "test.c", `struct { int cells[4], after; } s; int plain[4];
		void tested(int *p, unsigned i) { if (i < 4) p[i] = 1; }
		void masked(int *p, unsigned i) { p[i & 3] = 1; }
		void whole(int *p, unsigned i) { if (i < 4) p[i] = 1; }
		int main(int argc, char **argv) { tested(s.cells, argc); masked(s.cells, argc); whole(plain, argc); return s.after; }`))
	var program *ir.Program
	task.tamper = func(r *pta.Result) {
		program = r.IR
		for name, want := range map[string]bool{"tested": false, "masked": true, "whole": true} {
			for v := range ctest.Func(program, name).Values() {
				if v.Op == ir.OpIndex && v.CannotTrap() != want {
					t.Errorf("the subscript in %s may run early: %t", name, !want)
				}
			}
		}
	}
	if err := task.Analyze(); err != nil || program == nil {
		t.Fatal("no analysis: ", err)
	}
}

func TestDistancesPassThroughDispatchers(t *testing.T) {
	var functions, table, calls strings.Builder
	for i := range pta.Many {
		fmt.Fprintf(&functions, "static long f%d(long n) { return n; }\n", i)
		fmt.Fprintf(&table, "f%d, ", i)
		calls.WriteString("distance = table[argc](distance);\n")
	}
	source := ctest.Write(t, "test.c", functions.String()+"static long (*table[])(long) = {"+table.String()+`};
		void MAYALIAS(void *, void *), NOALIAS(void *, void *);
		char a, b, c;
		int main(int argc, char **argv) {
			long distance = &b - &a;`+calls.String()+`
			MAYALIAS(&a + distance, &b);
			NOALIAS(&a + distance, &c);
		}`)
	if got, _ := answers(source); got != "may no" {
		t.Error(got)
	}
}
