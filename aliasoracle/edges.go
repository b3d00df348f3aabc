package aliasoracle

import (
	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
)

// This file answers what a pass asks as it follows the def-use edges of a Memory. A μ or
// χ on the way bears on an access only if the local rules leave that open, their two
// conditions can hold in one calling context, and the accesses themselves may meet.

func (m *Memory) sideOf(a Access) *side { return m.sites[a.At.ID].side(a.Write) }

// Before returns the versions that reach a, one for each region that it may lie in.
func (m *Memory) Before(a Access) []memssa.Version {
	var versions []memssa.Version
	s := m.sites[a.At.ID]
	for v := range m.sideOf(a).own.all() {
		if a.Write {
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

// Writes reports whether op, to which an edge has led from a, may change a. Must means that it overwrites all of a.
func (m *Memory) Writes(op *ir.Value, a Access) Answer { return m.ask(op, a, true, nil).Answer }

// Reads reports whether op, to which an edge has led from a, may read a. So does code that runs because op never returns.
func (m *Memory) Reads(op *ir.Value, a Access) Answer { return m.ask(op, a, false, nil).Answer }

// Overwrites reports whether op is sure to write all of a. Where each region of a has
// only its address, the χ say so.
func (m *Memory) Overwrites(op *ir.Value, a Access) bool {
	s := m.sites[op.ID]
	for v := range m.sideOf(a).own.all() {
		if sole := m.regions[v].sole; sole.At == nil || sole.Place() != a.Place() {
			return m.view.covers(op, a) || m.view.sameLocation(op, a)
		}
		if chi := s.ChiOf(v); chi == nil || !chi.Must {
			return false
		}
	}
	return true
}

// verdict is an answer, and whether only a promise of restrict has made it no.
type verdict struct {
	Answer
	promised bool
}

// ask answers whether op writes a, or reads it. If the loop is not nil, that need hold only within one run of it.
func (m *Memory) ask(op *ir.Value, a Access, write bool, loop *ir.Loop) verdict {
	if op.Op == ir.OpExpire || m.sites[op.ID].side(write).touched == 0 {
		return verdict{}
	}
	q := touches(op, a, write)
	if m.view.answerLocally(q) == No {
		m.view.count(q, No, true)
		return verdict{}
	}
	found := m.askAnalysis(q, loop)
	if write && found.Answer != No {
		found.Answer = May
		if m.Overwrites(op, a) {
			found.Answer = Must
		}
	}
	m.view.count(q, found.Answer, found.promised)
	return found
}

func (m *Memory) askAnalysis(q Query, loop *ir.Loop) verdict {
	a, op := q.Access, q.Other.At
	write := q.Kind == Modifies
	if m.sideOf(a).own&m.sites[op.ID].side(write).touched == 0 {
		return verdict{}
	}
	view := *m.view
	when := cond.True
	if m.conditioned() && !m.whole {
		when, view.contextsSettled = m.whenTheyMeet(op, a, write)
		if !m.levpa().Possible(m.proc, m.scope, when) {
			return verdict{}
		}
	}
	answer := view.answer(q)
	switch {
	case answer == No || !write && m.view.overwritesUnread(op, a):
		return verdict{}
	case answer == Must:
	case m.promisedApart(a, op, write, loop):
		return verdict{No, true}
	case view.obstacle != nil && when != cond.True:
		view.obstacle.add(m, when, op, a)
		return verdict{}
	}
	return verdict{Answer: answer}
}

// ApartByContext reports whether op does not write a, or read it, only because they run in one calling context.
// That holds for all their runs in one call of the function.
func (m *Memory) ApartByContext(op *ir.Value, a Access, write bool) bool {
	mixed, q := *m.view, touches(op, a, write)
	mixed.mixesContexts = true
	return !m.whole && mixed.answer(q) != No && (write || !m.view.overwritesUnread(op, a)) && m.askAnalysis(q, nil) == verdict{}
}

// whenTheyMeet returns the condition under which op touches a region that a lies in, and whether that
// is all that the analysis knows of their contexts.
func (m *Memory) whenTheyMeet(op *ir.Value, a Access, write bool) (when cond.Cond, exact bool) {
	conditions := m.levpa().Conditions()
	mine, other := m.sideOf(a), m.sites[op.ID].side(write)
	when = cond.False
	exact = mine.isPlaced() && other.isPlaced()
	for r := range (mine.own & other.touched).all() {
		both := conditions.And(m.condition(m.sites[a.At.ID], r, a.Write), m.condition(m.sites[op.ID], r, write))
		when = conditions.Or(when, both)
		exact = exact && !m.regions[r].coarse
	}
	return when, exact
}

// Point is the place before the site with that index in a block.
type Point struct {
	Block *ir.Block
	Index int
}

// maxPassedOver bounds the operations counted for one edge.
const maxPassedOver = 400

// PassOver counts an unasked no for each operation that writes, or reads, between two points, of
// which the first dominates the second. An edge between them has spared those queries.
func (m *Memory) PassOver(a Access, write bool, from, to Point) {
	if !m.view.oracle.explains || m.view.obstacle != nil {
		return
	}
	left := maxPassedOver
	for b := to.Block; b != nil && left > 0; b = m.dom.Idom(b) {
		sites := m.form.Sites[b.ID]
		if b == to.Block {
			sites = sites[:to.Index]
		}
		if b == from.Block {
			sites = sites[min(from.Index, len(sites)):]
		}
		for _, s := range sites[:min(len(sites), left)] {
			m.passOver(s, a, write)
		}
		if b == from.Block {
			return
		}
		left -= max(len(sites), 1)
	}
}

func (m *Memory) passOver(s *memssa.Site, a Access, write bool) {
	if s.At == nil || !isSite(s.At) {
		return
	}
	other := m.sites[s.At.ID].side(write)
	if other.touched&m.sideOf(a).own == 0 && (other.own != 0 || s.At.Op == ir.OpCall) {
		q := touches(s.At, a, write)
		m.view.credit(&m.view.oracle.Log.Unasked, q, m.view.answerLocally(q) == No)
	}
}
