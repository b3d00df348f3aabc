package levpa

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/randprog"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/andersen"
)

func auxiliary(program *ir.Program) *pta.Result {
	aux, _ := andersen.Solve(ctest.Constraints(program), andersen.Options{}, pta.DefaultBudget(1).Propagation)
	return aux
}

func solve(aux *pta.Result) *Analysis { return Solve(aux, Options{Budget: pta.DefaultBudget(1)}) }

// solveFully fails the test on any fallback.
func solveFully(t *testing.T, program *ir.Program) *Analysis {
	t.Helper()
	a := solve(auxiliary(program))
	if len(a.Result.Fallbacks) > 0 {
		t.Fatalf("fell back: %v", a.Result.Fallbacks)
	}
	return a
}

// lastAccess returns the pointer through which main last reads or writes.
func lastAccess(r *pta.Result) pta.Node {
	accesses := r.ProcsOf(r.IR.Main)[0].Accesses
	return accesses[len(accesses)-1].Addr
}

func wantLastAccess(t *testing.T, r *pta.Result, want string) {
	t.Helper()
	if got := r.Format(r.Sets[lastAccess(r)]); got != want {
		t.Errorf("main's last access goes to %s, want %s", got, want)
	}
}

// lines repeats a line, with # for its number and @ for the next.
func lines(n int, line string) string {
	var text strings.Builder
	for i := range n {
		fmt.Fprintln(&text, strings.NewReplacer("#", fmt.Sprint(i), "@", fmt.Sprint(i+1)).Replace(line))
	}
	return text.String()
}

func TestExceedingAndersenIsAnInternalError(t *testing.T) {
	aux := auxiliary(ctest.Source(t, "int x, y; int main(int c, char **v) { return *(c ? &x : &y); }"))
	aux.Sets[lastAccess(aux)] = nil
	r := solve(aux).Result
	if len(r.Fallbacks) != 1 || !r.Fallbacks[0].Internal {
		t.Errorf("the fallbacks are %v", r.Fallbacks)
	}
	if !slices.Equal(r.Sets, aux.Sets) {
		t.Error("the result is not Andersen's")
	}
}

func TestStaysWithinAndersen(t *testing.T) {
	for name, source := range map[string]string{
		"offsets that together leave an element": `
			struct pair { long a, b; };
			struct { long first[3]; struct pair list[4]; long last; } s;
			struct view { long a; struct { long b, c; } inner; };
			long get(struct view *v) { return v->inner.c; }
			int main(int c, char **v) { return get((struct view *)s.list); }`,
		"one member of a space holds more than another": `
			struct { int list[4], other; } s;
			int *p, *q;
			void set(int **out, int *from) { *out = ((struct { int list[4], end; } *)from)->list; }
			int main(int c, char **v) { q = &s.other; set(&q, (int *)&s); set(&p, (int *)&s); return *p + *q; }`,
	} {
		t.Run(name, func(t *testing.T) { solveFully(t, ctest.Source(t, source)) })
	}
	for seed := range uint64(8) {
		t.Run(fmt.Sprint("strict aliasing, seed", seed), func(t *testing.T) {
			solveFully(t, ctest.LoadStrict(ctest.Must(randprog.Write(t.TempDir(), seed))...))
		})
	}
}

func TestManyIndirectCallsKeepTheirContexts(t *testing.T) {
	const n = 2 * pta.Many
	a := solveFully(t, ctest.Source(t, lines(n, "int x#, *p#; int *f#(int **p, int *v) { *p = v; return v; }")+
		"int *(*table[])(int **, int *) = {"+lines(n, "f#,")+"};"+
		"int main(int c, char **v) { int *r;"+lines(n, "r = table[c](&p#, &x#);")+"return *(c ? r : p7); }"))
	wantLastAccess(t, a.Result, fmt.Sprintf("{x%d, x7}", n-1))
	call, g := a.Result.ProcsOf(a.IR.Main)[0].Calls[0], a.Result.Graph()
	if !g.Dispatched(call) || len(g.Callees[call.ID]) != n || len(g.Callers[g.Callees[call.ID][0].ID]) != n {
		t.Errorf("the call graph has %d callees, dispatched: %t", len(g.Callees[call.ID]), g.Dispatched(call))
	}
}

func TestStepsGrowWithTheProgram(t *testing.T) {
	for name, source := range map[string]func(n int) string{
		"levels": func(n int) string {
			return "int main(int c, char **v) { void *p0 = &c;" + lines(n, "void *p@ = &p#;") +
				fmt.Sprintf("void *q = p%d;", n) + lines(n, "q = *(void **)q;") + "return *(int *)q; }"
		},
		"list": func(n int) string {
			return "struct node { struct node *next; }" + lines(n, "n#,") + "last; int main(void) {" + lines(n-1, "n#.next = &n@;") +
				"last.next = &last; struct node *p = &n0; while (p->next) p = p->next; return 0; }"
		},
		"call sites": func(n int) string {
			return lines(n, "int x#, *p#;") + "void set(int **p, int *v) { *p = v; } int main(void) {" + lines(n, "set(&p#, &x#); ++*p#;") + "}"
		},
	} {
		t.Run(name, func(t *testing.T) {
			small, large := solveFully(t, ctest.Source(t, source(40))), solveFully(t, ctest.Source(t, source(400)))
			if large.steps > 12*small.steps {
				t.Errorf("ten times the program takes %d steps, against %d", large.steps, small.steps)
			}
		})
	}
}

func TestBudgetGivesUpMemoryFirst(t *testing.T) {
	const n = 1000
	// Each function's transfer function lists the pointers of all those below it.
	r := solve(auxiliary(ctest.Source(t, "void f0(void) {}"+lines(n, "int x#, *p#; void f@(void) { p# = &x#; f#(); }")+
		fmt.Sprintf("int *same(int *p) { return p; } int main(void) { f%d(); same(&x1); return *same(p0); }", n)))).Result
	if len(r.Fallbacks) != 1 || r.Fallbacks[0].Internal {
		t.Errorf("the fallbacks are %v", r.Fallbacks)
	}
	wantLastAccess(t, r, "{x0}")
}
