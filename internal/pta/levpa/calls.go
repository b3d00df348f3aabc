package levpa

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/memssa"
)

// call is algorithm 5: it applies the transfer function of each callee.
func (a *Analysis) call(p *procedure, s step) bool {
	changed := false
	edges := p.edges[s.Call]
	var chis int
	if s.site != nil {
		chis = len(s.site.Chis)
	}
	// An old value survives if it does through any callee.
	survives := slices.Repeat([]cond.Cond{cond.False}, chis)
	if a.graph.Unknown[s.Call.ID] {
		s.Call.BindResult(nil, func(to, from pta.Node) {
			changed = to != pta.Sink && a.levelOf[to] == a.level && a.join(&a.nodes[to], a.nodes[from], cond.True) || changed
		})
		survives = slices.Repeat([]cond.Cond{cond.True}, chis)
	}
	for _, e := range edges {
		changed = a.passArguments(e) || changed
		changed = a.passMemory(e, s.site) || changed
		s.Call.BindResult(e.callee.Proc, func(to, from pta.Node) {
			if to != pta.Sink && a.levelOf[to] == a.level {
				changed = a.join(&a.nodes[to], a.apply(e, a.assigned(from), a.aux.Sets[to]), cond.True) || changed
			}
		})
		through := slices.Repeat([]cond.Cond{cond.True}, chis)
		changed = a.receiveMemory(e, s.site, through) || changed
		for i := range survives {
			survives[i] = a.conds.Or(survives[i], through[i])
		}
	}
	return chis > 0 && a.passOld(p.body, s.site, survives) || changed
}

// assigned returns what n gives a pointer of this level across a call. Its own
// level is the same, unless unification has missed a callee that the bound has.
func (a *Analysis) assigned(n pta.Node) value {
	if a.levelOf[n] < a.level {
		return known(a.aux.Sets[n])
	}
	return a.nodes[n]
}

func (a *Analysis) passArguments(e *edge) bool {
	changed := false
	e.call.BindArguments(e.callee.Proc, func(to, from pta.Node) {
		if to != pta.Sink && a.levelOf[to] == a.level {
			changed = a.pass(e, e.callee.inputs[to], a.assigned(from)) || changed
		}
	})
	return changed
}

// passMemory gives the callee's variables their entry values.
func (a *Analysis) passMemory(e *edge, site *memssa.Site) bool {
	changed := false
	caller := e.caller
	for _, v := range e.callee.body.variables {
		if v.local || e.callee.coarse || a.substitute(e, v.reads) == cond.False {
			continue
		}
		var actual value
		switch index, ok := caller.body.ofCell[v.cell]; {
		case caller.coarse:
			actual = known(v.bound)
		case v.members != nil:
			pointer, bound := a.spacePointer(e, v)
			actual = a.load(caller, site, pointer, v.space.size, bound, v)
		case ok && caller.body.variables[index].members == nil:
			actual = caller.body.before(site, memssa.Var(index))
		}
		changed = a.pass(e, v.formal, actual) || changed
	}
	return changed
}

// receiveMemory defines the variables that the callee writes.
func (a *Analysis) receiveMemory(e *edge, site *memssa.Site, survives []cond.Cond) bool {
	changed := false
	caller := e.caller
	for _, v := range e.callee.body.variables {
		if v.local || v.writes == cond.False {
			continue
		}
		if v.members != nil {
			w := write{stored: a.apply(e, v.out, v.bound), size: v.space.size, space: v, keeps: a.substitute(e, v.keeps)}
			w.pointer, w.bound = a.spacePointer(e, v)
			changed = a.store(caller, site, w, survives) || changed
			continue
		}
		index, ok := caller.body.ofCell[v.cell]
		if !ok || caller.body.variables[index].members != nil {
			continue
		}
		changed = a.define(caller.body, site, memssa.Var(index), a.apply(e, v.out, v.bound), cond.True) || changed
		if i, ok := chiIndex(site, memssa.Var(index)); ok {
			// Where the callee does not write the cell, it keeps it too.
			survives[i] = a.conds.And(survives[i], a.substitute(e, v.keeps))
		}
	}
	return changed
}

// inferCoarsely gives p's pointers and variables the auxiliary result.
func (a *Analysis) inferCoarsely(p *procedure) bool {
	changed := false
	for n := p.FirstNode; n < p.EndNode; n++ {
		if a.levelOf[n] == a.level {
			changed = a.join(&a.nodes[n], known(a.aux.Sets[n]), cond.True) || changed
		}
	}
	for _, v := range p.body.variables {
		changed = changed || v.keeps != cond.True
		v.out = known(v.bound)
		v.keeps = cond.True
	}
	for _, c := range p.Calls {
		for _, e := range p.edges[c] {
			a.passArguments(e)
			a.passMemory(e, nil)
		}
	}
	return changed
}
