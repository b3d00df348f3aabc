package quda_test

import (
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/andersen"
	"github.com/levcc/levcc/internal/pta/quda"
	"github.com/levcc/levcc/internal/pta/steens"
)

func start(program *ir.Program) *quda.Analysis {
	return quda.New(ctest.Constraints(program), quda.Options{Model: quda.OnDemand, AllCallees: true, Budget: pta.DefaultBudget(1)})
}

func TestUpdateEqualsFreshSolve(t *testing.T) {
	updates := 0
	test := func(t *testing.T, program *ir.Program) {
		a := start(program)
		for a.Clone(nil, 1); a.CanClone(); updates++ {
			// Cloning every other object leaves facts that rest on both kinds.
			var objects []pta.ObjID
			count := 0
			for id, o := range a.Objects {
				if o.Several {
					count++
					if count%2 == 1 {
						objects = append(objects, pta.ObjID(id))
					}
				}
			}
			// Large programs take larger steps, to save time.
			updated := a.Clone(objects, 1+len(a.Procs)/1000)
			fresh, _ := andersen.Solve(a.Program, andersen.Options{}, 1<<40)
			ctest.Same(t, updated, fresh)
		}
	}
	ctest.Generated(t, 40, test)
	ctest.Real(t, test)
	if updates < 100 {
		t.Errorf("only %d updates were tested", updates)
	}
}

// LevPA takes its levels from unification, and loses any flow that they lack.
func TestUnificationCoversCopies(t *testing.T) {
	test := func(t *testing.T, program *ir.Program) {
		a := start(program)
		fine, coarse := a.Clone(nil, 1), steens.Solve(a.Program).Result()
		for n, set := range fine.Sets {
			if pta.Node(n) != pta.Sink && len(fine.Widened) == 0 && !coarse.Covers(coarse.Sets[n], set) {
				t.Fatalf("node %d points to %s, and to %s under unification", n, fine.Format(set), coarse.Format(coarse.Sets[n]))
			}
		}
	}
	test(t, ctest.Load("../../../testdata/soundness/copies.c"))
	ctest.Generated(t, 40, test)
}

// In both halves of the paper's figure 6, g reaches z under the guards of two
// objects, and cloning either shows the fact to be spurious.
func TestFigure6Guards(t *testing.T) {
	const prelude = `#include <stdlib.h>
		int g; void use(int *p) {}
		void *one(void) { return malloc(8); }
		void *two(void) { return malloc(8); }
		int main(void) { int *x = &g, *z; one(), two(); /* the witnesses */`
	for name, body := range map[string]string{
		"sequence": "int **v = one(), **w = one(), **m = two(), **n = two(); *v = x; int *y = *w; *m = y; z = *n;",
		"nested":   "int ***v = one(), ***w = one(); *v = two(); *w = two(); int **t1 = *v; *t1 = x; int **t2 = *w; z = *t2;",
	} {
		t.Run(name, func(t *testing.T) {
			program := ctest.Source(t, prelude+body+"use(z); }")
			a := start(program)
			r := a.Clone(nil, 1)
			z := pta.Access{Addr: a.ProcsOf(ctest.Func(program, "use"))[0].Params[0].First, Size: 4}
			candidates := a.Select([]pta.OpenQuery{{A: z, B: z}}).Objects
			if got := r.Format(r.Sets[z.Addr]); got != "{g}" || len(candidates) != 2 {
				t.Fatalf("z points to %s under %d objects, want {g} under 2", got, len(candidates))
			}
			r = a.Clone(candidates, 1)
			if r.Sets[z.Addr] != nil {
				t.Errorf("after cloning z points to %s", r.Format(r.Sets[z.Addr]))
			}
		})
	}
}

func TestFirstResultOutlastsCopiesAndAmendments(t *testing.T) {
	program := ctest.Source(t, `void *malloc(unsigned long);
		char *kept, *other;
		char *copy(char *p, long *by) { char *fresh = malloc(8); *by = fresh - p; return fresh; }
		int main(void) { char a[8], b[8]; long x, y; copy(a, &x); kept = copy(b, &y); other = b + y; }`)
	a := quda.New(ctest.Constraints(program), quda.Options{Model: quda.Full, Budget: pta.DefaultBudget(1), KeepFirst: true})
	if !a.Clone(nil, 1).FollowDistances() || len(a.First.Procs) == len(a.Procs) {
		t.Fatal("nothing was copied and amended")
	}
	for _, c := range a.First.Program.Calls {
		if c.Direct != nil && c.Direct.Func.Name == "copy" && a.First.SparesAll(c, nil, true) {
			t.Error("copy writes nothing")
		}
	}
	for id, o := range a.First.Objects {
		if o.Kind == pta.Global && !a.First.Shared(pta.ObjID(id)) {
			t.Errorf("%s is not shared", o.Source.Name)
		}
	}
}
