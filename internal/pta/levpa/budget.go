package levpa

// A transfer function lists every cell that the procedure or its callees reach, so the paper's
// algorithm can take time with the square of the program. The budget grows only with its size.
// When it runs out, the analysis starts again and tracks less.

import (
	"fmt"
	"math"

	"github.com/levcc/levcc/internal/pta"
)

const (
	// freeConstraints is added to the size of a program, so that a small one never runs out.
	freeConstraints = 10_000
	// A step is about one union of two values. A variable, a μ or χ, and a cell under an access
	// cost as much as several.
	variableSteps   = 48
	annotationSteps = 16
	cellSteps       = 16
)

// reach is how much an attempt refines.
type reach uint8

const (
	everything reach = iota
	// mostCells leaves out those of the recursion cycle at which the first attempt ran out.
	mostCells
	// pointersOnly tracks no memory, but still tells calling contexts apart.
	pointersOnly
	// nothing keeps Andersen's result.
	nothing
)

// scope is what an attempt refines, and what to report of the rest.
type scope struct {
	reach     reach
	excluded  map[pta.Span]bool
	fallbacks []pta.Fallback
}

// failure is why an attempt has no result.
type failure struct {
	reason   string
	internal bool
}

func (s scope) excludes(cell pta.Span) bool { return s.reach >= pointersOnly || s.excluded[cell] }

// limit returns the steps that the attempt may take.
func (s scope) limit(program *pta.Program, budget pta.Budget) int {
	size := freeConstraints
	for _, p := range program.Procs {
		size += len(p.Stmts)
	}
	if s.reach == nothing || budget.Evaluations > math.MaxInt/size {
		return math.MaxInt
	}
	return budget.Evaluations * size
}

func (a *Analysis) exhausted() bool { return a.steps+a.conds.Work > a.limit }

// narrowed returns the scope to try after a has failed with s.
func (a *Analysis) narrowed(s scope, why failure) scope {
	next := scope{reach: nothing}
	fallback := pta.Fallback{Analysis: "levpa", Scope: "the program", Reason: why.reason, To: "andersen", Internal: why.internal}
	switch {
	case why.internal || len(a.cells.Cells) == 0:
	case s.reach == everything && len(a.census.order) > 0:
		next = scope{reach: mostCells, excluded: map[pta.Span]bool{}}
		for _, id := range a.census.order {
			next.excluded[a.cells.Cells[id].Span] = true
		}
		cycle := a.graph.Cycles[a.graph.Cycle[a.census.first.ID]]
		fallback.Scope = fmt.Sprintf("%d cells that %s reaches", len(next.excluded), pta.CycleName(cycle))
	default:
		next.reach = pointersOnly
		fallback.Scope = "all memory"
	}
	next.fallbacks = []pta.Fallback{fallback}
	return next
}

// weakenedConditions reports the conditions that were too large, if there are any.
func (a *Analysis) weakenedConditions() []pta.Fallback {
	if a.conds.Weakened == 0 {
		return nil
	}
	return []pta.Fallback{{
		Analysis: "levpa", Scope: fmt.Sprintf("%d context conditions", a.conds.Weakened),
		Reason: "larger than the condition budget", To: "true",
	}}
}
