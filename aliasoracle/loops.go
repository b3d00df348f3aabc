package aliasoracle

import (
	"cmp"
	"iter"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
)

// This file finds what in a loop may touch an access.

// Conflict is an operation in a loop that may write or read an address.
type Conflict struct {
	At            *ir.Value
	Writes, Reads bool
	// Promised is set, in place of those, where they would hold but for restrict. That
	// promise is void if the source does not make the access.
	Promised bool
}

// Conflicts yields, in the order of the blocks, the operations of a loop that may write a,
// and those that may read it if a is a write. It leaves out those that skip, if set, picks.
func (m *Memory) Conflicts(loop *ir.Loop, a Access, skip func(*ir.Value) bool) iter.Seq[Conflict] {
	return func(yield func(Conflict) bool) {
		m.passOverLoop(loop, a)
		for _, s := range m.linkedIn(loop, m.sideOf(a).own) {
			if skip != nil && skip(s.At) {
				continue
			}
			c := m.conflict(s.At, a, loop)
			if (c.Writes || c.Reads || c.Promised) && !yield(c) {
				return
			}
		}
	}
}

func (m *Memory) conflict(op *ir.Value, a Access, loop *ir.Loop) Conflict {
	writes := m.ask(op, a, true, loop)
	if !a.Write {
		return Conflict{At: op, Writes: writes.Answer != No}
	}
	reads := m.ask(op, a, false, loop)
	return Conflict{At: op, Writes: writes.Answer != No, Reads: reads.Answer != No, Promised: writes.promised || reads.promised}
}

// passOverLoop is PassOver for the sites of a loop to which no edge leads from a.
func (m *Memory) passOverLoop(loop *ir.Loop, a Access) {
	if !m.view.oracle.explains {
		return
	}
	linked := m.linkedIn(loop, m.sideOf(a).own)
	for _, b := range loop.Blocks {
		for _, s := range m.form.Sites[b.ID] {
			if _, found := slices.BinarySearchFunc(linked, s, m.compare); found {
				continue
			}
			m.passOver(s, a, true)
			if a.Write {
				m.passOver(s, a, false)
			}
		}
	}
}

type loopRegions struct {
	loop    *ir.Loop
	regions regionSet
}

// linkedIn returns, in order, the sites that the edges lead to from the loop's φs of some regions.
// Without such a φ, nothing in the loop writes the region.
func (m *Memory) linkedIn(loop *ir.Loop, regions regionSet) []*memssa.Site {
	key := loopRegions{loop, regions}
	sites, known := m.inLoop[key]
	if known {
		return sites
	}
	for v := range regions.all() {
		if phi := m.form.PhiOf(loop.Header, v); phi != nil {
			sites = append(sites, m.usesIn(loop, phi.New)...)
		}
	}
	slices.SortFunc(sites, m.compare)
	m.inLoop[key] = slices.Compact(sites)
	return m.inLoop[key]
}

// usesIn returns the sites of the loop that a version, or one that follows from it there, leads to.
func (m *Memory) usesIn(loop *ir.Loop, first memssa.Version) []*memssa.Site {
	var sites []*memssa.Site
	seen := map[memssa.Version]bool{first: true}
	for work := []memssa.Version{first}; len(work) > 0; work = work[1:] {
		for _, use := range m.form.Uses(work[0]) {
			if use.Site != nil && use.Site.At != nil && loop.Contains(use.Block) {
				sites = append(sites, use.Site)
			}
			if !seen[use.Next] && loop.Contains(m.form.Defs[use.Next].Block) {
				seen[use.Next] = true
				work = append(work, use.Next)
			}
		}
	}
	return sites
}

func (m *Memory) compare(a, b *memssa.Site) int {
	return cmp.Or(m.dom.Rank(a.Block)-m.dom.Rank(b.Block), a.Index-b.Index)
}
