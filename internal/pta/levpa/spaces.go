package levpa

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/cells"
	"github.com/levcc/levcc/memssa"
)

// reference is an access at a fixed offset from a formal-in.
type reference struct {
	formal       formalID
	offset, size int64
}

// variable is a memory variable of one procedure at one level: a cell, or the
// parameterized space of a reference.
type variable struct {
	cell cells.ID
	// members is nil for a cell. A space stands for the one word that its
	// reference reaches, whenever that word is in one of the members.
	members map[cells.ID]bool
	space   reference
	// bound is what it may hold, and stored, for a space, what the procedure may put there.
	bound, stored *pta.Set
	// reads and writes are the conditions of its meet and transfer functions.
	reads, writes cond.Cond
	// formal is its entry value, unless it is local.
	formal formalID
	local  bool
	// out is what it holds on return. Its dependence on its own entry value is
	// kept apart, as the condition keeps.
	out   value
	keeps cond.Cond
	// explicit is set when calls have a χ of it. Otherwise pruned collects what they write.
	explicit bool
	pruned   value
}

// deref is the memory under a dependence: the cells and the untracked
// contents, each with the condition under which the formal points there.
type deref struct {
	cells []guardedCell
	rest  value
}

type guardedCell struct {
	id   cells.ID
	when cond.Cond
}

type derefKey struct {
	reference
	universe, bound *pta.Set
}

func (a *Analysis) deref(p *procedure, d dep, x access) *deref {
	bound := x.bound
	if d.offset != somewhere {
		bound = nil
	}
	key := derefKey{reference{d.formal, d.offset, x.size}, a.candidates(p.formals[d.formal]), bound}
	if known := p.derefs[key]; known != nil {
		return known
	}
	shape := a.shapeOf(key)
	a.steps += len(shape.cells)
	result := &deref{}
	for _, c := range shape.cells {
		result.cells = append(result.cells, guardedCell{c.id, a.mayPoint(p, d.formal, c.origins)})
	}
	for _, r := range shape.rests {
		a.addGroup(&result.rest, r.content, a.mayPoint(p, d.formal, r.origins))
	}
	p.derefs[key] = result
	return result
}

// shape is a deref before its conditions are made: what each group of the
// formal's candidates leads to. Many procedures share one.
type shape struct {
	cells, rests []outcome
}

type outcome struct {
	id               cells.ID
	content, origins *pta.Set
}

func (a *Analysis) shapeOf(key derefKey) *shape {
	key.formal = 0
	if known := a.shapes[key]; known != nil {
		return known
	}
	s := &shape{}
	origins := map[outcome][]pta.Loc{}
	note := func(list *[]outcome, o outcome, from ...pta.Loc) {
		if _, ok := origins[o]; !ok {
			*list = append(*list, o)
		}
		origins[o] = append(origins[o], from...)
	}
	unknown := outcome{content: a.aux.Sets[pta.Source]}
	if key.universe.Unknown() {
		note(&s.rests, unknown)
	}
	for l := range key.universe.All() {
		touched := a.cells.Read(a.moveSet(a.Single(l), key.offset, key.bound), key.size)
		a.steps += 1 + cellSteps*len(touched.Cells)
		for _, id := range touched.Cells {
			note(&s.cells, outcome{id: id}, l)
		}
		if touched.Rest != nil {
			note(&s.rests, outcome{content: touched.Rest}, l)
		}
	}
	for _, list := range [][]outcome{s.cells, s.rests} {
		for i, o := range list {
			list[i].origins = a.SetOf(origins[o], o == unknown && key.universe.Unknown())
		}
	}
	if len(s.rests) > maxRests {
		last := &s.rests[maxRests-1]
		last.content, last.origins = a.unionOf(s.rests[maxRests-1:])
		s.rests = s.rests[:maxRests]
	}
	a.shapes[key] = s
	return s
}

// maxRests bounds the distinct untracked contents of a shape, which take time with their
// square. The further ones share a condition.
const maxRests = 16

func (a *Analysis) unionOf(list []outcome) (content, origins *pta.Set) {
	if len(list) == 1 {
		return list[0].content, list[0].origins
	}
	leftContent, leftOrigins := a.unionOf(list[:len(list)/2])
	content, origins = a.unionOf(list[len(list)/2:])
	return a.Union(leftContent, content), a.Union(leftOrigins, origins)
}

