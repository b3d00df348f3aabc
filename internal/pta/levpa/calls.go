package levpa

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/memssa"
)

// call is algorithm 5: it applies the transfer function of each callee.
func (a *Analysis) call(b *body, s *step) {
	// An old version survives if it does through any callee. open lists the χ where it may not.
	var open []int
	for i := range s.site.Chis {
		if a.graph.Unknown[s.Call.ID] {
			a.passOld(b, s, i, cond.True)
		}
		open = append(open, i)
	}
	if a.graph.Unknown[s.Call.ID] {
		s.Call.BindResult(nil, func(to, from pta.Node) {
			if a.isCurrent(to) {
				a.include(b, a.pointer(b, to), a.nodes[from], cond.True)
			}
		})
	}
	survives := make([]cond.Cond, len(s.site.Chis))
	for _, e := range a.edgesOf[s.Call.ID] {
		a.passArguments(e)
		a.passMemory(e, s.site)
		s.Call.BindResult(e.callee.Proc, func(to, from pta.Node) {
			if a.isCurrent(to) {
				a.include(b, a.pointer(b, to), a.apply(e, a.assigned(from), a.aux.Sets[to]), cond.True)
			}
		})
		open = slices.DeleteFunc(open, func(i int) bool { return b.constraints[s.oldInclusion(i)].when == cond.True })
		for _, i := range open {
			survives[i] = cond.True
		}
		a.receiveMemory(e, s.site, survives)
		for _, i := range open {
			a.passOld(b, s, i, survives[i])
		}
	}
}

// isCurrent reports whether n is a pointer of the level that is being solved.
func (a *Analysis) isCurrent(n pta.Node) bool { return n >= a.FirstOwned && a.levelOf[n] == a.level }

// assigned returns what n gives a pointer of this level across a call. Its own
// level is the same, unless unification has missed a callee that the bound has.
func (a *Analysis) assigned(n pta.Node) value {
	if a.levelOf[n] < a.level {
		return known(a.aux.Sets[n])
	}
	return a.nodes[n]
}

func (a *Analysis) passArguments(e *edge) {
	e.call.BindArguments(e.callee.Proc, func(to, from pta.Node) {
		if a.isCurrent(to) {
			a.pass(e, e.callee.inputs[to], a.assigned(from))
		}
	})
}

// passMemory gives the callee's variables their entry values.
func (a *Analysis) passMemory(e *edge, site *memssa.Site) {
	if e.callee.coarse {
		return
	}
	for _, v := range e.callee.exported {
		a.steps++
		if a.substitute(e, v.reads) != cond.False {
			a.pass(e, v.formal, a.entryValue(e, site, v))
		}
	}
}

// entryValue returns what a variable of the callee holds at the call.
func (a *Analysis) entryValue(e *edge, site *memssa.Site, inner *variable) value {
	b := e.caller.body
	if e.caller.coarse {
		return known(inner.bound)
	}
	var actual value
	if inner.members != nil {
		a.eachVariable(b, a.spaceAccess(e, inner), inner, func(v memssa.Var, when cond.Cond) { a.join(&actual, b.before(site, v), when) })
	} else if v, ok := b.cellVariable(inner); ok {
		actual = b.before(site, v)
	}
	return actual
}

// cellVariable returns the variable of b for the cell that a callee's variable is.
func (b *body) cellVariable(inner *variable) (memssa.Var, bool) {
	v, ok := b.ofCell[inner.cell]
	return v, ok && b.variables[v].members == nil
}

// before returns the value of v where site is. Without a μ, rules R1 and R2
// have shown that to be the value on entry.
func (b *body) before(site *memssa.Site, v memssa.Var) value {
	if i, ok := muIndex(site, v); ok {
		return b.versions[site.Mus[i].Version]
	}
	return b.versions[v]
}

// receiveMemory defines the variables that the callee writes. It narrows survives, by χ, to the
// condition under which the old version passes too.
func (a *Analysis) receiveMemory(e *edge, site *memssa.Site, survives []cond.Cond) {
	b := e.caller.body
	for _, inner := range e.callee.exported {
		if inner.writes == cond.False {
			continue
		}
		if inner.members != nil {
			a.receiveSpace(e, site, inner, survives)
			continue
		}
		v, ok := b.cellVariable(inner)
		if !ok {
			continue
		}
		a.define(b, site, v, a.apply(e, inner.out, inner.bound), cond.True)
		if i, ok := chiIndex(site, v); ok {
			// Where the callee does not write the cell, it keeps it too.
			survives[i] = a.conds.And(survives[i], a.substitute(e, inner.keeps))
		}
	}
}

// receiveSpace is receiveMemory for one space, which is like a store through the actual pointer.
func (a *Analysis) receiveSpace(e *edge, site *memssa.Site, inner *variable, survives []cond.Cond) {
	b := e.caller.body
	stored := a.apply(e, inner.out, inner.stored)
	keeps := a.substitute(e, inner.keeps)
	write := a.spaceAccess(e, inner)
	a.eachVariable(b, write, inner, func(v memssa.Var, when cond.Cond) {
		a.define(b, site, v, stored, when)
		if i, ok := chiIndex(site, v); ok && keeps != cond.True {
			survives[i] = a.conds.And(survives[i], a.conds.Or(keeps, a.mayBypass(e.caller, b.variables[v], write)))
		}
	})
}

// define adds to the version of v that a call makes.
func (a *Analysis) define(b *body, site *memssa.Site, v memssa.Var, stored value, when cond.Cond) {
	if i, ok := chiIndex(site, v); ok {
		a.include(b, b.version(site.Chis[i].New), stored, when)
	} else if !b.variables[v].explicit {
		a.join(&b.variables[v].pruned, stored, when)
	}
}

// inferCoarsely gives b's pointers and variables the auxiliary result.
func (a *Analysis) inferCoarsely(b *body) {
	for _, n := range b.nodes {
		a.join(&a.nodes[n], known(a.aux.Sets[n]), cond.True)
	}
	for _, v := range b.variables {
		v.out = known(v.bound)
		v.keeps = cond.True
	}
	for _, i := range b.stmts {
		for _, e := range a.edgesAt(&b.proc.Stmts[i]) {
			a.passArguments(e)
			a.passMemory(e, nil)
		}
	}
}
