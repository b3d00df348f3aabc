package levpa

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/memssa"
)

// infer is the paper's constraint resolution: it evaluates what is on the worklist of b, by the
// rules of table 1. It reports whether the transfer function changed.
func (a *Analysis) infer(b *body) bool {
	before := a.results(b.proc)
	for len(b.waiting) > 0 && !a.exhausted() {
		c := b.next()
		if c.step == nil {
			a.include(b, c.to, *c.from.value, c.when)
		} else {
			a.evaluate(b, c.step)
		}
	}
	changed := a.summarize(b)
	return changed || !slices.EqualFunc(before, a.results(b.proc), equalValues)
}

func (a *Analysis) results(p *procedure) []value {
	return slices.Clone(a.nodes[p.Result.First:][:p.Result.Words])
}

func (a *Analysis) evaluate(b *body, s *step) {
	switch {
	case s.Op == pta.Invoke:
		a.call(b, s)
	case s.Op == pta.Store:
		a.store(b, s)
	case a.keepsBound(s.Stmt):
		a.include(b, a.pointer(b, s.Dst), known(a.aux.Sets[s.Dst]), cond.True)
	case s.Op == pta.Addr:
		a.include(b, a.pointer(b, s.Dst), known(a.Single(s.Loc)), cond.True)
	case s.Op == pta.Load:
		a.load(b, s)
	default:
		a.include(b, a.pointer(b, s.Dst), a.shifted(b.proc, a.nodes[s.Src], s.Step), cond.True)
	}
}

// keepsBound reports whether the auxiliary result knows more about what s defines than the
// rules here: that a pointer may stray, or that a load's type keeps it from some of what is there.
// Pools, too, are known only to that result.
func (a *Analysis) keepsBound(s *pta.Stmt) bool {
	if s.Tag() == nil {
		return s.Weak || s.Pool != pta.Null
	}
	return s.Pool != pta.Null || !a.covers(a.aux.Sets[s.Dst], a.cells.Content(a.aux.Sets[s.Src], s.Size))
}

// newTargets returns the part of a pointer's value that s has not seen yet.
func (a *Analysis) newTargets(s *step, pointer value) value {
	seen := s.seen
	s.seen = pointer
	if seen.empty() {
		return pointer
	}
	var fresh value
	for _, g := range pointer.locs {
		if i := slices.IndexFunc(seen.locs, func(old group) bool { return old.when == g.when }); i >= 0 {
			g.set = a.Minus(g.set, seen.locs[i].set)
		}
		if g.set != nil {
			fresh.locs = append(fresh.locs, g)
		}
	}
	// A dependence keeps its place as a value grows.
	for i, d := range pointer.deps {
		if i >= len(seen.deps) || seen.deps[i] != d {
			fresh.deps = append(fresh.deps, d)
		}
	}
	return fresh
}

// load is the Mu rule.
func (a *Analysis) load(b *body, s *step) {
	x := access{a.newTargets(s, a.nodes[s.Src]), s.Size, a.aux.Sets[s.Src]}
	a.include(b, a.pointer(b, s.Dst), a.untracked(b.proc, x), cond.True)
	if len(s.site.Mus) == 0 {
		return
	}
	a.eachVariable(b, x, nil, func(v memssa.Var, when cond.Cond) {
		if i, ok := muIndex(s.site, v); ok {
			a.widen(b, s.muInclusion(i), when)
		}
	})
}

// store is the Chi rule.
func (a *Analysis) store(b *body, s *step) {
	whole := access{a.nodes[s.Dst], s.Size, a.aux.Sets[s.Dst]}
	if whole.pointer.empty() && !s.Weak {
		// Nothing passes a store whose pointer has no target yet.
		return
	}
	a.eachVariable(b, access{a.newTargets(s, whole.pointer), whole.size, whole.bound}, nil, func(v memssa.Var, when cond.Cond) {
		if i, ok := chiIndex(s.site, v); ok {
			a.widen(b, s.newInclusion(i), when)
		}
	})
	for i, chi := range s.site.Chis {
		switch {
		case b.constraints[s.oldInclusion(i)].when == cond.True:
		case s.Weak || b.constraints[s.newInclusion(i)].when == cond.False:
			a.passOld(b, s, i, cond.True)
		default:
			a.passOld(b, s, i, a.mayBypass(b.proc, b.variables[chi.Var], whole))
		}
	}
}

