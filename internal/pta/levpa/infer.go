package levpa

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/memssa"
)

// infer solves the constraints of table 1 for p at this level. It reports
// whether p's transfer function changed.
func (a *Analysis) infer(p *procedure) bool {
	b := p.body
	if p.coarse {
		return a.inferCoarsely(p)
	}
	results := make([]value, p.Result.Words)
	for i := range results {
		results[i] = a.nodes[p.Result.Word(int32(i))]
	}
	for changed := true; changed && a.steps <= a.options.Budget.Evaluations; {
		changed = false
		block := int32(-1)
		for _, s := range b.steps {
			if b.form != nil && s.Block.ID != block {
				block = s.Block.ID
				changed = a.mergeVersions(b, b.form.Phis[block]) || changed
			}
			changed = a.evaluate(p, s) || changed
		}
		if b.form != nil {
			for _, block := range p.Func.Blocks {
				changed = a.mergeVersions(b, b.form.Phis[block.ID]) || changed
			}
		}
	}
	changed := a.summarize(p)
	for i := range results {
		changed = a.join(&results[i], a.nodes[p.Result.Word(int32(i))], cond.True) || changed
	}
	return changed
}

func (a *Analysis) mergeVersions(b *body, phis []*memssa.Phi) bool {
	changed := false
	for _, phi := range phis {
		for _, arg := range phi.Args {
			changed = a.join(&b.versions[phi.New], b.versions[arg], cond.True) || changed
		}
	}
	return changed
}

func (a *Analysis) evaluate(p *procedure, s step) bool {
	to := &a.nodes[s.Dst]
	switch s.Op {
	case pta.Addr:
		return a.addGroup(to, a.Single(s.Loc), cond.True)
	case pta.Copy, pta.Shift:
		if s.Weak {
			return a.join(to, known(a.aux.Sets[s.Dst]), cond.True)
		}
		return a.join(to, a.shifted(a.nodes[s.Src], s.Step), cond.True)
	case pta.Load:
		pointer, bound := a.nodes[s.Src], a.aux.Sets[s.Src]
		changed := a.join(to, a.untracked(p, pointer, s.Size, bound), cond.True)
		return s.site != nil && a.join(to, a.load(p, s.site, pointer, s.Size, bound, nil), cond.True) || changed
	case pta.Store:
		w := write{pointer: a.nodes[s.Dst], size: s.Size, bound: a.aux.Sets[s.Dst], stored: a.nodes[s.Src], keeps: cond.False}
		if s.Weak {
			w.keeps = cond.True
		}
		survives := slices.Repeat([]cond.Cond{cond.True}, len(s.site.Chis))
		changed := a.store(p, s.site, w, survives)
		if w.pointer.empty() && !s.Weak {
			// Nothing passes a store whose pointer has no target yet.
			return changed
		}
		return a.passOld(p.body, s.site, survives) || changed
	}
	return a.call(p, s)
}

// untracked returns what a load gets from memory that has no variable.
func (a *Analysis) untracked(p *procedure, pointer value, size int64, bound *pta.Set) value {
	var result value
	if a.cells.Read(bound, size).Rest == nil {
		return result
	}
	for _, g := range pointer.locs {
		if rest := a.cells.Read(g.set, size).Rest; rest != nil {
			a.addGroup(&result, rest, g.when)
		}
	}
	for _, d := range pointer.deps {
		a.join(&result, a.deref(p, d, size, bound).rest, d.when)
	}
	return result
}

// eachVariable calls visit for the variables under an access, limited to the
// members of a callee's space if that is not nil.
func (a *Analysis) eachVariable(p *procedure, pointer value, size int64, bound *pta.Set, space *variable, visit func(memssa.Var, cond.Cond)) {
	a.eachTarget(p, pointer, size, bound, func(t target, when cond.Cond) {
		index, ok := p.body.ofCell[t.id]
		if !ok || space != nil && !space.members[t.id] {
			return
		}
		if p.body.variables[index].members == nil {
			when = a.conds.And(when, t.when)
		}
		visit(memssa.Var(index), when)
	})
}

