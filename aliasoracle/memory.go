package aliasoracle

// This file builds the memory SSA that the optimizer reads. regions.go picks its
// variables, effects.go says which of them an operation touches, and edges.go answers
// the questions that a pass has along the def-use edges.

import (
	"iter"
	"math/bits"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/levpa"
	"github.com/levcc/levcc/memssa"
)

// Memory is the memory SSA of a function, for all the memory that its own statements
// access. It is valid until a pass adds an operation that writes, or changes the blocks.
type Memory struct {
	view *View
	form *memssa.Form
	dom  *ir.DomTree
	// proc is the function as it was analyzed, unless that was in several copies or
	// nothing calls it: no rewrite rests on there being no context.
	// Conditions are in its terms, and need hold only in the contexts of scope.
	proc  *pta.Proc
	scope *levpa.Scope

	regions []*region
	// whole is set when all memory is one region, and anywhere has that of unknown accesses.
	whole    bool
	anywhere regionSet
	// sites is by value ID.
	sites    []*site
	footings map[footingKey]*footing
	overlap  map[reach]regionSet
	callees  map[calleeKey][2]regionSet
	inLoop   map[loopVariable][]*memssa.Site
	// entries holds the operations at which blocks with restrict pointers begin.
	entries []*ir.Value
	cyclic  []bool
	// hopes is set by Hope.
	hopes *Hopes
}

// regionSet has a bit for each variable of a Memory.
type regionSet uint64

func (s regionSet) all() iter.Seq[memssa.Var] {
	return func(yield func(memssa.Var) bool) {
		for ; s != 0 && yield(memssa.Var(bits.TrailingZeros64(uint64(s)))); s &= s - 1 {
		}
	}
}

func (s regionSet) len() int { return bits.OnesCount64(uint64(s)) }

// site is a statement of the form.
type site struct {
	memssa.Site
	reads, writes side
}

// side is what an operation reads, or what it writes.
type side struct {
	// own is the regions that its address may lie in, and touched those that it or its
	// callees may overlap. It does so in every context for those in always.
	own, touched, always regionSet
	*footing
	// callees holds the accesses of the callees that depend on the context.
	callees []levpa.Touch
}

func (s *site) side(write bool) *side {
	if write {
		return &s.writes
	}
	return &s.reads
}

// pending is the condition of a μ or χ that nobody has looked at yet. Most never are.
const pending cond.Cond = -1

// Memory builds the memory SSA of the view's function.
func (v *View) Memory(dom *ir.DomTree) *Memory {
	m := &Memory{
		view: v, dom: dom, sites: make([]*site, v.f.NumValues()),
		overlap: map[reach]regionSet{}, callees: map[calleeKey][2]regionSet{}, inLoop: map[loopVariable][]*memssa.Site{},
	}
	if v.Result != nil {
		if procs := v.Result.ProcsOf(v.f.Source()); len(procs) == 1 && v.isReached(procs[0]) {
			m.proc, m.scope = procs[0], v.copies[v.f]
		}
	}
	count := 0
	for op := range v.f.Values() {
		if op.Op == ir.OpLoad || op.HasEffect() {
			count++
		}
	}
	if m.footings = v.memory().footings[v.f]; m.footings == nil && v.Result != nil {
		m.footings = make(map[footingKey]*footing, count)
		v.memory().footings[v.f] = m.footings
	}
	sites, room := make([]*site, 0, count), make([]site, count)
	for _, b := range dom.Order {
		for _, op := range b.Values {
			if v.restricts.begins(op) {
				m.entries = append(m.entries, op)
			} else if op.Op == ir.OpLoad || op.HasEffect() {
				room[len(sites)].At, m.sites[op.ID] = op, &room[len(sites)]
				sites = append(sites, m.sites[op.ID])
			}
		}
	}
	m.findRegions(sites)
	m.form = memssa.New(v.f, len(m.regions))
	mus, chis := 0, 0
	for _, s := range sites {
		m.findTouched(s, false)
		m.findTouched(s, true)
		mus, chis = mus+s.reads.touched.len(), chis+s.writes.touched.len()
	}
	allMus, allChis := make([]memssa.Mu, mus), make([]memssa.Chi, chis)
	for _, s := range sites {
		mus, chis = s.reads.touched.len(), s.writes.touched.len()
		s.Mus, s.Chis, allMus, allChis = allMus[:0:mus], allChis[:0:chis], allMus[mus:], allChis[chis:]
		m.annotate(s)
		m.form.Add(s.At.Block, &s.Site)
	}
	m.addExits()
	if m.form.Build(dom); v.tamper != nil {
		v.tamper(m)
	}
	return m
}