// passOld lets the old version pass a χ under a further condition.
func (a *Analysis) passOld(b *body, s *step, chi int, when cond.Cond) {
	a.widen(b, s.oldInclusion(chi), when)
	s.site.Chis[chi].Must = b.constraints[s.oldInclusion(chi)].when != cond.True
}

// untracked returns what a load gets from memory that has no variable.
func (a *Analysis) untracked(p *procedure, x access) value {
	var result value
	if a.cells.Read(x.bound, x.size).Rest == nil {
		return result
	}
	for _, g := range x.pointer.locs {
		if rest := a.cells.Read(g.set, x.size).Rest; rest != nil {
			a.addGroup(&result, rest, g.when)
		}
	}
	for _, d := range x.pointer.deps {
		a.join(&result, a.deref(p, d, x).rest, d.when)
	}
	return result
}

// eachVariable calls visit for the variables under an access, limited to the
// members of a callee's space if that is not nil.
func (a *Analysis) eachVariable(b *body, x access, space *variable, visit func(memssa.Var, cond.Cond)) {
	a.eachTarget(b.proc, x, func(t target, when cond.Cond) {
		if space != nil && !space.members[t.id] {
			return
		}
		if v, there, ok := a.variableAt(b, t, when); ok {
			visit(v, there)
		}
	})
}

// variableAt returns the variable that holds a target, and the condition under which an access
// gets there. A space needs none to select the cell.
func (a *Analysis) variableAt(b *body, t target, when cond.Cond) (memssa.Var, cond.Cond, bool) {
	v, ok := b.ofCell[t.id]
	if ok && b.variables[v].members == nil {
		when = a.conds.And(when, t.when)
	}
	return v, when, ok
}

func muIndex(site *memssa.Site, v memssa.Var) (int, bool) {
	return slices.BinarySearchFunc(site.Mus, v, func(mu memssa.Mu, v memssa.Var) int { return int(mu.Var - v) })
}

func chiIndex(site *memssa.Site, v memssa.Var) (int, bool) {
	// A call in a recursion cycle often has a χ of every variable.
	if int(v) < len(site.Chis) && site.Chis[v].Var == v {
		return int(v), true
	}
	return slices.BinarySearchFunc(site.Chis, v, func(chi memssa.Chi, v memssa.Var) int { return int(chi.Var - v) })
}

// mayBypass returns the condition under which a write leaves part of v untouched.
func (a *Analysis) mayBypass(p *procedure, v *variable, write access) cond.Cond {
	if v.members == nil {
		if cell := &a.cells.Cells[v.cell]; cell.Strong && cell.Size == write.size {
			return a.mayMiss(p, write.pointer, cell.Region)
		}
		return cond.True
	}
	when := cond.False
	for _, g := range write.pointer.locs {
		when = a.conds.Or(when, g.when)
	}
	for _, d := range write.pointer.deps {
		if (reference{d.formal, d.offset, write.size}) != v.space {
			when = a.conds.Or(when, d.when)
		}
	}
	return when
}

// summarize collects the transfer functions of b's variables, and reports whether they changed.
func (a *Analysis) summarize(b *body) bool {
	changed := false
	leave := func(v *variable, final value) {
		keeps := v.keeps
		if i := slices.IndexFunc(final.deps, func(d dep) bool { return d.formal == v.formal && d.offset == 0 }); i >= 0 {
			v.keeps = a.conds.Or(v.keeps, final.deps[i].when)
			final.deps = slices.Delete(slices.Clone(final.deps), i, i+1)
		}
		grew := a.join(&v.out, final, cond.True)
		changed = changed || grew || v.keeps != keeps
	}
	for _, exit := range b.exits {
		for _, mu := range exit.Mus {
			leave(b.variables[mu.Var], b.versions[mu.Version])
		}
	}
	for i, v := range b.variables {
		if !v.explicit && !v.local && v.writes != cond.False {
			leave(v, b.versions[i])
			leave(v, v.pruned)
		}
	}
	return changed
}
