// Package quda is the query-directed adaptive heap cloning of Sui, Li and Xue
// (CGO 2013).
//
//	paper                               here
//	summaries applied at call sites     summary.go
//	table 1, algorithm 4                andersen.Guarded
//	heap cloning trees, algorithm 2     tree.go
//	algorithm 3                         candidates.go
//	the loop of figure 2                package pass
//
// # Differences from the paper
//
// A summary is applied by giving the call site its own copy of the callee's
// constraints, with those of the callee's callees, so one graph holds the
// top-down and the bottom-up phase. The limit counts only the statements with an
// effect on the caller, as in the paper.
//
// Each copy of an allocation names one node of its tree. A question about the
// callee is asked of all its copies, so there the object is all its clones:
// definition 4 follows, with no aliasing between nodes.
//
// Unknown pointers and escapes have guards too. A wrapper that can return a
// cached or static block returns that block's object in every copy.
package quda

import (
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/andersen"
)

// Model says how far heap objects are cloned.
type Model string

// The heap models.
const (
	Site     Model = "site"
	OnDemand Model = "quda"
	Full     Model = "full"
)

// Options adjust the analysis.
type Options struct {
	Model Model
	// AllCallees applies every summary. Otherwise only those of functions that
	// allocate are, and a later stage tells the other contexts apart.
	AllCallees bool
	Budget     pta.Budget
}

// Stats counts the work done.
type Stats struct {
	Copies int `json:"callee_copies"`
	// OverLimit counts the functions that PromotionLimit leaves context-insensitive.
	PromotionLimit int `json:"promotion_limit"`
	OverLimit      int `json:"over_promotion_limit"`
}

// Analysis is the state between iterations.
type Analysis struct {
	*pta.Program
	Stats     Stats
	Fallbacks []pta.Fallback

	options Options
	result  *pta.Result
	// solver is nil while nothing is left to clone on demand.
	solver *andersen.Guarded
	nodes  map[pta.ObjID]*treeNode
	clones int
}

// New applies the summaries along the call graph of a context-insensitive result.
// The program grows, so that result must not be used afterwards.
func New(insensitive *pta.Result, options Options) *Analysis {
	a := &Analysis{Program: insensitive.Program, Fallbacks: insensitive.Fallbacks, options: options, result: insensitive}
	a.Stats.PromotionLimit = options.Budget.Promoted
	if len(a.Fallbacks) == 0 {
		a.applySummaries(insensitive.Graph())
	}
	if a.Stats.Copies == 0 {
		return a
	}
	a.result = nil
	a.plantTrees()
	for id := 0; options.Model == Full && id < len(a.Objects); id++ {
		a.split(pta.ObjID(id))
	}
	if options.Model == OnDemand && a.anyCloneable() {
		a.solver = new(andersen.NewGuarded(a.Program))
	}
	return a
}

// CanClone reports whether some query could still gain from cloning.
func (a *Analysis) CanClone() bool { return a.solver != nil && a.anyCloneable() }

// Clone splits the objects by some more levels of calls, in order while the budget
// lasts, and returns the updated result. It returns nil if that takes more steps
// than the budget.
func (a *Analysis) Clone(objects []pta.ObjID, levels int) *pta.Result {
	budget := a.options.Budget.Propagation
	switch {
	case a.solver != nil:
		var cloned []pta.Loc
		for _, id := range objects {
			if a.splitDeeply(id, levels) {
				cloned = append(cloned, a.Space.Start(id))
			}
		}
		if len(cloned) > 0 {
			a.solver.Remove(a.SetOf(cloned, false))
		}
		a.result = a.solver.Solve(a.cloneable, budget)
	case a.result == nil:
		a.result, _ = andersen.Solve(a.Program, andersen.Options{}, budget)
	}
	if a.result == nil {
		a.fall("the program", "more steps than the propagation budget", "eagermerge")
		a.solver = nil
		return nil
	}
	a.result.Fallbacks = a.Fallbacks
	return a.result
}

// Restart makes the next Clone solve from the start, after the constraints have changed.
func (a *Analysis) Restart() {
	if a.result = nil; a.solver != nil {
		a.solver = new(andersen.NewGuarded(a.Program))
	}
}

func (a *Analysis) fall(scope, reason, to string) {
	a.Fallbacks = append(a.Fallbacks, pta.Fallback{Analysis: "quda", Scope: scope, Reason: reason, To: to})
}