// target is one thing that an access may touch: a cell, or a reference that
// may turn out to have a space.
type target struct {
	guardedCell
	// via is the reference through which the cell is reached, if parameterizable.
	via *reference
}

// eachTarget calls visit for the cells of the current level under an access.
func (a *Analysis) eachTarget(p *procedure, x access, visit func(target, cond.Cond)) {
	for _, g := range x.pointer.locs {
		for _, id := range a.cells.Read(g.set, x.size).Cells {
			a.steps++
			if a.cellLevel[id] == a.level {
				visit(target{guardedCell: guardedCell{id, cond.True}}, g.when)
			}
		}
	}
	for _, d := range x.pointer.deps {
		var via *reference
		if f := p.formals[d.formal]; f.single && f.level > a.level && d.offset != somewhere {
			via = &reference{d.formal, d.offset, x.size}
		}
		for _, c := range a.deref(p, d, x).cells {
			a.steps++
			if a.cellLevel[c.id] == a.level {
				visit(target{c, via}, d.when)
			}
		}
	}
}

// census gathers how the procedures of a recursion cycle reach each cell.
type census struct {
	// first is the first of the procedures.
	first *procedure
	order []cells.ID
	uses  map[cells.ID]*cellUse
}

type cellUse struct {
	// via is the one reference that reaches the cell, unless it is common.
	via    *reference
	common bool
	// asCell and asSpace are the conditions of its reads and its writes, with
	// and without the atom that selects the cell.
	asCell, asSpace [2]cond.Cond
}

// direction tells reads from writes.
type direction uint8

const (
	reading direction = iota
	writing
)

func (a *Analysis) count(c *census, t target, when cond.Cond, how direction) {
	if when == cond.False {
		return
	}
	use := c.uses[t.id]
	if use == nil {
		never := [2]cond.Cond{cond.False, cond.False}
		use = &cellUse{via: t.via, asCell: never, asSpace: never}
		c.uses[t.id] = use
		c.order = append(c.order, t.id)
	}
	use.common = use.common || t.via == nil || a.cyclic[t.id] || *t.via != *use.via
	use.asCell[how] = a.conds.Or(use.asCell[how], a.conds.And(when, t.when))
	use.asSpace[how] = a.conds.Or(use.asSpace[how], when)
}

// pointerValue returns a pointer as far as it is known before this level.
func (a *Analysis) pointerValue(p *procedure, n pta.Node) value {
	if a.levelOf[n] > a.level && !p.coarse {
		return a.nodes[n]
	}
	return known(a.aux.Sets[n])
}

// eachAccess calls visit for the targets of a load or store.
func (a *Analysis) eachAccess(p *procedure, s *pta.Stmt, visit func(t target, when cond.Cond, how direction)) {
	pointer, ok := accessed(s)
	if !ok || s.Op == pta.Load && a.levelOf[s.Dst] != a.level || !a.reachesLevel(a.aux.Sets[pointer], s.Size) {
		return
	}
	var written []cells.ID
	if s.Op == pta.Store {
		written = a.cells.Written(s)
	}
	a.eachTarget(p, access{a.pointerValue(p, pointer), s.Size, a.aux.Sets[pointer]}, func(t target, when cond.Cond) {
		if s.Op == pta.Load {
			visit(t, when, reading)
		} else if _, ok := slices.BinarySearch(written, t.id); ok {
			visit(t, when, writing)
		}
	})
}

func (a *Analysis) reachesLevel(targets *pta.Set, size int64) bool {
	return slices.ContainsFunc(a.cells.Read(targets, size).Cells, func(id cells.ID) bool { return a.cellLevel[id] == a.level })
}

// eachEffect calls visit for the targets in the caller of each variable of the
// callee: the mapping of algorithm 4.
func (a *Analysis) eachEffect(e *edge, visit func(v *variable, t target, when cond.Cond, how direction)) {
	inCycle := a.graph.Cycle[e.caller.ID] == a.graph.Cycle[e.callee.ID]
	for _, v := range e.callee.exported {
		a.steps++
		if v.members == nil && !inCycle && a.diesWith(v.cell, e.callee) {
			continue
		}
		for i, when := range [...]cond.Cond{reading: v.reads, writing: v.writes} {
			how := direction(i)
			if when == cond.False {
				continue
			}
			when = a.substitute(e, when)
			if when == cond.False {
				continue
			}
			if v.members == nil {
				visit(v, target{guardedCell: guardedCell{v.cell, cond.True}}, when, how)
				continue
			}
			a.eachTarget(e.caller, a.spaceAccess(e, v), func(t target, there cond.Cond) {
				if v.members[t.id] {
					visit(v, t, a.conds.And(when, there), how)
				}
			})
		}
	}
}

