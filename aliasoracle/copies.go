package aliasoracle

// This file serves the optimizer's copies of functions. A copy has the conditions of its
// original, but only the contexts of the calls that were given to it.

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/levpa"
)

// Hopes is what stands in the way of a rewrite in some calling contexts only.
type Hopes struct {
	// When is the condition under which it does. Blocker and Access are the first such pair.
	When    cond.Cond
	Blocker *ir.Value
	Access  Access
}

func (h *Hopes) add(m *Memory, when cond.Cond, op *ir.Value, a Access) {
	if h.Blocker == nil {
		h.When, h.Blocker, h.Access = cond.False, op, a
	}
	h.When = m.view.LevPA.Conditions().Or(h.When, when)
}

// Hope makes the answer no wherever some calling context could make it so, and adds the
// others to h. Such answers may serve only to plan.
func (m *Memory) Hope(h *Hopes) { m.hopes = h }

// HasContexts reports whether a copy of f could have fewer calling contexts than f.
func (o *Oracle) HasContexts(f *ir.Func) bool {
	if o.LevPA == nil || len(o.Result.ProcsOf(f)) != 1 {
		return false
	}
	p, g := o.Result.ProcsOf(f)[0], o.Result.Graph()
	return !g.Recursive[p.ID] && !o.Result.Coarse[p] && len(g.Callers[p.ID]) > 0 && o.isReached(p)
}

// isReached reports whether calls lead to p from the start of the program or from outside.
func (o *Oracle) isReached(p *pta.Proc) bool {
	g, memo := o.Result.Graph(), o.memory()
	if memo.reached == nil {
		memo.reached = slices.Clone(g.Reentrant)
		memo.reached[o.Result.Program.Start.ID] = true
		for _, cycle := range slices.Backward(g.Cycles) {
			called := slices.ContainsFunc(cycle, func(p *pta.Proc) bool {
				return slices.ContainsFunc(g.Callers[p.ID], func(c *pta.Call) bool { return memo.reached[c.Caller.ID] })
			})
			for _, p := range cycle {
				memo.reached[p.ID] = memo.reached[p.ID] || called
			}
		}
	}
	return memo.reached[p.ID]
}

// descend returns the calls that lead from the function to the callee of a direct call.
func (m *Memory) descend(call *ir.Value) []descent {
	if !m.conditioned() {
		return nil
	}
	f := m.footingOf(call, true)
	if !f.placed {
		return nil
	}
	last, ok := m.view.calleeIn(f.procs[0], f.origin, call.Callee().Body())
	if !ok || len(m.view.Result.ProcsOf(last.callee.Func)) > 1 {
		return nil
	}
	return append(f.path[:len(f.path):len(f.path)], last)
}

// AtCall puts a condition of a direct call's callee into the terms of this function, and
// reports whether it may hold there.
func (m *Memory) AtCall(call *ir.Value, when cond.Cond) (here cond.Cond, possible bool) {
	path := m.descend(call)
	if path == nil {
		return cond.True, true
	}
	for i := len(path) - 1; i >= 0; i-- {
		when = m.view.LevPA.LiftCondition(path[i].call, path[i].callee, when)
	}
	return when, m.view.LevPA.Possible(m.proc, m.scope, when)
}

// Dedicate adds the contexts of a call to those of twin, a copy of its callee. AtCall must
// have ruled out some condition there, and the call must still name the original.
func (m *Memory) Dedicate(call *ir.Value, twin *ir.Func) {
	scope := m.scope
	for _, d := range m.descend(call) {
		scope = &levpa.Scope{Calls: []levpa.ScopedCall{{Call: d.call, Outer: scope}}}
	}
	if earlier := m.view.copies[twin]; earlier != nil {
		scope.Calls = append(earlier.Calls, scope.Calls...)
	}
	m.view.copies[twin] = scope
}
