package andersen_test

import (
	"fmt"
	"slices"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/andersen"
)

const ample = 1 << 40

// naive applies every constraint again until nothing changes.
type naive struct {
	*pta.Result
	memory  map[pta.Slot]*pta.Set
	changed bool
}

func (s *naive) add(n pta.Node, set *pta.Set) {
	grown := s.Union(s.Sets[n], set)
	s.changed = s.changed || grown != s.Sets[n]
	s.Sets[n] = grown
}

func (s *naive) flow(to, from pta.Node) { s.add(to, s.Sets[from]) }

func (s *naive) apply(stmt *pta.Stmt) {
	switch stmt.Op {
	case pta.Addr:
		s.add(stmt.Dst, s.Single(stmt.Loc))
	case pta.Copy, pta.Shift:
		if stmt.Op == pta.Shift {
			s.add(stmt.Dst, s.MoveAll(s.Sets[stmt.Src], stmt.Step))
		} else {
			s.flow(stmt.Dst, stmt.Src)
		}
	case pta.Load:
		s.access(stmt.Src, func() { s.flow(stmt.Dst, pta.Source) }, func(l pta.Loc) {
			for _, slot := range s.SlotsOf(s.ObjectOf(l)) {
				if s.Span(slot).Overlaps(s.SpanAt(l, stmt.Size)) {
					s.add(stmt.Dst, s.memory[slot])
				}
			}
		})
	case pta.Store:
		s.access(stmt.Dst, func() { s.flow(pta.Sink, stmt.Src) }, func(l pta.Loc) {
			slot := s.Slot(l, stmt.Size)
			grown := s.Union(s.memory[slot], s.Sets[stmt.Src])
			s.changed = s.changed || grown != s.memory[slot]
			s.memory[slot] = grown
		})
	case pta.Invoke:
		callees, unknown := s.Targets(stmt.Call, s.Sets[stmt.Call.Target])
		if unknown {
			callees = append(callees, nil)
		}
		for _, callee := range callees {
			stmt.Call.Bind(callee, s.flow)
		}
	}
}

func (s *naive) access(pointer pta.Node, outside func(), at func(pta.Loc)) {
	targets := s.Filter(s.Sets[pointer], func(l pta.Loc) bool { return s.Objects[s.ObjectOf(l)].HoldsPointers() })
	// A Result remembers this answer, and here more may have escaped since.
	if (&pta.Result{Program: s.Program, Escaped: s.Escaped}).MayEscape(targets) {
		outside()
	}
	for l := range targets.All() {
		at(l)
	}
}

func solveNaively(p *pta.Program) *pta.Result {
	s := &naive{Result: &pta.Result{Program: p, Sets: make([]*pta.Set, p.NumNodes), Escaped: make([]bool, len(p.Objects))}, memory: map[pta.Slot]*pta.Set{}}
	s.add(pta.Source, p.WithUnknown(nil, true))
	for s.changed {
		s.changed = false
		for _, proc := range p.Procs {
			for i := range proc.Stmts {
				s.apply(&proc.Stmts[i])
			}
		}
		for l := range s.Sets[pta.Sink].All() {
			id := s.ObjectOf(l)
			s.changed = s.changed || !s.Escaped[id]
			s.Escaped[id] = true
			if o := s.Objects[id]; o.Kind == pta.Code && o.Proc != nil {
				o.Proc.BindOutside(s.flow)
			}
		}
	}
	s.Trim()
	return s.Result
}

func TestRelaysChangeNothing(t *testing.T) {
	var objects, picks, uses string
	for i := range pta.Many + 8 {
		objects += fmt.Sprintf("int x%[1]d, *p%[1]d = &x%[1]d; int *f%[1]d(int *p) { return p ? p : &x%[1]d; }\n", i)
		picks += fmt.Sprintf("if (c == %[1]d) { p = &p%[1]d; f = f%[1]d; } use(*p); *p = f(&c);\n", i)
		uses += fmt.Sprintf("*p = f(*p); f(&x%d);\n", i)
	}
	p := ctest.Constraints(ctest.Source(t, objects+"void use(int *p) {} int main(int c, char **v) { int **p = 0, *(*f)(int *) = 0;"+picks+uses+"}"))
	got, _ := andersen.Solve(p, andersen.Options{}, ample)
	ctest.Same(t, got, solveNaively(p))
}

func TestEqualsNaiveSolver(t *testing.T) {
	ctest.Generated(t, 60, func(t *testing.T, program *ir.Program) {
		p := ctest.Constraints(program)
		got, _ := andersen.Solve(p, andersen.Options{}, ample)
		ctest.Same(t, got, solveNaively(p))
	})
}

func TestSplittingAtOnceLosesNothing(t *testing.T) {
	ctest.Real(t, func(t *testing.T, program *ir.Program) {
		p := ctest.Constraints(program)
		want, _ := andersen.Solve(p, andersen.Options{}, ample)
		got, stats := andersen.Solve(p, andersen.Options{Merge: 1, Split: 0}, ample)
		ctest.Same(t, got, want)
		if stats.Merges == 0 {
			t.Error("nothing was merged")
		}
	})
}

// The example is from section 2 of the EagerMerge paper.
func TestEagerMergeExample(t *testing.T) {
	p := ctest.Constraints(ctest.Source(t, `void **a, **b, **c, **d, **e, **f, **g, **h, **i, **j;
		int main(void) {
			a = (void *)&b; h = (void *)&j; f = (void *)&h; d = (void *)&a; i = (void *)&e; b = (void *)&h;
			d = f; b = e; c = *d; e = *f; *c = e; g = *c; *g = d; *i = f; *e = c;
		}`))
	pairs := func(options andersen.Options) (list []string) {
		r, _ := andersen.Solve(p, options, ample)
		for id, contents := range r.Contents() {
			for _, target := range r.Names(contents) {
				list = append(list, r.Name(pta.ObjID(id))+"→"+target)
			}
		}
		return list
	}
	exact, merged := pairs(andersen.Options{}), pairs(andersen.Options{Merge: 1, Split: andersen.Never})
	if len(exact) != 32 || len(merged) > 37 || slices.ContainsFunc(exact, func(pair string) bool { return !slices.Contains(merged, pair) }) {
		t.Errorf("want 32 pairs and a superset of at most 37, got\n%v\n%v", exact, merged)
	}
}

func TestStopsAtBudget(t *testing.T) {
	if r, _ := andersen.Solve(ctest.Constraints(ctest.Source(t, "int x, *p; int main(void) { p = &x; }")), andersen.Options{}, 0); r != nil {
		t.Error("solved with no budget")
	}
}

// The optimizer asks while it rewrites, and a copy of the call answers to the original.
func TestUniquenessOutlastsRewrites(t *testing.T) {
	program := ctest.Source(t, `void *malloc(unsigned long), *once, *often;
		int main(int n, char **argv) { once = malloc(1); do often = malloc(2); while (n--); }`)
	r, _ := andersen.Solve(ctest.Constraints(program), andersen.Options{}, ample)
	for _, b := range program.Main.Blocks {
		if b.Exit == ir.If {
			b.KeepOnly(b.Succs[1])
		}
	}
	program.Main.Tidy()
	var unique []bool
	for id, o := range r.Objects {
		if o.Kind == pta.Heap {
			unique = append(unique, r.Unique(pta.ObjID(id)))
		}
	}
	if !slices.Equal(unique, []bool{true, false}) {
		t.Errorf("the blocks are unique: %v", unique)
	}
}