// diesWith reports whether the cell is in a frame of p's recursion cycle, or in
// one that cannot be active while p runs.
func (a *Analysis) diesWith(id cells.ID, p *procedure) bool {
	owner := a.cells.Cells[id].Owner
	return owner != nil && a.graph.Cycle[owner.ID] <= a.graph.Cycle[p.ID]
}

// spaceAccess returns a space of the callee as an access in the caller's terms.
func (a *Analysis) spaceAccess(e *edge, v *variable) access {
	f, step := e.callee.formals[v.space.formal], pta.Step{N: v.space.offset}
	actual := e.actual(v.space.formal)
	if e.caller.coarse {
		actual = known(a.resolve(e.caller, actual, f.bound))
	}
	return access{a.shifted(e.caller, actual, step), v.space.size, a.moveSet(f.bound, step.N, nil)}
}

// takeCensus finds the cells of this level that some procedures of a recursion cycle reach. These
// reach each other's cells, so they share one list. It stops once the budget is spent.
func (a *Analysis) takeCensus(cycle []*procedure) *census {
	c := &census{first: cycle[0], uses: map[cells.ID]*cellUse{}}
	shared := a.graph.Recursive[cycle[0].ID] || cycle[0].coarse
	note := func(t target, when cond.Cond, how direction) {
		if shared && when != cond.False {
			a.count(c, target{guardedCell: guardedCell{t.id, cond.True}}, cond.True, how)
		} else {
			a.count(c, t, when, how)
		}
	}
	for _, p := range cycle {
		p.body.sortStatements()
		for _, i := range p.body.stmts {
			if a.exhausted() {
				return c
			}
			a.eachAccess(p, &p.Stmts[i], note)
			for _, e := range a.edgesAt(&p.Stmts[i]) {
				a.eachEffect(e, func(_ *variable, t target, when cond.Cond, how direction) { note(t, when, how) })
			}
		}
	}
	return c
}

// chooseVariables is algorithm 7. A cell that a procedure and its callees reach
// through one reference only joins that reference's space.
func (a *Analysis) chooseVariables(b *body, c *census) {
	p := b.proc
	b.ofCell = make(map[cells.ID]memssa.Var, len(c.order))
	spaces := map[reference]memssa.Var{}
	for _, id := range c.order {
		use, cell := c.uses[id], &a.cells.Cells[id]
		local := !a.cells.Outlives(id, p.Proc)
		if local && cell.Owner != p.Proc {
			continue
		}
		if use.common || local {
			b.ofCell[id] = memssa.Var(len(b.variables))
			b.variables = append(b.variables, &variable{
				cell: id, bound: cell.Content, local: local, reads: use.asCell[reading], writes: use.asCell[writing], keeps: cond.False,
			})
			continue
		}
		index, ok := spaces[*use.via]
		if !ok {
			index = memssa.Var(len(b.variables))
			spaces[*use.via] = index
			b.variables = append(b.variables, &variable{
				space: *use.via, members: map[cells.ID]bool{}, reads: cond.False, writes: cond.False, keeps: cond.False,
			})
			a.Stats.Spaces++
		}
		b.ofCell[id] = index
		v := b.variables[index]
		v.members[id] = true
		v.bound = a.Union(v.bound, cell.Content)
		v.reads = a.conds.Or(v.reads, use.asSpace[reading])
		v.writes = a.conds.Or(v.writes, use.asSpace[writing])
	}
	for _, v := range b.variables {
		if !v.local {
			single := v.members != nil && v.space.size == p.Func.Target.PtrSize || v.members == nil && a.cells.Cells[v.cell].Strong
			v.formal = p.addFormal(&formal{variable: v, level: a.level, bound: v.bound, single: single})
			p.exported = append(p.exported, v)
		}
	}
}
