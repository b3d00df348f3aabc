package aliasoracle

import (
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/andersen"
)

func TestEachAnalysisIsWithinTheCoarserOnes(t *testing.T) {
	test := func(t *testing.T, program *ir.Program) {
		constraints, results := ctest.Constraints(program), map[Mode]*pta.Result{}
		for _, mode := range []Mode{Andersen, LevPA, SFS, EagerMerge, Steens} {
			o := newOracle(program, Config{Mode: mode, Budget: pta.DefaultBudget(1), Merging: andersen.Options{Merge: 1, Split: andersen.Never}})
			o.Result = o.flowInsensitive(constraints, mode)
			o.Refine()
			if len(o.Result.Fallbacks) > 0 {
				t.Errorf("%s fell back: %v", mode, o.Result.Fallbacks)
			}
			results[mode] = o.Result
		}
		for _, pair := range [][2]Mode{{LevPA, Andersen}, {SFS, Andersen}, {Andersen, EagerMerge}, {Andersen, Steens}} {
			fine, coarse := results[pair[0]], results[pair[1]]
			for _, p := range constraints.Procs {
				for _, a := range p.Accesses {
					if !coarse.Covers(coarse.Sets[a.Addr], fine.Sets[a.Addr]) {
						t.Fatalf("%s: %s has %s, and %s only %s", a.At.Pos, pair[0], fine.Format(fine.Sets[a.Addr]), pair[1], fine.Format(coarse.Sets[a.Addr]))
					}
				}
			}
		}
	}
	if testing.Short() {
		ctest.Generated(t, 4, test)
		return
	}
	ctest.Generated(t, 60, test)
	ctest.Real(t, test)
}