// before returns the value of v where site is. Without a μ, rules R1 and R2
// have shown that to be the value on entry.
func (b *body) before(site *memssa.Site, v memssa.Var) value {
	if site != nil {
		if i, ok := slices.BinarySearchFunc(site.Mus, v, func(mu memssa.Mu, v memssa.Var) int { return int(mu.Var - v) }); ok {
			return b.versions[site.Mus[i].Version]
		}
	}
	return b.versions[v]
}

func chiIndex(site *memssa.Site, v memssa.Var) (int, bool) {
	if site == nil {
		return 0, false
	}
	// A call in a recursion cycle often has a χ of every variable.
	if int(v) < len(site.Chis) && site.Chis[v].Var == v {
		return int(v), true
	}
	return slices.BinarySearchFunc(site.Chis, v, func(chi memssa.Chi, v memssa.Var) int { return int(chi.Var - v) })
}

// load is the Mu rule.
func (a *Analysis) load(p *procedure, site *memssa.Site, pointer value, size int64, bound *pta.Set, space *variable) value {
	var result value
	a.eachVariable(p, pointer, size, bound, space, func(v memssa.Var, when cond.Cond) {
		a.join(&result, p.body.before(site, v), when)
	})
	return result
}

// write is a store, or a callee's effect on one of its spaces.
type write struct {
	pointer, stored value
	size            int64
	bound           *pta.Set
	space           *variable
	// keeps is the condition under which the target may stay as it was.
	keeps cond.Cond
}

// store is the Chi rule for the new value. It narrows survives, by χ, to the
// condition under which the old value passes too.
func (a *Analysis) store(p *procedure, site *memssa.Site, w write, survives []cond.Cond) bool {
	changed := false
	a.eachVariable(p, w.pointer, w.size, w.bound, w.space, func(v memssa.Var, when cond.Cond) {
		changed = a.define(p.body, site, v, w.stored, when) || changed
		if i, ok := chiIndex(site, v); ok && w.keeps != cond.True {
			survives[i] = a.conds.And(survives[i], a.conds.Or(w.keeps, a.mayBypass(p, p.body.variables[v], w)))
		}
	})
	return changed
}

// define adds to the version of v that site makes.
func (a *Analysis) define(b *body, site *memssa.Site, v memssa.Var, stored value, when cond.Cond) bool {
	if i, ok := chiIndex(site, v); ok {
		return a.join(&b.versions[site.Chis[i].New], stored, when)
	}
	if !b.explicit[v] {
		a.join(&b.pruned[v], stored, when)
	}
	return false
}

// mayBypass returns the condition under which w leaves part of v untouched.
func (a *Analysis) mayBypass(p *procedure, v *variable, w write) cond.Cond {
	if v.members == nil {
		if cell := &a.cells.Cells[v.cell]; cell.Strong && cell.Size == w.size {
			return a.mayMiss(p, w.pointer, cell.Region)
		}
		return cond.True
	}
	when := cond.False
	for _, g := range w.pointer.locs {
		when = a.conds.Or(when, g.when)
	}
	for _, d := range w.pointer.deps {
		if (reference{d.formal, d.offset, w.size}) != v.space {
			when = a.conds.Or(when, d.when)
		}
	}
	return when
}

func (a *Analysis) passOld(b *body, site *memssa.Site, survives []cond.Cond) bool {
	changed := false
	for i := range site.Chis {
		chi := &site.Chis[i]
		chi.Must = survives[i] != cond.True
		changed = a.join(&b.versions[chi.New], b.versions[chi.Old], survives[i]) || changed
	}
	return changed
}

// summarize collects the transfer functions of p's variables.
func (a *Analysis) summarize(p *procedure) bool {
	b := p.body
	changed := false
	leave := func(v *variable, final value) {
		for i, d := range final.deps {
			if d.formal == v.formal && d.offset == 0 {
				keeps := a.conds.Or(v.keeps, d.when)
				changed = changed || keeps != v.keeps
				v.keeps = keeps
				final.deps = slices.Delete(slices.Clone(final.deps), i, i+1)
				break
			}
		}
		changed = a.join(&v.out, final, cond.True) || changed
	}
	for _, exit := range b.exits {
		for _, mu := range exit.Mus {
			leave(b.variables[mu.Var], b.versions[mu.Version])
		}
	}
	for i, v := range b.variables {
		if !b.explicit[i] && !v.local && v.writes != cond.False {
			leave(v, b.versions[i])
			leave(v, b.pruned[i])
		}
	}
	return changed
}
