package aliasoracle

// This file builds the memory SSA that the optimizer reads. regions.go picks its
// variables, touched.go says which of them an operation touches, and edges.go and loops.go answer
// the questions that a pass has along the def-use edges.

import (
	"iter"
	"math/bits"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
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
	// ofLocal holds the regions in which each local is written by name. The end of its lifetime has a χ of those.
	ofLocal map[*ir.Object]regionSet
	// sites is by value ID.
	sites      []*site
	placements map[placementKey]*placement
	overlap    map[location]regionSet
	callees    map[calleeKey]calleeRegions
	inLoop     map[loopRegions][]*memssa.Site
	// entries holds the operations at which blocks with restrict pointers begin.
	entries []*ir.Value
	cyclic  []bool
}

// regionSet has a bit for each variable of a Memory.
type regionSet uint64

func (s regionSet) all() iter.Seq[memssa.Var] {
	return func(yield func(memssa.Var) bool) {
		for rest := s; rest != 0; rest &= rest - 1 {
			if !yield(memssa.Var(bits.TrailingZeros64(uint64(rest)))) {
				return
			}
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
	*placement
	// byCallees holds the accesses of the callees that depend on the context.
	byCallees []levpa.Touch
}

func (s *site) side(write bool) *side {
	if write {
		return &s.writes
	}
	return &s.reads
}

// pending is the condition of a μ or χ that nobody has looked at yet. Most never are.
const pending cond.Cond = -1

// isSite reports whether op may touch memory.
func isSite(op *ir.Value) bool { return op.Op == ir.OpLoad || op.HasEffect() }

// Memory builds the memory SSA of the view's function.
func (v *View) Memory(dom *ir.DomTree) *Memory {
	oracle := v.oracle
	m := &Memory{
		view: v, dom: dom, sites: make([]*site, v.f.NumValues()), placements: oracle.cache.placements[v.f],
		overlap: map[location]regionSet{}, callees: map[calleeKey]calleeRegions{}, inLoop: map[loopRegions][]*memssa.Site{},
	}
	sites := m.findSites()
	if v.result != nil {
		if procs := v.result.ProcsOf(v.f.Source()); len(procs) == 1 && oracle.isReached(procs[0]) {
			m.proc = procs[0]
			m.scope = oracle.scopes[v.f]
		}
		if m.placements == nil {
			m.placements = make(map[placementKey]*placement, len(sites))
			oracle.cache.placements[v.f] = m.placements
		}
	}
	m.findRegions(sites)
	m.form = memssa.New(v.f, len(m.regions))
	m.addSites(sites)
	m.addExits()
	m.form.Build(dom)
	if oracle.tamper != nil {
		oracle.tamper(m)
	}
	return m
}

func (m *Memory) findSites() []*site {
	var operations []*ir.Value
	for _, b := range m.dom.Order {
		for _, op := range b.Values {
			if m.view.oracle.restricts.begins(op) {
				m.entries = append(m.entries, op)
			} else if isSite(op) || op.Op == ir.OpExpire {
				operations = append(operations, op)
			}
		}
	}
	// One array holds them all.
	room, sites := make([]site, len(operations)), make([]*site, len(operations))
	for i, op := range operations {
		room[i].At = op
		sites[i] = &room[i]
		m.sites[op.ID] = &room[i]
	}
	return sites
}

func (m *Memory) addSites(sites []*site) {
	mus, chis := 0, 0
	for _, s := range sites {
		m.findTouched(s, false)
		m.findTouched(s, true)
		mus += s.reads.touched.len()
		chis += s.writes.touched.len()
	}
	// One array holds all the μ, and one all the χ.
	freeMus, freeChis := make([]memssa.Mu, mus), make([]memssa.Chi, chis)
	for _, s := range sites {
		s.Mus = freeMus[:0:s.reads.touched.len()]
		s.Chis = freeChis[:0:s.writes.touched.len()]
		freeMus = freeMus[cap(s.Mus):]
		freeChis = freeChis[cap(s.Chis):]
		m.annotate(s)
		m.form.Add(s.At.Block, &s.Site)
	}
}

func (m *Memory) isCyclic(b *ir.Block) bool {
	if m.cyclic == nil {
		m.cyclic = m.view.f.Cyclic()
	}
	return m.cyclic[b.ID]
}

func (m *Memory) levpa() *levpa.Analysis { return m.view.oracle.LevPA }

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
	overwritten := m.view.Overwritten(s.At)
	for v := range s.writes.touched.all() {
		sole := m.regions[v].sole
		must := sole.At != nil && (modref.Cover(overwritten, sole.Place()) || m.view.sameLocation(s.At, sole))
		s.Chis = append(s.Chis, memssa.Chi{Var: v, Cond: pending, Must: must})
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
	analysis, when := m.levpa(), cond.False
	for _, list := range [][]levpa.Touch{s.touches, s.byCallees} {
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
func (m *Memory) conditioned() bool { return m.levpa() != nil && m.proc != nil }

// Describe renders a condition of the function in source terms.
func (m *Memory) Describe(when cond.Cond) string { return m.levpa().ConditionText(m.proc, when) }
