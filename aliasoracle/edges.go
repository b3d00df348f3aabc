package aliasoracle

// This file answers what a pass asks as it follows the def-use edges of a Memory. A μ or
// χ on the way bears on an access only if the local rules leave that open, their two
// conditions can hold in one calling context, and the accesses themselves may meet.

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
)

func (m *Memory) sideOf(a Access) *side { return m.sites[a.At.ID].side(a.Write) }

// Before returns the versions that reach a, one for each region that it may lie in.
func (m *Memory) Before(a Access) []memssa.Version {
	var versions []memssa.Version
	for v := range m.sideOf(a).own.all() {
		if s := m.sites[a.At.ID]; a.Write {
			versions = append(versions, s.ChiOf(v).Old)
		} else {
			versions = append(versions, s.MuOf(v).Version)
		}
	}
	return versions
}

// After returns the versions that the write a makes of those regions.
func (m *Memory) After(a Access) []memssa.Version {
	var versions []memssa.Version
	for v := range m.sideOf(a).own.all() {
		versions = append(versions, m.sites[a.At.ID].ChiOf(v).New)
	}
	return versions
}

// Writes is View.Writes, for an operation that an edge has led to from a.
func (m *Memory) Writes(op *ir.Value, a Access) Answer {
	answer, _ := m.ask(Query{Kind: Modifies, Access: a, Other: Access{At: op}}, nil)
	return answer
}

// Reads is the same for View.Reads.
func (m *Memory) Reads(op *ir.Value, a Access) Answer {
	answer, _ := m.ask(Query{Kind: References, Access: a, Other: Access{At: op}}, nil)
	return answer
}

// Overwrites reports whether op is sure to write all of a. Where each region of a has
// one address, the χ say so.
func (m *Memory) Overwrites(op *ir.Value, a Access) bool {
	s := m.sites[op.ID]
	for v := range m.sideOf(a).own.all() {
		if m.regions[v].sole.At == nil {
			return covers(m.view.certainAccesses(m.view.f, op), a) || m.view.sameLocation(op, a)
		}
		if chi := s.ChiOf(v); chi == nil || !chi.Must {
			return false
		}
	}
	return true
}

// ask also reports whether only a promise of restrict made the answer no. If the loop
// is not nil, the answer need hold only within one run of it.
func (m *Memory) ask(q Query, loop *ir.Loop) (answer Answer, promised bool) {
	v, op, write := m.view, q.Other.At, q.Kind == Modifies
	other := m.sites[op.ID].side(write)
	if other.touched == 0 {
		return No, false
	}
	answer = v.answerLocally(q)
	local := answer == No
	if !local {
		answer, promised = m.askAnalysis(q, other, loop)
	}
	if write && answer != No {
		if answer = May; m.Overwrites(op, q.Access) {
			answer = Must
		}
	}
	if m.hopes == nil {
		v.count(q, answer, local || promised)
	}
	return answer, promised
}

func (m *Memory) askAnalysis(q Query, other *side, loop *ir.Loop) (answer Answer, promised bool) {
	v, a, op, write := m.view, q.Access, q.Other.At, q.Kind == Modifies
	mine := m.sideOf(a)
	if mine.own&other.touched == 0 {
		return No, false
	}
	when := cond.True
	if v.byConditions = false; m.conditioned() && !m.whole {
		conditions := v.LevPA.Conditions()
		when, v.byConditions = cond.False, mine.footing != nil && mine.placed && other.footing != nil && other.placed
		for r := range (mine.own & other.touched).all() {
			both := conditions.And(m.condition(m.sites[a.At.ID], r, a.Write), m.condition(m.sites[op.ID], r, write))
			when, v.byConditions = conditions.Or(when, both), v.byConditions && !m.regions[r].coarse
		}
		if !v.LevPA.Possible(m.proc, m.scope, when) {
			return No, false
		}
	}
	answer, v.byConditions = v.answer(q), false
	switch {
	case answer == No || !write && v.overwritesUnread(op, a):
		return No, false
	case answer == Must:
	case m.promisedApart(a, op, write, loop):
		return No, true
	case m.hopes != nil && when != cond.True:
		m.hopes.add(m, when, op, a)
		return No, false
	}
	return answer, false
}

// Conflict is an operation in a loop that may write or read an address.
type Conflict struct {
	At            *ir.Value
	Writes, Reads bool
	// Promised is set, in place of those, where they would hold but for restrict. That
	// promise is void if the source does not make the access.
	Promised bool
}

