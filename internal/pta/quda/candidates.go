package quda

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/andersen"
)

// Selection is the outcome of algorithm 3.
type Selection struct {
	// Objects is the candidates, in the order of the queries that need them.
	Objects []pta.ObjID
	// Open holds the queries that cloning may still answer.
	Open []pta.OpenQuery
	// Questions counts those of the optimizer that Open stands for, and Disproved those
	// whose accesses no longer overlap in any copy of their function.
	Questions, Disproved int
	// Gainers holds the functions of the latter.
	Gainers map[*ir.Func]bool
}

// question is what the queries in the copies of one function have in common.
type question struct {
	kind  pta.OpenKind
	a, b  *ir.Value
	write bool
	// pointer tells apart the pointers whose targets one operation asks for.
	pointer pta.Node
}

func questionOf(q pta.OpenQuery) question {
	key := question{kind: q.Kind, a: q.A.At, b: q.B.At, write: q.B.Write}
	switch q.Kind {
	case pta.OpenCall:
		key.b = q.Call.At
	case pta.OpenTargets:
		key.pointer = q.A.Addr
	}
	return key
}

type selector struct {
	*Analysis
	escapes map[*pta.Set]escape
	// certain is the facts without a live guard, and unsettled remembers what live returns.
	certain   *pta.Result
	unsettled map[andersen.Guard]andersen.Guard
	// reads and writes are nil until survey has run. callGuard is the guards on the
	// targets of all indirect calls, and on the escape of all functions.
	reads, writes *reachGuards
	callGuard     andersen.Guard
	byCall        map[callQuery]andersen.Guard
	// shared holds the answers of hasContexts.
	shared map[*pta.Proc]bool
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

// selector returns the one for the present result.
func (a *Analysis) selector() *selector {
	if a.selecting == nil {
		a.selecting = &selector{
			Analysis: a, escapes: map[*pta.Set]escape{}, byCall: map[callQuery]andersen.Guard{}, unsettled: map[andersen.Guard]andersen.Guard{},
			shared: map[*pta.Proc]bool{},
		}
	}
	return a.selecting
}

// Select is algorithm 3: it picks the objects that guard the overlap in each query. A
// question that one copy is sure to leave open is given up in all.
func (a *Analysis) Select(queries []pta.OpenQuery) Selection {
	s := a.selector()
	guards := make([]andersen.Guard, len(queries))
	overlaps, hopeless := map[question]bool{}, map[question]bool{}
	for i, q := range queries {
		key := questionOf(q)
		if hopeless[key] {
			continue
		}
		open := s.overlaps(a.result, q)
		overlaps[key] = overlaps[key] || open
		if !open {
			continue
		}
		guards[i] = s.guardOf(q)
		hopeless[key] = guards[i] == nil
	}
	selection := Selection{Gainers: map[*ir.Func]bool{}}
	var chosen andersen.Guard
	for i, q := range queries {
		if guards[i] == nil || hopeless[questionOf(q)] {
			continue
		}
		for l := range a.Minus(guards[i], chosen).All() {
			selection.Objects = append(selection.Objects, a.ObjectOf(l))
		}
		selection.Open = append(selection.Open, q)
		chosen = a.Union(chosen, guards[i])
	}
	for key, open := range overlaps {
		if !open {
			selection.Disproved++
			if key.a != nil {
				selection.Gainers[key.a.Block.Func] = true
			}
		} else if !hopeless[key] {
			selection.Questions++
		}
	}
	return selection
}

// overlaps reports whether r answers "may".
func (s *selector) overlaps(r *pta.Result, q pta.OpenQuery) bool {
	return s.overlapsAt(r, r.Sets[q.A.Addr], q)
}

// overlapsAt is overlaps for some targets of the first access.
func (s *selector) overlapsAt(r *pta.Result, targets *pta.Set, q pta.OpenQuery) bool {
	switch {
	case q.Kind == pta.OpenTargets:
		return true
	case q.Kind == pta.OpenProgram && q.B.Write:
		return r.Effects().Touches(&r.Effects().Written, targets, q.A.Size)
	case q.Kind == pta.OpenProgram:
		return r.Effects().Touches(&r.Effects().Read, targets, q.A.Size)
	case q.Kind == pta.OpenPair:
		return s.result.Effects().Overlap(targets, q.A.Size, r.Sets[q.B.Addr], q.B.Size)
	}
	direct, outside := r.CalleesTouch(q.Call, targets, q.A.Size, q.B.Write)
	tag := q.A.At.Tag
	return (direct || outside) && (tag == nil || q.A.Write && q.B.Write || !r.TypesSpare(q.Call, targets, q.A.Size, tag, q.B.Write))
}

// guardOf returns the objects whose cloning may answer an open query, or nil if none can.
func (s *selector) guardOf(q pta.OpenQuery) andersen.Guard {
	var guard andersen.Guard
	switch {
	case q.Kind == pta.OpenTargets:
		return s.guardOfTargets(q.A)
	case q.Kind == pta.OpenPair:
		guard = s.guardOfPair(q.A, q.B)
	case !s.isCertain(q):
		guard = s.guardOfCall(q)
	}
	if guard == nil && s.contextsMayPart(q) {
		return s.guardOfTargets(q.A)
	}
	return guard
}

// guardOfTargets returns all objects whose cloning could change the targets of an access.
func (s *selector) guardOfTargets(a pta.Access) andersen.Guard {
	return s.live(s.Union(s.ownGuard(a), s.WithUnknown(s.result.Sets[a.Addr], false)))
}

// isCertain reports whether the facts that no cloning can take back leave open a query about a call, or the whole program.
func (s *selector) isCertain(q pta.OpenQuery) bool {
	// A call without a target would count as one of unknown code.
	return (q.Kind == pta.OpenProgram || q.Call.Direct != nil || s.lowerBound().Sets[q.Call.Target] != nil) && s.overlaps(s.lowerBound(), q)
}

func (s *selector) lowerBound() *pta.Result {
	if s.certain == nil {
		s.certain = s.solver.Certain(func(guard andersen.Guard) bool { return s.live(guard) == nil })
	}
	return s.certain
}

// live returns the objects of a guard that can still be cloned.
func (s *selector) live(guard andersen.Guard) andersen.Guard {
	rest, ok := s.unsettled[guard]
	if !ok {
		rest = s.Filter(guard, func(l pta.Loc) bool { return s.cloneable(s.ObjectOf(l)) })
		s.unsettled[guard] = rest
	}
	return rest
}

// guardOfPair returns nil if some overlap has no guard, since it would stay.
func (s *selector) guardOfPair(a, b pta.Access) andersen.Guard {
	var all andersen.Guard
	for guardA, x := range s.solver.Facts(a.Addr) {
		for guardB, y := range s.solver.Facts(b.Addr) {
			if !s.result.Effects().Overlap(x, a.Size, y, b.Size) {
				continue
			}
			guard := s.Union(guardA, guardB)
			if !s.result.Effects().Overlap(s.WithUnknown(x, false), a.Size, s.WithUnknown(y, false), b.Size) {
				guard = s.Union(guard, s.Union(s.escapeOf(x).guard, s.escapeOf(y).guard))
			}
			guard = s.live(guard)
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
			guard := s.live(s.solver.EscapeGuard(id))
			e = escape{guard == nil, s.Union(e.guard, guard)}
		}
	}
	if e.certain {
		e.guard = nil
	}
	s.escapes[set] = e
	return e
}

// ownGuard returns the guards on the targets of an access, and on their escape.
func (s *selector) ownGuard(a pta.Access) andersen.Guard {
	own := s.escapeOf(s.result.Sets[a.Addr]).guard
	for guard := range s.solver.Facts(a.Addr) {
		own = s.Union(own, guard)
	}
	return s.live(own)
}

// guardOfCall takes the access's own guards first. Once it has none, it takes
// those under which any access or indirect call could meet it.
func (s *selector) guardOfCall(q pta.OpenQuery) andersen.Guard {
	targets := s.result.Sets[q.A.Addr]
	if own := s.ownGuard(q.A); own != nil {
		return own
	}
	if s.reads == nil {
		s.survey()
	}
	key := callQuery{targets, q.B.Write}
	others, ok := s.byCall[key]
	if ok {
		return others
	}
	reached := s.reachOf(q.B)
	others = s.callGuard
	if targets.Unknown() {
		others = s.Union(others, reached.escaped)
	} else if s.result.MayEscape(targets) {
		others = s.Union(others, reached.unknown)
	}
	for l := range targets.All() {
		others = s.Union(others, reached.byObject[s.ObjectOf(l)])
	}
	s.byCall[key] = s.live(others)
	return s.byCall[key]
}

// reachOf returns the guards of all accesses that read, or write, as x does.
func (s *selector) reachOf(x pta.Access) *reachGuards {
	if x.Write {
		return s.writes
	}
	return s.reads
}

func (s *selector) survey() {
	s.reads = &reachGuards{byObject: map[pta.ObjID]andersen.Guard{}}
	s.writes = &reachGuards{byObject: map[pta.ObjID]andersen.Guard{}}
	type guardedAccess struct {
		guard, facts *pta.Set
		write        bool
	}
	// Unknown code may call a function once it has escaped.
	for id, o := range s.Objects {
		if o.Kind == pta.Code {
			s.callGuard = s.Union(s.callGuard, s.solver.EscapeGuard(pta.ObjID(id)))
		}
	}
	seen := map[guardedAccess]bool{}
	for _, p := range s.Procs {
		for _, a := range p.Accesses {
			for guard, facts := range s.solver.Facts(a.Addr) {
				if key := (guardedAccess{guard, facts, a.Write}); !seen[key] {
					seen[key] = true
					s.note(s.reachOf(a), guard, facts)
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
