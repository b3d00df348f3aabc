package aliasoracle

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/internal/pta"
)

// This file says which regions an operation touches.

// Past these limits a call gets a μ or χ unseen. A query about one access still looks at the callees.
const (
	// maxCallCopies bounds the copies of the call.
	maxCallCopies = 8
	// maxCellTargets bounds the targets in a region, which each callee would be compared with.
	maxCellTargets = 256
)

// regionsAt returns the regions that a location overlaps.
func (m *Memory) regionsAt(x location) regionSet {
	set, known := m.overlap[x]
	if !known {
		set = m.regionsWhere(func(r *region) bool { return r.anywhere || m.overlaps(x, r) })
		m.overlap[x] = set
	}
	return set
}

func (m *Memory) regionsWhere(holds func(*region) bool) regionSet {
	var set regionSet
	for v, r := range m.regions {
		if holds(r) {
			set |= 1 << v
		}
	}
	return set
}

// reachable reports whether a pointer may lead into the region.
func (r *region) reachable() bool { return r.anywhere || r.cells != nil }

func (m *Memory) findTouched(at *site, write bool) {
	op, s := at.At, at.side(write)
	if op.Op == ir.OpExpire {
		at.writes.touched = m.ofLocal[op.Obj]
		at.writes.always = at.writes.touched
		return
	}
	calls := letsOthersRun(op) && !m.view.isInert(op)
	isPrivate := s.own != 0 && s.placement == nil
	s.touched = s.own
	s.always = s.own
	switch {
	case s.own == 0 && !calls:
		return
	case m.whole:
		s.touched = 1
		s.always = 1
		return
	case isPrivate && !calls:
		return
	case isPrivate:
		// A volatile access to such a local still synchronizes.
		s.placement = m.place(op)
	case s.placement == nil:
		s.placement = m.placementOf(op, write)
	case len(s.locations) == 0:
		s.touched |= m.regionsWhere((*region).reachable)
	}
	for _, x := range s.locations {
		s.touched |= m.regionsAt(x)
	}
	s.always = s.touched
	if s.touches != nil {
		s.always = 0
	}
	if calls {
		m.addCallees(s, write)
	}
	s.always |= s.touched & m.anywhere
}

// calleeKey is all that the regions which a direct call touches depend on.
type calleeKey struct {
	callee         *pta.Proc
	entered, write bool
}

// calleeRegions is the regions that the known callees of a call, and that other code, may touch.
type calleeRegions struct{ direct, outside regionSet }

func (m *Memory) calleesAt(c *pta.Call, write bool) calleeRegions {
	result := m.view.result
	key := calleeKey{c.Callee(c.Direct), result.Graph().Reentrant[c.Caller.ID], write}
	shared := c.Direct != nil || c.Target == pta.Source
	if found, known := m.callees[key]; known && shared {
		return found
	}
	var found calleeRegions
	for v, r := range m.regions {
		for _, cell := range r.cells {
			if cell.targets.Len() > maxCellTargets {
				found.outside |= 1 << v
				continue
			}
			byCallees, byOthers := result.CalleesTouch(c, cell.targets, cell.size, write)
			if byOthers {
				found.outside |= 1 << v
			} else if byCallees {
				found.direct |= 1 << v
			}
		}
	}
	if shared {
		m.callees[key] = found
	}
	return found
}

// calleeRegionsOf returns those that the callees touch in any context, and those for which the context may matter.
func (m *Memory) calleeRegionsOf(s *side, write bool) (always, inContext regionSet) {
	if len(s.procs) == 0 || len(s.procs) > maxCallCopies {
		return m.regionsWhere((*region).reachable), 0
	}
	always = m.anywhere
	callees := modref.Callees{Result: m.view.result, Call: s.origin, Procs: s.procs}
	for c := range callees.All() {
		found := m.calleesAt(c, write)
		always |= found.outside
		if s.placed && m.conditioned() && !c.Callback {
			inContext |= found.direct
		} else {
			always |= found.direct
		}
	}
	return always, inContext &^ always
}

func (m *Memory) addCallees(s *side, write bool) {
	always, inContext := m.calleeRegionsOf(s, write)
	if inContext != 0 {
		effects := m.calleeEffectsOf(s.placement, write)
		always |= inContext & m.regionsWhere(func(r *region) bool { return m.isTouchedBy(r, effects.fixed) })
		for _, x := range effects.locations {
			s.touched |= inContext & m.regionsAt(x)
		}
		s.byCallees = effects.relative
	}
	s.touched |= always
	s.always |= always
}

func (m *Memory) isTouchedBy(r *region, footprints []*pta.Footprint) bool {
	return slices.ContainsFunc(footprints, func(f *pta.Footprint) bool {
		return slices.ContainsFunc(r.cells, func(cell location) bool { return m.view.result.Effects().Touches(f, cell.targets, cell.size) })
	})
}
