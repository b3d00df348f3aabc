package levpa

// This file is the paper's constraint generation: it turns a procedure in SSA form into
// constraints, links them by def-use edges, and keeps the worklist on which they are resolved.

import (
	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/memssa"
)

// vertex is a node of the def-use graph of one body. First come the pointers of its level,
// then the versions of its variables, and then its constraints.
type vertex int32

// constant stands for a pointer of another level, which no longer changes.
const constant vertex = -1

// slot is a pointer or a version: its value, and its place in the graph.
type slot struct {
	*value
	vertex vertex
}

// constraint is a statement or, where step is nil, the inclusion to ⊇ from under a condition.
// The inclusions of a μ or χ start with the condition false, which their statement widens.
type constraint struct {
	step     *step
	to, from slot
	when     cond.Cond
}

// system is the constraints of a body, and those of them that wait to be evaluated.
type system struct {
	constraints []constraint
	// first is the vertex of the first constraint.
	first vertex
	// uses leads from a value to the constraints that read it.
	uses graph.Adjacency[vertex]
	// component numbers, by vertex, the cycles of the graph in topological order.
	component []int32
	waiting   queue
	queued    []bool
	// current is the entry that is being evaluated.
	current priority
}

// schedule puts a constraint on the worklist. Definitions go before their uses, so outside
// cycles each constraint is evaluated once. A cycle is gone round in program order until it is stable.
func (s *system) schedule(i int32) {
	if s.queued[i] {
		return
	}
	s.queued[i] = true
	component, round := s.component[s.first+vertex(i)], int32(0)
	if component == s.current[0] {
		round = s.current[1]
		if i <= s.current[2] {
			round++
		}
	}
	s.waiting.push(priority{component, round, i})
}

// next takes a constraint off the worklist.
func (s *system) next() *constraint {
	s.current = s.waiting.pop()
	s.queued[s.current[2]] = false
	return &s.constraints[s.current[2]]
}

// include adds from × when to a value, and schedules its uses if it grows.
func (a *Analysis) include(b *body, to slot, from value, when cond.Cond) {
	grew := a.join(to.value, from, when)
	if !grew {
		return
	}
	for _, use := range b.uses.Successors(to.vertex) {
		b.schedule(int32(use - b.first))
	}
}

// widen makes an inclusion hold under a further condition.
func (a *Analysis) widen(b *body, i int32, when cond.Cond) {
	c := &b.constraints[i]
	if wider := a.conds.Or(c.when, when); wider != c.when {
		c.when = wider
		b.schedule(i)
	}
}

// pointer returns the slot of a node.
func (a *Analysis) pointer(b *body, n pta.Node) slot {
	if a.levelOf[n] != b.level || n < b.proc.FirstNode || n >= b.proc.EndNode {
		return slot{&a.nodes[n], constant}
	}
	return slot{&a.nodes[n], a.vertexOf[n]}
}

func (b *body) version(v memssa.Version) slot {
	return slot{&b.versions[v], vertex(len(b.nodes)) + vertex(v)}
}

// A statement's inclusions follow it: for a load one for each μ, and otherwise one for the old
// version of each χ. A store then has one for the new value of each χ.
func (s *step) muInclusion(i int) int32  { return s.index + 1 + int32(i) }
func (s *step) oldInclusion(i int) int32 { return s.index + 1 + int32(i) }
func (s *step) newInclusion(i int) int32 { return s.oldInclusion(len(s.site.Chis) + i) }

// generator makes the system of a body.
type generator struct {
	*Analysis
	*body
	edges []graph.Edge[vertex]
}

