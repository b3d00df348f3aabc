package quda

import (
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
	// reached is by whether the accesses write. callGuard is the guards on the
	// targets of all indirect calls.
	reached   map[bool]*reachGuards
	callGuard andersen.Guard
	byCall    map[callQuery]andersen.Guard
}

// reachGuards holds the guards under which any access touches an object, is
// Unknown, or may touch escaped memory.
type reachGuards struct {
	byObject         map[pta.ObjID]andersen.Guard
	unknown, escaped andersen.Guard
}

type callQuery struct {
	targets *pta.Set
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
	key := callQuery{targets, q.B.Write}
	others, ok := s.byCall[key]
	if ok {
		return others
	}
	reached := s.reached[q.B.Write]
	if others = s.callGuard; targets.Unknown() {
		others = s.Union(others, reached.escaped)
	} else if s.result.MayEscape(targets) {
		others = s.Union(others, reached.unknown)
	}
	for l := range targets.All() {
		others = s.Union(others, reached.byObject[s.ObjectOf(l)])
	}
	s.byCall[key] = others
	return others
}

func (s *selector) survey() {
	s.reached = map[bool]*reachGuards{false: {byObject: map[pta.ObjID]andersen.Guard{}}, true: {byObject: map[pta.ObjID]andersen.Guard{}}}
	type guardedAccess struct {
		guard, facts *pta.Set
		write        bool
	}
	seen := map[guardedAccess]bool{}
	for _, p := range s.Procs {
		for _, a := range p.Accesses {
			for guard, facts := range s.solver.Facts(a.Addr) {
				if key := (guardedAccess{guard, facts, a.Write}); !seen[key] {
					seen[key] = true
					s.note(s.reached[a.Write], guard, facts)
				}
			}
		}
		for _, c := range p.Calls {
			for guard := range s.solver.Facts(c.Target) {
				s.callGuard = s.Union(s.callGuard, guard)
			}
		}
	}
}

func (s *selector) note(reached *reachGuards, guard andersen.Guard, facts *pta.Set) {
	if facts.Unknown() {
		reached.unknown = s.Union(reached.unknown, guard)
	}
	if s.result.MayEscape(facts) {
		reached.escaped = s.Union(reached.escaped, s.Union(guard, s.escapeOf(facts).guard))
	}
	for l := range facts.All() {
		if id := s.ObjectOf(l); guard != nil {
			reached.byObject[id] = s.Union(reached.byObject[id], guard)
		}
	}
}
