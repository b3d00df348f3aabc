package andersen

import (
	"iter"
	"slices"

	"github.com/levcc/levcc/internal/pta"
)

// Guard lists, by their start, the heap objects whose cloning may make a fact
// or an edge spurious. The nil Guard is the paper's true.
//
// Where the paper keeps a disjunct for each derivation, this is the conjunct of
// the first, and true if any derivation has no guard. A fact with another
// derivation comes back after an update, under that one's guard.
type Guard = *pta.Set

// group is the facts of a node that share a guard.
type group struct {
	facts *pta.Set
	guard Guard
}

type guardedEdge struct {
	edge
	guard Guard
}

// maxGroups bounds the distinct guards at a node. Further facts share the last
// group, whose wider guard can only cause more cloning.
const maxGroups = 8

// split yields facts of n by guard, the unguarded ones first.
func (s *solver) split(n pta.Node, facts *pta.Set) iter.Seq2[Guard, *pta.Set] {
	return func(yield func(Guard, *pta.Set) bool) {
		var buffer [maxGroups]group
		parts := buffer[:0]
		for _, g := range s.nodes[n].groups {
			if rest := s.Minus(facts, g.facts); rest != facts {
				parts = append(parts, group{s.Minus(facts, rest), g.guard})
				facts = rest
			}
		}
		if facts != nil && !yield(nil, facts) {
			return
		}
		for _, g := range parts {
			if !yield(g.guard, g.facts) {
				return
			}
		}
	}
}

// send is the rule COPY-PROP of QUDA's table 1.
func (s *solver) send(e edge, facts *pta.Set, guard Guard) bool {
	if e.to == pta.Sink {
		s.blame(s.nodes[e.from].leak, facts)
	}
	if len(s.nodes[e.from].groups) == 0 {
		return s.addIf(guard, e.to, facts)
	}
	s.work++
	fresh := s.Minus(facts, s.nodes[e.to].set)
	for own, part := range s.split(e.from, fresh) {
		s.addIf(s.Union(own, guard), e.to, part)
	}
	return fresh != nil
}

func (s *solver) addIf(guard Guard, n pta.Node, facts *pta.Set) bool {
	to := &s.nodes[n]
	before := to.set
	grew := s.add(n, facts)
	if !grew || guard == nil {
		return grew
	}
	i := slices.IndexFunc(to.groups, func(g group) bool { return g.guard == guard })
	if i < 0 {
		if len(to.groups) < maxGroups {
			to.groups = append(to.groups, group{})
		}
		i = len(to.groups) - 1
	}
	to.groups[i] = group{s.Union(to.groups[i].facts, s.Minus(facts, before)), s.Union(to.groups[i].guard, guard)}
	return true
}

func (s *solver) mayBeCloned(stmt *pta.Stmt) bool {
	return s.escapeGuards != nil && stmt.Op == pta.Addr && s.Objects[s.ObjectOf(stmt.Loc)].Kind == pta.Heap
}

// Guarded is a solver that knows which facts rest on which heap objects, and can
// take those facts back.
type Guarded struct{ s *solver }

// NewGuarded returns a solver for p that has not run yet.
func NewGuarded(p *pta.Program) Guarded {
	s := newSolver(p)
	s.escapeGuards = map[pta.ObjID]Guard{}
	s.addConstraints()
	return Guarded{s}
}

// NewPlain returns a solver that keeps no guards, but goes on after amendments.
func NewPlain(p *pta.Program) Guarded {
	s := newSolver(p)
	s.addConstraints()
	return Guarded{s}
}

func (s *solver) makeRoomForClones() {
	s.memory = append(s.memory, make([]memory, len(s.Objects)-len(s.memory))...)
	s.escaped = append(s.escaped, make([]bool, len(s.Objects)-len(s.escaped))...)
}

// Rename hands all that is known of an object on to its new clone.
func (g Guarded) Rename(from, to pta.ObjID) {
	s := g.s
	s.makeRoomForClones()
	s.Space.Rename(from, to)
	s.memory[to] = s.memory[from]
	s.memory[from] = memory{}
	s.escaped[to] = s.escaped[from]
	s.escaped[from] = false
	for _, slots := range [][]slotNode{s.memory[to].read, s.memory[to].written} {
		for i := range slots {
			slots[i].span.Obj = to
		}
	}
	if guard, ok := s.escapeGuards[from]; ok {
		s.escapeGuards[to] = guard
	}
	if leak, ok := s.Leaks[from]; ok {
		s.Leaks[to] = leak
	}
	delete(s.escapeGuards, from)
	delete(s.Leaks, from)
}

