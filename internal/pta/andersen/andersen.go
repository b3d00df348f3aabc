// Package andersen is inclusion-based pointer analysis: field-sensitive, with
// the call graph found on the fly.
//
// Equal nodes are merged before solving (offline variable substitution) and
// cycles while solving. Differences travel in waves, in topological order, as
// in Pereira and Berlin's wave propagation. Memory has a node for each slot
// that is written and each that is read, with an edge where the two overlap.
// Escaped memory needs neither: what is stored there escapes, and what is
// loaded is Unknown.
//
// With Options.Merge it is the K-Merge family of Samrit and Nasre's
// "EagerMerge" (ISSTA 2016); see merge.go. As [Guarded] it is QUDA's heap-aware
// resolution; see guarded.go.
package andersen

import (
	"cmp"
	"iter"
	"slices"

	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// Never is the Split that keeps merged nodes together.
const Never = -1

// Options picks a member of the K-Merge family. The zero value is Andersen's.
type Options struct {
	// Merge is the number of iterations for which two nodes must be equal.
	Merge int
	// Split is the number of iterations that they stay merged once they differ.
	Split int
}

// Stats counts the work done.
type Stats struct {
	Iterations, Merges, Splits int
}

// node is a pointer, or the contents of a slot.
type node struct {
	// sent and resolved are the parts of set that have gone along the edges
	// and through the loads, stores and calls.
	set, sent, resolved *pta.Set
	copies              []pta.Node
	shifts              []*pta.Stmt
	// uses holds the loads, stores and calls through this pointer.
	uses []*pta.Stmt
	// groups holds the part of set that has guards, and guarded the edges that do.
	groups  []group
	guarded []guardedEdge
	// leak is the first constraint that led the node to Sink.
	leak *pta.Leak
}

type edge struct{ from, to pta.Node }

// memory is the slot nodes of one object.
type memory struct {
	read, written []slotNode
}

type slotNode struct {
	span pta.Span
	tag  *ir.Tag
	pool pta.Node
	node pta.Node
}

type taggedSlot struct {
	pta.Slot
	tag  *ir.Tag
	pool pta.Node
}

type solver struct {
	*pta.Program
	nodes []node
	// merged holds, by node, the one that has taken its place.
	merged []pta.Node
	// edges holds those that solving has added.
	edges         map[edge]Guard
	memory        []memory // by object
	read, written map[taggedSlot]pta.Node
	relays        map[relayKey]*pta.Stmt
	escaped       []bool
	// covered holds locations in escaped objects, which an Unknown set can drop.
	covered *pta.Set
	// It lacks those from numbered on, and those of the objects in uncovered.
	numbered  pta.Loc
	uncovered []pta.ObjID
	// escapeGuards is nil unless the solver keeps guards.
	escapeGuards map[pta.ObjID]Guard
	worklists
	// stale counts the edges added since order was computed, of edgeCount in all.
	stale, edgeCount int
	// amendments counts those of the program that the solver has.
	amendments int
	changed    bool
	work       int
	merger     *merger
	stats      Stats
}

// Solve returns the least solution, or nil once it has done budget operations.
func Solve(p *pta.Program, options Options, budget int) (*pta.Result, Stats) {
	s := newSolver(p)
	if options.Merge > 0 {
		s.merger = newMerger(s, options)
	}
	s.addConstraints()
	if !s.run(budget) {
		return nil, s.stats
	}
	return s.result(), s.stats
}

func newSolver(p *pta.Program) *solver {
	s := &solver{
		Program: p, nodes: make([]node, p.NumNodes, p.NumNodes+p.NumNodes/8), edges: map[edge]Guard{},
		merged: make([]pta.Node, p.NumNodes), worklists: newWorklists(p.NumNodes), amendments: len(p.Amendments),
		memory: make([]memory, len(p.Objects)), escaped: make([]bool, len(p.Objects)),
		read: map[taggedSlot]pta.Node{}, written: map[taggedSlot]pta.Node{}, relays: map[relayKey]*pta.Stmt{},
	}
	p.Leaks = map[pta.ObjID]pta.Leak{}
	s.add(pta.Source, p.WithUnknown(nil, true))
	return s
}

// run reports whether it reached the fixed point within the budget.
func (s *solver) run(budget int) bool {
	s.changed = true
	for s.changed {
		if s.work > budget {
			return false
		}
		s.changed = false
		s.cover()
		s.propagate()
		if s.merger != nil {
			s.merger.iterate()
		}
		s.resolve()
		s.stats.Iterations++
	}
	return true
}

// cover brings covered up to date.
func (s *solver) cover() {
	var locs []pta.Loc
	for _, id := range s.uncovered {
		locs = append(locs, s.LocsOf(id)...)
	}
	for l := s.numbered; l < s.NumLocs(); l++ {
		if s.escaped[s.ObjectOf(l)] {
			locs = append(locs, l)
		}
	}
	s.covered = s.Union(s.covered, s.SetOf(locs, false))
	s.numbered = s.NumLocs()
	s.uncovered = nil
}

func (s *solver) result() *pta.Result {
	r := &pta.Result{Program: s.Program, Sets: make([]*pta.Set, s.NumNodes), Escaped: slices.Clone(s.escaped)}
	for n := range r.Sets {
		r.Sets[n] = s.nodes[s.find(pta.Node(n))].set
	}
	r.Trim()
	return r
}

func (s *solver) find(n pta.Node) pta.Node {
	root := n
	for s.merged[root] != pta.Null {
		root = s.merged[root]
	}
	for n != root {
		next := s.merged[n]
		s.merged[n] = root
		n = next
	}
	return root
}

func (s *solver) add(n pta.Node, set *pta.Set) bool {
	s.work++
	to := &s.nodes[n]
	if to.set.Unknown() {
		set = s.Minus(set, s.covered)
	}
	grown := s.Union(to.set, set)
	if grown == to.set {
		return false
	}
	to.set = grown
	s.touch(n)
	s.changed = true
	return true
}

// reason is why an edge exists: the constraint that it comes from, and its guard.
type reason struct {
	cause pta.Leak
	guard Guard
}

func causeOf(stmt *pta.Stmt) pta.Leak { return pta.Leak{Op: stmt.Op, At: stmt.At} }

// flow adds a copy edge.
func (s *solver) flow(to, from pta.Node, why reason) {
	guard := why.guard
	s.work++
	e := edge{s.find(from), s.find(to)}
	if e.from == pta.Source && s.escapeGuards == nil {
		s.add(e.to, s.nodes[pta.Source].set)
		return
	}
	if e.from == e.to || e.from == pta.Null {
		return
	}
	// The program's own edges seldom repeat, and sorting drops those that do.
	if s.sorted {
		if old, exists := s.edges[e]; exists && (old == nil || guard != nil) {
			return
		}
		s.edges[e] = guard
	}
	if source := &s.nodes[e.from]; e.to == pta.Sink && source.leak == nil {
		source.leak = new(why.cause)
	}
	if source := &s.nodes[e.from]; guard == nil {
		source.copies = append(source.copies, e.to)
	} else {
		source.guarded = append(source.guarded, guardedEdge{e, guard})
	}
	s.stale = s.stale + 1
	s.edgeCount = s.edgeCount + 1
	s.sendAndNote(e, s.nodes[e.from].sent, guard)
}

// sendAndNote is send, which also tells the merger of an edge that carried something new.
func (s *solver) sendAndNote(e edge, facts *pta.Set, guard Guard) {
	grew := s.send(e, facts, guard)
	if grew && s.merger != nil {
		s.merger.active = append(s.merger.active, e)
	}
}

// unite merges b into a.
func (s *solver) unite(a, b pta.Node) {
	to, from := &s.nodes[a], &s.nodes[b]
	s.send(edge{b, a}, from.set, nil)
	to.guarded = append(to.guarded, from.guarded...)
	to.leak = cmp.Or(to.leak, from.leak)
	to.sent = s.Intersect(to.sent, from.sent)
	to.resolved = s.Intersect(to.resolved, from.resolved)
	to.copies = append(to.copies, from.copies...)
	to.shifts = append(to.shifts, from.shifts...)
	to.uses = append(to.uses, from.uses...)
	*from = node{}
	s.merged[b] = a
	s.touch(a)
	s.changed = true
}

// reorder collapses the cycles of copies, and sorts the nodes so that copies
// and shifts lead forward where they can.
func (s *solver) reorder() {
	cycles := graph.NewSearch(len(s.nodes), func(n pta.Node) []pta.Node {
		list := s.nodes[n].copies
		for i, to := range list {
			list[i] = s.find(to)
		}
		if len(list) > 1 {
			slices.Sort(list)
			s.nodes[n].copies = slices.Compact(list)
		}
		return s.nodes[n].copies
	})
	var collapsing [][]pta.Node
	for n := range s.unmerged() {
		for cycle := range cycles.From(n) {
			if len(cycle) > 1 {
				collapsing = append(collapsing, slices.Clone(cycle))
			}
		}
	}
	for _, cycle := range collapsing {
		for _, n := range cycle[1:] {
			s.unite(cycle[0], n)
		}
	}
	successors := make([]pta.Node, 0, len(s.nodes))
	sorting := graph.NewSearch(len(s.nodes), func(n pta.Node) []pta.Node {
		start := len(successors)
		for _, to := range s.nodes[n].copies {
			successors = append(successors, s.find(to))
		}
		for _, shift := range s.nodes[n].shifts {
			successors = append(successors, s.find(shift.Dst))
		}
		for _, e := range s.nodes[n].guarded {
			successors = append(successors, s.find(e.to))
		}
		return successors[start:]
	})
	order := make([]pta.Node, 0, len(s.nodes))
	s.stale = 0
	for n := range s.unmerged() {
		for component := range sorting.From(n) {
			order = append(order, component...)
		}
	}
	slices.Reverse(order)
	s.arrange(order)
}

func (s *solver) unmerged() iter.Seq[pta.Node] {
	return func(yield func(pta.Node) bool) {
		for n, into := range s.merged {
			if into == pta.Null && !yield(pta.Node(n)) {
				return
			}
		}
	}
}

// staleShare is the share of new edges at which sorting again pays.
const staleShare = 3

func (s *solver) propagate() {
	if !s.sorted || s.stale > s.edgeCount/staleShare {
		s.reorder()
	}
	for n := range s.take(&s.unsent) {
		from := &s.nodes[n]
		if from.set == from.sent {
			continue
		}
		if from.set.Unknown() && n != pta.Sink {
			from.set = s.Minus(from.set, s.covered)
		}
		delta := s.Minus(from.set, from.sent)
		from.sent = from.set
		s.sendAll(n, delta, nil)
	}
}

// sendAll sends facts of n along its edges, or those that end where only says.
func (s *solver) sendAll(n pta.Node, facts *pta.Set, only []bool) {
	from := &s.nodes[n]
	for _, to := range from.copies {
		if e := (edge{n, s.find(to)}); only == nil || only[e.to] {
			s.sendAndNote(e, facts, nil)
		}
	}
	for _, e := range from.guarded {
		if to := s.find(e.to); only == nil || only[to] {
			s.send(edge{n, to}, facts, e.guard)
		}
	}
	for _, shift := range from.shifts {
		if only == nil || only[s.find(shift.Dst)] {
			s.shift(n, shift, facts)
		}
	}
}

func (s *solver) shift(n pta.Node, by *pta.Stmt, facts *pta.Set) {
	s.work += facts.Len()
	if by.Dst == pta.Sink {
		s.blame(new(causeOf(by)), s.MoveAll(facts, by.Step))
	}
	for guard, part := range s.split(n, facts) {
		s.addIf(guard, s.find(by.Dst), s.MoveAll(part, by.Step))
	}
}
