package quda

import (
	"slices"

	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/andersen"
)

// Selection is the outcome of algorithm 3.
type Selection struct {
	// Objects is the candidates, in the order of the queries that need them.
	Objects []pta.ObjID
	// Open holds the queries that cloning may still answer.
	Open []pta.OpenQuery
	// Disproved counts the queries whose accesses no longer overlap.
	Disproved int
}

type selector struct {
	*Analysis
	effects *pta.EffectTable
	escapes map[*pta.Set]escape
	// reached holds, for reads and for writes, what all accesses touch under each guard.
	reached map[bool][]guardedFootprint
	// callGuard is the guards on the targets of all indirect calls.
	callGuard andersen.Guard
	byCall    map[callQuery]andersen.Guard
}

type guardedFootprint struct {
	guard     andersen.Guard
	footprint *pta.Footprint
}

type callQuery struct {
	targets *pta.Set
	size    int64
	write   bool
}

// escape says how a set may come to meet an Unknown one.
type escape struct {
	certain bool
	guard   andersen.Guard
}

// Select is algorithm 3: it picks the objects that guard the overlap in each query.
func (a *Analysis) Select(queries []pta.OpenQuery) Selection {
	s := &selector{Analysis: a, effects: a.result.Effects(), escapes: map[*pta.Set]escape{}, byCall: map[callQuery]andersen.Guard{}}
	var selection Selection
	var chosen andersen.Guard
	for _, q := range queries {
		var guard andersen.Guard
		switch sets := a.result.Sets; {
		case q.Call != nil:
			guard = s.guardOfCall(q)
		case s.effects.Overlap(sets[q.A.Addr], q.A.Size, sets[q.B.Addr], q.B.Size):
			guard = s.guardOfPair(q.A, q.B)
		default:
			selection.Disproved++
		}
		if guard != nil {
			selection.Open = append(selection.Open, q)
		}
		for l := range a.Minus(guard, chosen).All() {
			selection.Objects = append(selection.Objects, a.ObjectOf(l))
		}
		chosen = a.Union(chosen, guard)
	}
	return selection
}

// guardOfPair returns nil if some overlap has no guard, since it would stay.
func (s *selector) guardOfPair(a, b pta.Access) andersen.Guard {
	var all andersen.Guard
	for guardA, x := range s.solver.Facts(a.Addr) {
		for guardB, y := range s.solver.Facts(b.Addr) {
			if !s.effects.Overlap(x, a.Size, y, b.Size) {
				continue
			}
			guard := s.Union(guardA, guardB)
			if !s.effects.Overlap(s.WithUnknown(x, false), a.Size, s.WithUnknown(y, false), b.Size) {
				guard = s.Union(guard, s.Union(s.escapeOf(x).guard, s.escapeOf(y).guard))
			}
			if guard == nil {
				return nil
			}
			all = s.Union(all, guard)
		}
	}
	return all
}

func (s *selector) escapeOf(set *pta.Set) escape {
	e, ok := s.escapes[set]
	if ok {
		return e
	}
	e.certain = set.Unknown()
	for l := range set.All() {
		if id := s.ObjectOf(l); s.result.Escaped[id] && !e.certain {
			guard := s.solver.EscapeGuard(id)
			e = escape{guard == nil, s.Union(e.guard, guard)}
		}
	}
	if e.certain {
		e.guard = nil
	}
	s.escapes[set] = e
	return e
}

// guardOfCall takes the access's own guards first. Once it has none, it takes
// those under which any access or indirect call could meet it.
func (s *selector) guardOfCall(q pta.OpenQuery) andersen.Guard {
	targets := s.result.Sets[q.A.Addr]
	if direct, outside := s.result.CalleesTouch(q.Call, targets, q.A.Size, q.B.Write); !direct && !outside {
		return nil
	}
	own := s.escapeOf(targets).guard
	for guard := range s.solver.Facts(q.A.Addr) {
		own = s.Union(own, guard)
	}
	if own != nil {
		return own
	}
	if s.reached == nil {
		s.survey()
	}
	key := callQuery{targets, q.A.Size, q.B.Write}
	others, ok := s.byCall[key]
	if !ok {
		others = s.callGuard
		for _, r := range s.reached[q.B.Write] {
			if s.Minus(r.guard, others) != nil && s.effects.Touches(r.footprint, targets, q.A.Size) {
				others = s.Union(others, r.guard)
			}
		}
		s.byCall[key] = others
	}
	return others
}

func (s *selector) survey() {
	s.reached = map[bool][]guardedFootprint{}
	type key struct {
		guard andersen.Guard
		write bool
	}
	footprints, merged := map[key]*pta.Footprint{}, map[[2]*pta.Footprint]bool{}
	for _, p := range s.Procs {
		for _, a := range p.Accesses {
			for guard, facts := range s.solver.Facts(a.Addr) {
				k := key{s.Union(guard, s.escapeOf(facts).guard), a.Write}
				if k.guard == nil {
					continue
				}
				if footprints[k] == nil {
					footprints[k] = &pta.Footprint{}
					s.reached[a.Write] = append(s.reached[a.Write], guardedFootprint{k.guard, footprints[k]})
				}
				if pair := [2]*pta.Footprint{footprints[k], s.effects.Footprint(facts, a.Size)}; !merged[pair] {
					merged[pair] = true
					pair[0].Merge(pair[1])
				}
			}
		}
	}
	for _, c := range slices.DeleteFunc(slices.Clone(s.Calls), func(c *pta.Call) bool { return c.Direct != nil }) {
		for guard := range s.solver.Facts(c.Target) {
			s.callGuard = s.Union(s.callGuard, guard)
		}
	}
}
