package levpa

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/memssa"
)

// step is a statement with its μ and χ, which are sorted by variable.
type step struct {
	*pta.Stmt
	site *memssa.Site
	// index is that of its constraint.
	index int32
	// seen is the value of the pointer when the load or store was last evaluated.
	seen value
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

// lists collects the conditions of the μ and χ of one statement.
type lists [2]map[memssa.Var]cond.Cond

func (a *Analysis) note(l *lists, v memssa.Var, when cond.Cond, how direction) {
	if l[how] == nil {
		l[how] = map[memssa.Var]cond.Cond{}
	}
	if old, ok := l[how][v]; ok {
		when = a.conds.Or(old, when)
	}
	l[how][v] = when
}

func (l *lists) site(at *ir.Value) *memssa.Site {
	site := &memssa.Site{At: at}
	for v, when := range l[reading] {
		site.Mus = append(site.Mus, memssa.Mu{Var: v, Cond: when})
	}
	for v, when := range l[writing] {
		site.Chis = append(site.Chis, memssa.Chi{Var: v, Cond: when})
	}
	slices.SortFunc(site.Mus, func(x, y memssa.Mu) int { return int(x.Var - y.Var) })
	slices.SortFunc(site.Chis, func(x, y memssa.Chi) int { return int(x.Var - y.Var) })
	return site
}

func annotations(site *memssa.Site) int { return len(site.Mus) + len(site.Chis) }

// annotate gives b's statements their μ and χ, as algorithms 4 and 6 do, and builds the SSA
// form. It stops once the budget is spent.
func (a *Analysis) annotate(b *body) {
	b.sortStatements()
	uses := make([]usage, len(b.variables))
	empty := &memssa.Site{}
	b.steps = make([]step, 0, len(b.stmts))
	for _, i := range b.stmts {
		s := step{Stmt: &b.proc.Stmts[i], site: empty}
		if len(b.variables) > 0 {
			s.site = a.siteOf(b, s.Stmt, uses)
		}
		a.steps += annotationSteps * annotations(s.site)
		if a.exhausted() {
			return
		}
		if s.Op != pta.Store || len(s.site.Chis) > 0 {
			b.steps = append(b.steps, s)
		}
	}
	if len(b.variables) > 0 {
		a.buildForm(b, uses)
	}
}

func (a *Analysis) buildForm(b *body, uses []usage) {
	f := b.proc.Func
	var exitMus []memssa.Mu
	for i, v := range b.variables {
		v.explicit = uses[i].needsChi()
		if v.explicit && !v.local && v.writes != cond.False {
			exitMus = append(exitMus, memssa.Mu{Var: memssa.Var(i), Cond: v.writes})
		}
	}
	b.form = memssa.New(f, len(b.variables))
	count := 0
	for _, s := range b.steps {
		before := annotations(s.site)
		if before == 0 {
			continue
		}
		if s.Op == pta.Invoke {
			s.site.Mus = slices.DeleteFunc(s.site.Mus, func(mu memssa.Mu) bool { return !uses[mu.Var].needsMu() })
			s.site.Chis = slices.DeleteFunc(s.site.Chis, func(chi memssa.Chi) bool { return !b.variables[chi.Var].explicit })
		}
		count += annotations(s.site)
		a.Stats.Pruned += before - annotations(s.site)
		b.form.Add(s.Block, s.site)
	}
	for _, block := range f.Blocks {
		a.steps++
		if block.Exit == ir.Return && !a.exhausted() {
			exit := &memssa.Site{Mus: slices.Clone(exitMus)}
			b.exits = append(b.exits, exit)
			b.form.Add(block, exit)
			a.steps += len(exitMus)
		}
	}
	a.chargePhis(b)
	if a.exhausted() {
		return
	}
	b.form.Build(b.proc.dominators())
	b.versions = make([]value, len(b.form.Defs))
	for i, v := range b.variables {
		if !v.local {
			b.versions[i] = dependent(v.formal)
		}
	}
	a.Stats.Annotations += max(count, len(b.versions))
}

// chargePhis counts the φs before they are made, if there is room for more than the budget allows.
func (a *Analysis) chargePhis(b *body) {
	if a.steps+annotationSteps*len(b.variables)*len(b.proc.Func.Blocks) <= a.limit {
		return
	}
	defining := make([][]*ir.Block, len(b.variables))
	for _, s := range b.steps {
		for _, chi := range s.site.Chis {
			defining[chi.Var] = append(defining[chi.Var], s.Block)
		}
	}
	for i := 0; i < len(defining) && !a.exhausted(); i++ {
		for _, join := range b.proc.dominators().Joins(defining[i]) {
			a.steps += annotationSteps * len(join.Preds)
		}
	}
}

func (p *procedure) dominators() *ir.DomTree {
	if p.dom == nil {
		p.dom = p.Func.Dominators()
	}
	return p.dom
}

func (a *Analysis) siteOf(b *body, s *pta.Stmt, uses []usage) *memssa.Site {
	var l lists
	a.eachAccess(b.proc, s, func(t target, when cond.Cond, how direction) {
		v, when, ok := a.variableAt(b, t, when)
		if !ok {
			return
		}
		a.note(&l, v, when, how)
		if how == reading {
			uses[v].readHere = true
		} else {
			uses[v].writtenHere = true
			a.noteStored(b.variables[v], a.aux.Sets[s.Src])
		}
	})
	edges := a.edgesAt(s)
	for _, e := range edges {
		certain := len(edges) == 1 && len(e.callee.exported) > 0 && b.proc.alwaysRuns(s.Block)
		a.eachEffect(e, func(inner *variable, t target, when cond.Cond, how direction) {
			v, when, ok := a.variableAt(b, t, when)
			if !ok {
				return
			}
			a.note(&l, v, when, how)
			if how == reading {
				uses[v].readByCall = true
			} else {
				uses[v].writtenByCall = true
				uses[v].replacedByCall = uses[v].replacedByCall || certain && inner.keeps != cond.True
				a.noteStored(b.variables[v], inner.stored)
			}
		})
	}
	return l.site(s.At)
}

func (a *Analysis) noteStored(v *variable, bound *pta.Set) {
	if v.members != nil {
		v.stored = a.Union(v.stored, bound)
	}
}

// alwaysRuns reports whether every return passes through b.
func (p *procedure) alwaysRuns(b *ir.Block) bool {
	if p.spine == nil {
		p.spine = p.dominators().Spine()
	}
	return p.spine != nil && p.dominators().Dominates(b, p.spine)
}