// Form returns the μ, χ and φ. A condition in it is worked out when it is first needed.
func (m *Memory) Form() *memssa.Form { return m.form }

// Site returns the μ and χ of a load or an effect, or nil if it is newer than the form.
func (m *Memory) Site(op *ir.Value) *memssa.Site {
	if int(op.ID) < len(m.sites) && m.sites[op.ID] != nil {
		return &m.sites[op.ID].Site
	}
	return nil
}

func (m *Memory) annotate(s *site) {
	for v := range s.reads.touched.all() {
		s.Mus = append(s.Mus, memssa.Mu{Var: v, Cond: pending})
	}
	if s.writes.touched == 0 {
		return
	}
	certain := m.view.certainAccesses(m.view.f, s.At)
	for v := range s.writes.touched.all() {
		sole := m.regions[v].sole
		s.Chis = append(s.Chis, memssa.Chi{Var: v, Cond: pending, Must: sole.At != nil && (covers(certain, sole) || m.view.sameLocation(s.At, sole))})
	}
}

// addExits gives each return a μ of the regions that outlive the function.
func (m *Memory) addExits() {
	var mus []memssa.Mu
	for v, r := range m.regions {
		if !m.dies(r) {
			mus = append(mus, memssa.Mu{Var: memssa.Var(v)})
		}
	}
	for _, b := range m.dom.Order {
		if b.Exit == ir.Return {
			m.form.Add(b, &memssa.Site{Mus: append([]memssa.Mu(nil), mus...)})
		}
	}
}

// condition returns the condition of the site's χ, or μ, of v.
func (m *Memory) condition(s *site, v memssa.Var, write bool) cond.Cond {
	var when *cond.Cond
	if write {
		when = &s.ChiOf(v).Cond
	} else {
		when = &s.MuOf(v).Cond
	}
	if *when == pending {
		*when = m.reaches(s.side(write), v)
	}
	return *when
}

func (m *Memory) reaches(s *side, v memssa.Var) cond.Cond {
	if s.always&(1<<v) != 0 {
		return cond.True
	}
	analysis, when := m.view.LevPA, cond.False
	for _, list := range [][]levpa.Touch{s.touches, s.callees} {
		for _, t := range list {
			for _, cell := range m.regions[v].cells {
				when = analysis.Conditions().Or(when, analysis.Reaches(m.proc, t, cell.targets, cell.size))
			}
		}
	}
	return when
}

// labelled returns the form with all its conditions, for printing.
func (m *Memory) labelled() memssa.Labelled {
	for _, s := range m.sites {
		if s == nil {
			continue
		}
		for _, write := range []bool{false, true} {
			for v := range s.side(write).touched.all() {
				m.condition(s, v, write)
			}
		}
	}
	labelled := memssa.Labelled{Form: m.form, Name: m.names()}
	if m.conditioned() {
		labelled.Condition = m.Describe
	}
	return labelled
}

// conditioned reports whether the form can have conditions other than true.
func (m *Memory) conditioned() bool { return m.view.LevPA != nil && m.proc != nil }

// Describe renders a condition of the function in source terms.
func (m *Memory) Describe(when cond.Cond) string { return m.view.LevPA.ConditionText(m.proc, when) }
