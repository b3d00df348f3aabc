package levpa

// This file gives the optimizer's memory SSA its conditions: when an access reaches some
// memory, in terms of the formal-ins, and whether any calling context makes that true.

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/pta"
)

// Touch is an access in terms of the formal-ins of some procedure.
type Touch struct{ access }

// Size is the number of bytes touched.
func (t Touch) Size() int64 { return t.size }

// Varies reports whether the targets may depend on the calling context.
func (t Touch) Varies() bool { return !t.pointer.contextFree() }

// Conditions returns the table that holds the conditions.
func (a *Analysis) Conditions() *cond.Table { return a.conds }

// TouchOf returns an access in terms of its own procedure.
func (a *Analysis) TouchOf(x pta.Access) Touch { return Touch{a.accessOf(x)} }

// TargetsOf returns where t may point, over all contexts of proc.
func (a *Analysis) TargetsOf(proc *pta.Proc, t Touch) *pta.Set {
	return a.resolve(a.procs[proc.ID], t.pointer, t.bound)
}

// edgeTo returns nil unless the callee's terms can be put into the caller's.
func (a *Analysis) edgeTo(c *pta.Call, callee *pta.Proc) *edge {
	for _, e := range a.edgesOf[c.ID] {
		if e.callee.Proc == callee && !e.callee.coarse {
			return e
		}
	}
	return nil
}

// Lift puts an access of callee into the terms of a call of it.
func (a *Analysis) Lift(c *pta.Call, callee *pta.Proc, t Touch) Touch {
	if e := a.edgeTo(c, callee); e != nil {
		return Touch{a.lift(e, t.access)}
	}
	t.pointer = known(a.TargetsOf(callee, t))
	return t
}

// LiftCondition is Lift for a condition.
func (a *Analysis) LiftCondition(c *pta.Call, callee *pta.Proc, when cond.Cond) cond.Cond {
	if e := a.edgeTo(c, callee); e != nil {
		return a.substitute(e, when)
	}
	return cond.True
}

// Effects returns what the known callees of c write, or read: in every context, and in
// terms of the caller.
func (a *Analysis) Effects(c *pta.Call, write bool) (fixed []*pta.Footprint, relative []Touch) {
	for _, e := range a.edgesOf[c.ID] {
		s := a.summaryOf(e.callee, write)
		fixed = append(fixed, s.fixed)
		for _, x := range s.relative {
			relative = append(relative, Touch{a.lift(e, x)})
		}
	}
	return fixed, relative
}

type originsKey struct {
	universe, bound, targets *pta.Set
	offset, size, targetSize int64
}

// Reaches returns the condition under which t overlaps size bytes at one of the targets.
func (a *Analysis) Reaches(proc *pta.Proc, t Touch, targets *pta.Set, size int64) cond.Cond {
	p, when := a.procs[proc.ID], cond.False
	overlaps := func(set *pta.Set) bool { return set != nil && a.Result.Effects().Overlap(set, t.size, targets, size) }
	for _, g := range t.pointer.locs {
		if overlaps(g.set) {
			when = a.conds.Or(when, g.when)
		}
	}
	for _, d := range t.pointer.deps {
		key := originsKey{p.formals[d.formal].targets, t.bound, targets, d.offset, t.size, size}
		origins, ok := a.origins[key]
		if !ok && overlaps(a.moveSet(key.universe, d.offset, t.bound)) {
			origins = a.Filter(key.universe, func(l pta.Loc) bool { return overlaps(a.moveSet(a.Single(l), d.offset, t.bound)) })
			origins = a.WithUnknown(origins, key.universe.Unknown() && overlaps(a.moveSet(a.aux.Sets[pta.Source], d.offset, t.bound)))
		}
		a.origins[key] = origins
		when = a.conds.Or(when, a.conds.And(d.when, a.mayPoint(p, d.formal, origins)))
	}
	return when
}

// Scope is some of the calling contexts of a procedure. The nil Scope is all of them.
type Scope struct {
	// Calls lead to the procedure, each within a scope of its caller.
	// They must not change once Possible has seen the scope.
	Calls []ScopedCall

	possible map[cond.Cond]bool
}

// ScopedCall is a call in some contexts of its caller.
type ScopedCall struct {
	Call  *pta.Call
	Outer *Scope
}

type possibility struct {
	proc *procedure
	when cond.Cond
}

// Possible reports whether a context in the scope may make the condition of proc true.
func (a *Analysis) Possible(proc *pta.Proc, scope *Scope, when cond.Cond) bool {
	if when == cond.False {
		return false
	}
	if scope != nil {
		return a.possibleInScope(proc, scope, when)
	}
	question := possibility{a.procs[proc.ID], when}
	answer, ok := a.possible[question]
	if !ok {
		left := a.options.Budget.ContextSteps
		answer = a.possibleAnywhere(question, map[possibility]bool{}, &left)
		if left < 0 {
			a.Stats.QueriesCutShort++
		}
		a.possible[question] = answer
	}
	return answer
}

// possibleInScope remembers its answers, since the calls of a scope may share the outer one.
func (a *Analysis) possibleInScope(proc *pta.Proc, scope *Scope, when cond.Cond) bool {
	answer, ok := scope.possible[when]
	if ok {
		return answer
	}
	answer = slices.ContainsFunc(scope.Calls, func(c ScopedCall) bool {
		return a.Possible(c.Call.Caller, c.Outer, a.LiftCondition(c.Call, proc, when))
	})
	if scope.possible == nil {
		scope.possible = map[cond.Cond]bool{}
	}
	scope.possible[when] = answer
	return answer
}

// possibleAnywhere follows a condition up the call graph. Meeting one of the seen ones
// again adds no context.
func (a *Analysis) possibleAnywhere(q possibility, seen map[possibility]bool, left *int) bool {
	p := q.proc
	if answer, ok := a.possible[q]; ok || seen[q] || !a.holds(p, q.when) {
		return answer
	}
	seen[q] = true
	if q.when == cond.True || a.graph.Entered[p.ID] || len(p.callers) == 0 || p.coarse {
		return true
	}
	for _, e := range p.callers {
		*left--
		if *left < 0 || a.possibleAnywhere(possibility{e.caller, a.substitute(e, q.when)}, seen, left) {
			return true
		}
	}
	return false
}
