package aliasoracle

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/levpa"
)

// This file serves the optimizer's copies of functions. A copy has the conditions of its
// original, but only the contexts of the calls that were given to it.

// Obstacle is what stands in the way of a rewrite in some calling contexts only.
type Obstacle struct {
	// When is the condition under which it does. Blocker and Access are the first such pair.
	When    cond.Cond
	Blocker *ir.Value
	Access  Access
}

func (o *Obstacle) add(m *Memory, when cond.Cond, op *ir.Value, a Access) {
	if o.Blocker == nil {
		*o = Obstacle{When: cond.False, Blocker: op, Access: a}
	}
	o.When = m.levpa().Conditions().Or(o.When, when)
}

// Disregard makes the answer no wherever some calling context could make it so, and adds the
// others to the obstacle, if that is not nil. Such answers may serve only to plan.
func (v *View) Disregard(obstacle *Obstacle) { v.obstacle = obstacle }

// HasContexts reports whether a copy of the function could have fewer calling contexts.
func (v *View) HasContexts() bool {
	if v.oracle.LevPA == nil || len(v.result.ProcsOf(v.f)) != 1 {
		return false
	}
	p, graph := v.result.ProcsOf(v.f)[0], v.result.Graph()
	return !graph.Recursive[p.ID] && !v.result.Coarse[p] && len(graph.Callers[p.ID]) > 0 && v.oracle.isReached(p)
}

// isReached reports whether calls lead to p from the start of the program or from outside.
func (o *Oracle) isReached(p *pta.Proc) bool {
	if o.cache.reached == nil {
		o.cache.reached = findReached(o.Result)
	}
	return o.cache.reached[p.ID]
}

func findReached(r *pta.Result) []bool {
	graph := r.Graph()
	reached := slices.Clone(graph.Reentrant)
	reached[r.Program.Start.ID] = true
	for _, cycle := range slices.Backward(graph.Cycles) {
		called := slices.ContainsFunc(cycle, func(p *pta.Proc) bool {
			return slices.ContainsFunc(graph.Callers[p.ID], func(c *pta.Call) bool { return reached[c.Caller.ID] })
		})
		for _, p := range cycle {
			reached[p.ID] = reached[p.ID] || called
		}
	}
	return reached
}

// pathInto returns the calls that lead from the function to the callee of a direct call, or nil.
func (m *Memory) pathInto(call *ir.Value) []inlinedCall {
	if !m.conditioned() {
		return nil
	}
	p := m.placementOf(call, true)
	if !p.placed {
		return nil
	}
	last, ok := m.calleeIn(p.procs[0], p.origin, call.Body())
	if !ok || len(m.view.result.ProcsOf(last.callee.Func)) > 1 {
		return nil
	}
	return append(slices.Clip(p.path), last)
}

// AtCall puts a condition of a direct call's callee into the terms of this function, and
// reports whether it may hold there.
func (m *Memory) AtCall(call *ir.Value, when cond.Cond) (here cond.Cond, possible bool) {
	path := m.pathInto(call)
	if path == nil {
		return cond.True, true
	}
	for _, step := range slices.Backward(path) {
		when = m.levpa().LiftCondition(step.call, step.callee, when)
	}
	return when, m.levpa().Possible(m.proc, m.scope, when)
}

// Dedicate adds the contexts of a call to those of twin, a copy of its callee. AtCall must
// have ruled out some condition there, and the call must still name the original.
func (m *Memory) Dedicate(call *ir.Value, twin *ir.Func) {
	path := m.pathInto(call)
	if path == nil {
		panic("the contexts of a call that is given to a copy are not known")
	}
	scope := m.scope
	for _, step := range path {
		scope = &levpa.Scope{Calls: []levpa.ScopedCall{{Call: step.call, Outer: scope}}}
	}
	scopes := m.view.oracle.scopes
	if earlier := scopes[twin]; earlier != nil {
		scope.Calls = append(earlier.Calls, scope.Calls...)
	}
	scopes[twin] = scope
}
