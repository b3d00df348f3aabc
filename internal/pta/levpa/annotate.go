package levpa

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/cells"
	"github.com/levcc/levcc/memssa"
)

// body is a procedure at one level.
type body struct {
	level     int32
	variables []*variable
	ofCell    map[cells.ID]int32
	// steps lists the statements that matter at this level.
	steps []step
	// form is nil when no statement has a μ or χ.
	form  *memssa.Form
	exits []*memssa.Site
	// versions holds the value of each SSA version of the variables.
	versions []value
	// pruned collects, by variable, what calls without a χ write.
	pruned []value
	// explicit marks the variables whose calls have a χ.
	explicit []bool
}

// step is a statement with its μ and χ, which are sorted by variable.
type step struct {
	*pta.Stmt
	site *memssa.Site
}

// usage says where a procedure touches one variable, for rules W1-W3 and R1-R2.
type usage struct {
	readHere, writtenHere     bool
	readByCall, writtenByCall bool
	// replacedByCall is set when a call that must run is sure to write it.
	replacedByCall bool
}

func (u usage) needsChi() bool {
	w1 := u.readHere || u.writtenHere
	w2 := u.writtenByCall && u.readByCall
	w3 := u.replacedByCall
	return w1 || w2 || w3
}

func (u usage) needsMu() bool {
	r1, r2 := u.writtenHere, u.writtenByCall && u.readByCall
	return r1 || r2
}

// lists collects the μ and χ of one statement.
type lists struct {
	conds [2]map[memssa.Var]cond.Cond
}

func (a *Analysis) note(l *lists, b *body, t target, when cond.Cond, how int) (memssa.Var, bool) {
	index, ok := b.ofCell[t.id]
	if !ok {
		return 0, false
	}
	if b.variables[index].members == nil {
		when = a.conds.And(when, t.when)
	}
	if l.conds[how] == nil {
		l.conds[how] = map[memssa.Var]cond.Cond{}
	}
	if old, ok := l.conds[how][memssa.Var(index)]; ok {
		when = a.conds.Or(old, when)
	}
	l.conds[how][memssa.Var(index)] = when
	return memssa.Var(index), true
}

func (l *lists) site(at *ir.Value) *memssa.Site {
	if len(l.conds[reading])+len(l.conds[writing]) == 0 {
		return nil
	}
	site := &memssa.Site{At: at}
	for v, when := range l.conds[reading] {
		site.Mus = append(site.Mus, memssa.Mu{Var: v, Cond: when})
	}
	for v, when := range l.conds[writing] {
		site.Chis = append(site.Chis, memssa.Chi{Var: v, Cond: when})
	}
	slices.SortFunc(site.Mus, func(x, y memssa.Mu) int { return int(x.Var - y.Var) })
	slices.SortFunc(site.Chis, func(x, y memssa.Chi) int { return int(x.Var - y.Var) })
	return site
}

// annotate gives p's statements their μ and χ, as algorithms 4 and 6 do, and
// builds the SSA form. It returns the number of annotations.
func (a *Analysis) annotate(p *procedure) int {
	b := p.body
	uses := make([]usage, len(b.variables))
	for i := range p.Stmts {
		s := &p.Stmts[i]
		var site *memssa.Site
		if len(b.variables) > 0 && !p.coarse {
			site = a.siteOf(p, s, uses)
		}
		if site != nil || s.Op == pta.Invoke || s.Op != pta.Store && s.Dst != pta.Sink && a.levelOf[s.Dst] == a.level {
			b.steps = append(b.steps, step{s, site})
		}
	}
	if len(b.variables) == 0 || p.coarse {
		return 0
	}
	b.form = memssa.New(p.Func, len(b.variables))
	b.pruned = make([]value, len(b.variables))
	exit := &memssa.Site{}
	for i, v := range b.variables {
		b.explicit = append(b.explicit, uses[i].needsChi())
		if b.explicit[i] && !v.local && v.writes != cond.False {
			exit.Mus = append(exit.Mus, memssa.Mu{Var: memssa.Var(i), Cond: v.writes})
		}
	}
	count := 0
	for _, s := range b.steps {
		if s.site == nil {
			continue
		}
		before := len(s.site.Mus) + len(s.site.Chis)
		if s.Op == pta.Invoke {
			s.site.Mus = slices.DeleteFunc(s.site.Mus, func(mu memssa.Mu) bool { return !uses[mu.Var].needsMu() })
			s.site.Chis = slices.DeleteFunc(s.site.Chis, func(chi memssa.Chi) bool { return !b.explicit[chi.Var] })
		}
		count += len(s.site.Mus) + len(s.site.Chis)
		a.Stats.Pruned += before - len(s.site.Mus) - len(s.site.Chis)
		b.form.Add(s.Block, s.site)
	}
	for _, block := range p.Func.Blocks {
		if block.Exit == ir.Return {
			b.exits = append(b.exits, &memssa.Site{Mus: slices.Clone(exit.Mus)})
			b.form.Add(block, b.exits[len(b.exits)-1])
		}
	}
	b.form.Build(p.dominators())
	b.versions = make([]value, len(b.form.Defs))
	for i, v := range b.variables {
		if !v.local {
			b.versions[i] = dependent(v.formal)
		}
	}
	return max(count, len(b.versions))
}

func (p *procedure) dominators() *ir.DomTree {
	if p.dom == nil {
		p.dom = p.Func.Dominators()
	}
	return p.dom
}

func (a *Analysis) siteOf(p *procedure, s *pta.Stmt, uses []usage) *memssa.Site {
	var l lists
	a.eachAccess(p, s, func(t target, when cond.Cond, how int) {
		if v, ok := a.note(&l, p.body, t, when, how); ok {
			uses[v].readHere = uses[v].readHere || how == reading
			uses[v].writtenHere = uses[v].writtenHere || how == writing
		}
	})
	for _, e := range p.edges[s.Call] {
		certain := len(p.edges[s.Call]) == 1 && len(e.callee.body.variables) > 0 && p.alwaysRuns(s.Block)
		a.eachEffect(e, func(inner *variable, t target, when cond.Cond, how int) {
			if v, ok := a.note(&l, p.body, t, when, how); ok {
				u := &uses[v]
				u.readByCall = u.readByCall || how == reading
				u.writtenByCall = u.writtenByCall || how == writing
				u.replacedByCall = u.replacedByCall || how == writing && certain && inner.keeps != cond.True
			}
		})
	}
	return l.site(s.At)
}

// alwaysRuns reports whether every return passes through b.
func (p *procedure) alwaysRuns(b *ir.Block) bool {
	if p.spine == nil {
		p.spine = p.dominators().Spine()
	}
	return p.spine != nil && p.dominators().Dominates(b, p.spine)
}

// retire drops what only the solving of this level needed.
func (a *Analysis) retire(p *procedure) {
	b := p.body
	if a.options.KeepForms && b.form != nil {
		p.bodies = append(p.bodies, &body{level: b.level, variables: b.variables, form: b.form})
	}
	b.steps = nil
	b.form = nil
	b.exits = nil
	b.versions = nil
	b.pruned = nil
	b.ofCell = nil
}