// Solve continues to the fixed point, with the amendments and with the objects that
// the Addr constraints name now.
//
// What follows from an allocation that cloning may give another object has
// its present one as a guard. It returns nil once all runs together have done budget
// operations.
func (g Guarded) Solve(mayMove func(allocation *pta.Stmt) bool, budget int) *pta.Result {
	s := g.s
	s.makeRoomForClones()
	for ; s.amendments < len(s.Amendments); s.amendments++ {
		s.addConstraint(&s.Amendments[s.amendments])
	}
	// What needs no such allocation is derived first, and so gets no guard.
	for _, guarded := range []bool{false, true} {
		for _, proc := range s.Procs {
			for i := range proc.Stmts {
				stmt := &proc.Stmts[i]
				if stmt.Op != pta.Addr || (s.mayBeCloned(stmt) && mayMove(stmt)) != guarded {
					continue
				}
				if start := s.Single(stmt.Loc); guarded {
					s.addIf(start, s.find(stmt.Dst), start)
				} else {
					s.add(s.find(stmt.Dst), start)
				}
			}
		}
		if !s.run(budget) {
			return nil
		}
	}
	return s.result()
}

// Facts yields the targets of n by guard.
func (g Guarded) Facts(n pta.Node) iter.Seq2[Guard, *pta.Set] {
	n = g.s.find(n)
	return g.s.split(n, g.s.nodes[n].set)
}

// Certain returns the part of the solution whose guards are all settled. It is no
// result of the program, but a lower bound for any that cloning can give.
func (g Guarded) Certain(settled func(Guard) bool) *pta.Result {
	s := g.s
	r := &pta.Result{Program: s.Program, Sets: make([]*pta.Set, s.NumNodes), Escaped: make([]bool, len(s.escaped))}
	for n := range r.Sets {
		at := &s.nodes[s.find(pta.Node(n))]
		r.Sets[n] = at.set
		for _, group := range at.groups {
			if !settled(group.guard) {
				r.Sets[n] = s.Minus(r.Sets[n], group.facts)
			}
		}
	}
	for id, escaped := range s.escaped {
		r.Escaped[id] = escaped && settled(s.escapeGuards[pta.ObjID(id)])
	}
	return r
}

// EscapeGuard returns the guard under which an escaped object has escaped.
func (g Guarded) EscapeGuard(id pta.ObjID) Guard { return g.s.escapeGuards[id] }

// Remove is QUDA's algorithm 4: it drops the facts, edges and escapes whose
// guards have one of the objects, and queues what may derive them another way.
func (g Guarded) Remove(objects Guard) {
	s := g.s
	hit := func(guard Guard) bool { return s.Minus(guard, objects) != guard }
	lostFacts, lostEdges := make([]bool, len(s.nodes)), make([]bool, len(s.nodes))
	for i := range s.nodes {
		n := &s.nodes[i]
		n.groups = slices.DeleteFunc(n.groups, func(g group) bool {
			if hit(g.guard) {
				n.set = s.Minus(n.set, g.facts)
				n.sent = s.Minus(n.sent, g.facts)
				n.resolved = s.Minus(n.resolved, g.facts)
				lostFacts[i] = true
			}
			return hit(g.guard)
		})
		n.guarded = slices.DeleteFunc(n.guarded, func(e guardedEdge) bool {
			if hit(e.guard) {
				lostEdges[i] = true
				lostEdges[s.find(e.to)] = true
				if s.edges[e.edge] != nil {
					delete(s.edges, e.edge)
				}
			}
			return hit(e.guard)
		})
	}
	recaptured := s.redoEscapes(hit)
	s.covered = nil
	s.numbered = 0
	s.uncovered = nil
	clear(s.relays)
	for i := range s.nodes {
		n := &s.nodes[i]
		if s.merged[i] == pta.Null {
			s.touch(pta.Node(i))
		}
		if recaptured(n.sent) {
			s.sendAll(pta.Node(i), n.sent, nil)
		} else if n.sent != nil {
			s.sendAll(pta.Node(i), n.sent, lostFacts)
		}
		if len(n.uses) > 0 && (recaptured(n.resolved) || slices.ContainsFunc(n.uses, func(use *pta.Stmt) bool {
			return use.Op == pta.Invoke || use.Op == pta.Load && lostEdges[s.find(use.Dst)] || use.Op == pta.Store && lostEdges[s.find(use.Src)]
		})) {
			n.resolved = nil
		}
	}
}

// redoEscapes takes back the escapes whose guard is hit, and restores the edges
// of the others. The result tells which sets point into the first kind.
func (s *solver) redoEscapes(hit func(Guard) bool) func(*pta.Set) bool {
	recaptured := make([]bool, len(s.escaped))
	for i, escaped := range s.escaped {
		id := pta.ObjID(i)
		guard := s.escapeGuards[id]
		delete(s.escapeGuards, id)
		s.escaped[id] = false
		recaptured[id] = hit(guard)
		if escaped && !recaptured[id] {
			s.escape(id, guard)
		} else {
			delete(s.Leaks, id)
		}
	}
	s.nodes[pta.Sink].resolved = nil
	known := map[*pta.Set]bool{}
	return func(set *pta.Set) bool {
		has, ok := known[set]
		if !ok {
			has = s.Filter(set, func(l pta.Loc) bool { return !recaptured[s.ObjectOf(l)] }) != set
			known[set] = has
		}
		return has
	}
}