// Conflicts visits, in the order of the blocks, the operations of a loop that may write a,
// and those that may read it if a is a write. It stops when visit returns false.
func (m *Memory) Conflicts(loop *ir.Loop, a Access, skip func(*ir.Value) bool, visit func(Conflict) bool) {
	linked := m.linkedIn(loop, a)
	if m.view.explains {
		for _, b := range loop.Blocks {
			for _, s := range m.form.Sites[b.ID] {
				if _, found := slices.BinarySearchFunc(linked, s, m.compare); !found {
					m.passOver(s, a, true)
					if a.Write {
						m.passOver(s, a, false)
					}
				}
			}
		}
	}
	for _, s := range linked {
		if skip != nil && skip(s.At) {
			continue
		}
		writes, promised := m.ask(Query{Kind: Modifies, Access: a, Other: Access{At: s.At}}, loop)
		c := Conflict{At: s.At, Writes: writes != No, Promised: promised}
		if c.Writes && !a.Write && !visit(c) {
			return
		}
		if a.Write {
			reads, promised := m.ask(Query{Kind: References, Access: a, Other: Access{At: s.At}}, loop)
			if c.Reads, c.Promised = reads != No, c.Promised || promised; (c.Writes || c.Reads || c.Promised) && !visit(c) {
				return
			}
		}
	}
}

// linkedIn returns the sites that the edges lead to from the loop's φs of a's regions.
// Without such a φ, nothing in the loop writes the region.
func (m *Memory) linkedIn(loop *ir.Loop, a Access) []*memssa.Site {
	var sites []*memssa.Site
	for v := range m.sideOf(a).own.all() {
		key := loopVariable{loop, v}
		list, ok := m.inLoop[key]
		if phi := m.form.PhiOf(loop.Header, v); !ok && phi != nil {
			seen := map[memssa.Version]bool{phi.New: true}
			for work := []memssa.Version{phi.New}; len(work) > 0; work = work[1:] {
				for _, use := range m.form.Uses(work[0]) {
					if use.Site != nil && use.Site.At != nil && loop.Contains(use.Block) {
						list = append(list, use.Site)
					}
					if !seen[use.Next] && loop.Contains(m.form.Defs[use.Next].Block) {
						seen[use.Next], work = true, append(work, use.Next)
					}
				}
			}
			slices.SortFunc(list, m.compare)
			m.inLoop[key] = list
		}
		sites = append(sites, list...)
	}
	slices.SortFunc(sites, m.compare)
	return slices.Compact(sites)
}

type loopVariable struct {
	loop     *ir.Loop
	variable memssa.Var
}

func (m *Memory) compare(a, b *memssa.Site) int {
	if a.Block != b.Block {
		return m.dom.Rank(a.Block) - m.dom.Rank(b.Block)
	}
	return a.Index - b.Index
}

// Point is the place before the site with that index in a block.
type Point struct {
	Block *ir.Block
	Index int
}

// maxPassedOver bounds the operations counted for one edge.
const maxPassedOver = 400

// PassOver counts a no for each operation that writes, or reads, between two points, of
// which the first dominates the second. An edge between them has spared those queries.
func (m *Memory) PassOver(a Access, write bool, from, to Point) {
	for left := maxPassedOver; m.view.explains && to.Block != nil && left > 0; {
		sites := m.form.Sites[to.Block.ID]
		if sites = sites[:min(to.Index, len(sites))]; to.Block == from.Block {
			sites = sites[min(from.Index, len(sites)):]
		}
		for _, s := range sites {
			m.passOver(s, a, write)
		}
		if to.Block == from.Block {
			return
		}
		left, to = left-len(sites), Point{m.dom.Idom(to.Block), len(m.sites)}
	}
}

func (m *Memory) passOver(s *memssa.Site, a Access, write bool) {
	if m.hopes != nil || s.At == nil || s.At.Op != ir.OpLoad && !s.At.HasEffect() {
		return
	}
	q := Query{Kind: References, Access: a, Other: Access{At: s.At}}
	if write {
		q.Kind = Modifies
	}
	if other := m.sites[s.At.ID]; other.side(write).touched&m.sideOf(a).own == 0 && (other.side(write).own != 0 || s.At.Op == ir.OpCall) {
		m.view.count(q, No, m.view.answerLocally(q) == No)
	}
}
