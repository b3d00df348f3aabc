// Package quda is the query-directed adaptive heap cloning of Sui, Li and Xue
// (CGO 2013).
//
//	paper                               here
//	summaries applied at call sites     summary.go, copies.go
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
// Unless all summaries are wanted, copies wait until a query selects an allocation site
// below them, and the program is then solved afresh. They are made only of functions that may
// hand a new block to their caller (yield.go). A small function that returns a
// new block is copied even if it is in a recursion cycle, which the paper collapses.
//
// The paper guards all that follows from a cloneable object. Here the first call path of
// each object is a witness: what follows from it alone has no guard, and passes to its
// clone, so a query that the witness keeps open is given up. So is a query about a call,
// once the facts without guards answer "may".
//
// Two more kinds of query select objects: whether anything reads a store or writes a load, and one
// that only calling contexts could answer, if LevPA follows (contexts.go).
//
// The compiler is asked only about functions in which some query could gain, and about one whose
// objects are all selected already only after the update (gain.go).
//
// The paper clones by one call in each iteration. Here calls that tell nothing apart are
// passed over, and the depth doubles after each iteration that answers no query.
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
	// hand a new block to their caller are, and a later stage tells the other contexts apart.
	AllCallees bool
	Budget     pta.Budget
	// ContextsFollow is set if that later stage is context-sensitive.
	ContextsFollow bool
	// KeepFirst fills Analysis.First.
	KeepFirst bool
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
	// First is the result from before any copy or clone, once a selection calls for those.
	First *pta.Result

	options   Options
	result    *pta.Result
	selecting *selector
	// calls is nil until the first result gives a call graph.
	calls *summarizer
	// solver is nil when nothing is to be cloned on demand. Then plain serves.
	solver, plain *andersen.Guarded
	// nodes holds the objects of the sites whose callers have their copies.
	nodes  map[pta.ObjID]*treeNode
	clones int
	failed bool
}

// New returns an analysis that the first Clone starts. That makes the program grow.
func New(program *pta.Program, options Options) *Analysis {
	return &Analysis{Program: program, options: options, nodes: map[pta.ObjID]*treeNode{}, Stats: Stats{PromotionLimit: options.Budget.Promoted}}
}

// Clones returns the number of clones made so far.
func (a *Analysis) Clones() int { return a.clones }

// Selects reports whether the result has the guards that Select needs.
func (a *Analysis) Selects() bool { return a.solver != nil }

// CanClone reports whether some query could still gain from cloning.
func (a *Analysis) CanClone() bool {
	for id := 0; a.solver != nil && id < len(a.Objects); id++ {
		if a.cloneable(pta.ObjID(id)) {
			return true
		}
	}
	return false
}

// Clone splits the objects by some more levels of calls, in order while the budget
// lasts, and returns the updated result. It returns nil if that takes more steps
// than the budget.
func (a *Analysis) Clone(objects []pta.ObjID, levels int) *pta.Result {
	a.selecting = nil
	if a.calls == nil && !a.failed {
		a.start()
	}
	if a.solver != nil {
		a.update(objects, levels)
	}
	if a.result == nil && !a.failed {
		a.solve()
	}
	if a.result != nil {
		a.result.Fallbacks = a.Fallbacks
	}
	return a.result
}

// start solves the program as it is, and makes the copies and clones that wait for no query.
func (a *Analysis) start() {
	lazy := a.options.Model == OnDemand && !a.options.AllCallees
	if lazy {
		a.solver = new(andersen.NewGuarded(a.Program))
	}
	a.solve()
	if a.failed {
		return
	}
	a.calls = a.summarize(a.result.Graph())
	if lazy {
		return
	}
	for _, p := range a.Procs {
		a.calls.withCallers(p)
	}
	a.grow()
	for id := 0; a.options.Model == Full && id < len(a.Objects); id++ {
		if a.cloneable(pta.ObjID(id)) {
			a.split(pta.ObjID(id))
		}
	}
}

// grow makes the copies that have been asked for.
func (a *Analysis) grow() {
	before := len(a.Procs)
	if a.options.KeepFirst && a.First == nil {
		a.First = a.result.Snapshot()
	}
	a.calls.copyCallees()
	a.plantTrees()
	if len(a.Procs) == before {
		return
	}
	a.result = nil
	a.plain = nil
	if a.options.Model == OnDemand {
		a.solver = new(andersen.NewGuarded(a.Program))
	}
}

// update has the callers of the objects copied if they are not yet, or else splits them.
func (a *Analysis) update(objects []pta.ObjID, levels int) {
	var cloned []pta.Loc
	grows := false
	for _, id := range objects {
		if a.nodes[id] == nil {
			added := a.calls.withCallers(a.ProcsOf(a.Objects[id].Proc.Func)[0])
			grows = grows || added
			continue
		}
		start := a.Space.Start(id)
		split := a.splitDeeply(id, levels)
		if split {
			cloned = append(cloned, start)
		}
	}
	solver := a.solver
	if grows {
		a.grow()
	}
	if len(cloned) > 0 && a.solver == solver {
		a.result = nil
		a.solver.Remove(a.SetOf(cloned, false))
	}
}

func (a *Analysis) solve() {
	budget := a.options.Budget.Propagation
	if a.solver != nil {
		a.result = a.solver.Solve(a.mayMove, budget)
		if a.result != nil {
			return
		}
		// Without guards there is less to do.
		a.fall("the remaining heap objects", "more steps than the propagation budget", "no further cloning")
		a.solver = nil
	}
	if a.plain == nil {
		a.plain = new(andersen.NewPlain(a.Program))
	}
	a.result = a.plain.Solve(nil, budget)
	if a.result == nil {
		a.fall("the program", "more steps than the propagation budget", "eagermerge")
		a.failed = true
	}
}

// Finish lets go of what only further cloning needs.
func (a *Analysis) Finish() {
	a.solver = nil
	a.plain = nil
	a.selecting = nil
	a.calls = nil
}

// Amend makes the next Clone take in the amendments of the program.
func (a *Analysis) Amend() { a.result = nil }

func (a *Analysis) fall(scope, reason, to string) {
	a.Fallbacks = append(a.Fallbacks, pta.Fallback{Analysis: "quda", Scope: scope, Reason: reason, To: to})
}