// generate gives b its constraints, with all that can add anything on the worklist.
func (a *Analysis) generate(b *body) {
	size := len(b.steps) + len(b.versions)
	b.system = system{
		constraints: make([]constraint, 0, size), first: vertex(len(b.nodes) + len(b.versions)), current: priority{-1},
	}
	g := &generator{Analysis: a, body: b, edges: a.edgeBuffer[:0]}
	merged := 0
	for i := range b.steps {
		merged = g.addPhis(merged, b.steps[i].Block)
		g.addStep(&b.steps[i])
	}
	g.addPhis(merged, nil)

	count := int(b.first) + len(b.constraints)
	a.steps += count
	b.uses = graph.NewAdjacency(count, g.edges)
	a.edgeBuffer = g.edges
	b.numberComponents()
	b.waiting = make(queue, 0, len(b.constraints))
	b.queued = make([]bool, len(b.constraints))
	for i, c := range b.constraints {
		if c.when != cond.False {
			b.schedule(int32(i))
		}
	}
}

func (s *system) numberComponents() {
	count := s.first + vertex(len(s.constraints))
	s.component = make([]int32, count)
	search := graph.NewSearch(int(count), s.uses.Successors)
	// Components come uses first. Starting from the end keeps the others in program order.
	number := int32(count)
	for root := count - 1; root >= s.first; root-- {
		for members := range search.From(root) {
			number--
			for _, v := range members {
				s.component[v] = number
			}
		}
	}
}

// addPhis adds the φs of the blocks from a rank on, through last or for nil all. It returns the next rank.
func (g *generator) addPhis(rank int, last *ir.Block) int {
	if g.form == nil {
		return rank
	}
	dom := g.proc.dominators()
	for ; rank < len(dom.Order) && (last == nil || rank <= dom.Rank(last)); rank++ {
		for _, phi := range g.form.Phis[dom.Order[rank].ID] {
			for _, arg := range phi.Args {
				g.addInclusion(g.version(phi.New), g.version(arg), cond.True)
			}
		}
	}
	return rank
}

func (g *generator) add(c constraint) vertex {
	g.constraints = append(g.constraints, c)
	return g.first + vertex(len(g.constraints)-1)
}

func (g *generator) link(from, to vertex) {
	if from != constant && to != constant {
		g.edges = append(g.edges, graph.Edge[vertex]{From: from, To: to})
	}
}

func (g *generator) addInclusion(to, from slot, when cond.Cond) vertex {
	v := g.add(constraint{to: to, from: from, when: when})
	g.link(from.vertex, v)
	g.link(v, to.vertex)
	return v
}

func (g *generator) addStep(s *step) {
	s.index = int32(len(g.constraints))
	self := g.add(constraint{step: s})
	switch s.Op {
	case pta.Invoke:
		g.addCall(s, self)
	case pta.Store:
		g.link(g.pointer(g.body, s.Dst).vertex, self)
		g.addOldVersions(s, self)
		for _, chi := range s.site.Chis {
			g.link(self, g.addInclusion(g.version(chi.New), g.pointer(g.body, s.Src), cond.False))
		}
	default:
		to := g.pointer(g.body, s.Dst)
		g.link(g.pointer(g.body, s.Src).vertex, self)
		g.link(self, to.vertex)
		for _, mu := range s.site.Mus {
			g.link(self, g.addInclusion(to, g.version(mu.Version), cond.False))
		}
	}
}

func (g *generator) addOldVersions(s *step, self vertex) {
	for _, chi := range s.site.Chis {
		g.link(self, g.addInclusion(g.version(chi.New), g.version(chi.Old), cond.False))
	}
}

func (g *generator) addCall(s *step, self vertex) {
	g.addOldVersions(s, self)
	for _, arg := range s.Call.Args {
		for i := range arg.Words {
			g.link(g.pointer(g.body, arg.Word(i)).vertex, self)
		}
	}
	for i := range s.Call.Result.Words {
		g.link(self, g.pointer(g.body, s.Call.Result.Word(i)).vertex)
	}
	for _, mu := range s.site.Mus {
		g.link(g.version(mu.Version).vertex, self)
	}
	for _, chi := range s.site.Chis {
		g.link(self, g.version(chi.New).vertex)
	}
	for _, e := range g.edgesOf[s.Call.ID] {
		e.step = s
	}
}
