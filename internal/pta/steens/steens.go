// Package steens is unification-based pointer analysis, after Steensgaard, and
// computes LevPA's points-to levels from its graph.
//
// It is field-sensitive. A pointer refers to a class of objects at an offset,
// and a class has a cell for each word that is accessed. When one class meets
// itself at two offsets, its offsets count only modulo their distance. Class 0
// holds all escaped objects, and its one cell points to itself.
package steens

import (
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/pta"
)

type classID int32

const outside classID = 0

// ref is an offset in a class.
type ref struct {
	class  classID
	offset int64
}

type member struct {
	obj pta.ObjID
	// start is the offset in the class at which the object begins.
	start int64
}

type class struct {
	// merged, unless it is this class, is where offset 0 of this class went.
	merged ref
	period int64
	// blurred is set when all words share one cell.
	blurred bool
	cells   map[int64]ref
	members []member
	// code lists the functions among the members, and calls their callers.
	code  []pta.ObjID
	calls []call
}

// call is a call through a pointer.
type call struct {
	*pta.Call
	shape pta.Shape
}

func (c *class) weight() int { return len(c.members) + len(c.cells) + len(c.calls) }

// maxWords is the longest access that keeps the cells of a class apart.
const maxWords = 8

// Graph is the solved points-to graph.
type Graph struct {
	program *pta.Program
	word    int64
	classes []*class
	pending [][2]ref
}

// Solve unifies the constraints of p.
func Solve(p *pta.Program) *Graph {
	g := &Graph{program: p, word: p.IR.Target.PtrSize}
	g.classes = []*class{outside: {period: 1, blurred: true, cells: map[int64]ref{0: {}}}}
	// Node n starts in class n+1, and the objects follow.
	classes := make([]class, int(p.NumNodes)+len(p.Objects))
	for i := range classes {
		classes[i].merged.class = classID(len(g.classes))
		g.classes = append(g.classes, &classes[i])
	}
	for id, o := range p.Objects {
		c := g.classes[g.objectRef(pta.ObjID(id)).class]
		c.members = []member{{obj: pta.ObjID(id)}}
		if o.Kind == pta.Code || o.Kind == pta.Library {
			c.code = []pta.ObjID{pta.ObjID(id)}
		}
	}
	for _, proc := range p.Procs {
		for i := range proc.Stmts {
			g.constrain(&proc.Stmts[i])
			g.drain()
		}
	}
	return g
}

func (g *Graph) objectRef(id pta.ObjID) ref {
	return ref{class: classID(g.program.NumNodes) + 1 + classID(id)}
}

func (g *Graph) target(n pta.Node) ref {
	if n == pta.Source || n == pta.Sink {
		return ref{}
	}
	return g.find(ref{class: classID(n) + 1})
}

func (g *Graph) find(r ref) ref {
	c := g.classes[r.class]
	if c.merged.class != r.class {
		c.merged = g.find(c.merged)
		r = ref{c.merged.class, c.merged.offset + r.offset}
	}
	if period := g.classes[r.class].period; period > 0 {
		r.offset = (r.offset%period + period) % period
	}
	return r
}

func (g *Graph) flow(to, from pta.Node) {
	if from != pta.Null {
		g.pending = append(g.pending, [2]ref{g.target(to), g.target(from)})
	}
}

func (g *Graph) constrain(s *pta.Stmt) {
	// Unification cannot tell whether the access reaches escaped memory.
	switch {
	case s.Pool == pta.Null:
	case s.Op == pta.Load:
		g.flow(s.Dst, s.Pool)
	default:
		g.flow(s.Pool, s.Src)
	}
	same := func(a, b ref) { g.pending = append(g.pending, [2]ref{a, b}) }
	switch s.Op {
	case pta.Addr:
		region := g.program.Region(s.Loc)
		start := g.objectRef(region.Obj)
		g.repeat(g.find(start).class, region.Period)
		same(g.target(s.Dst), start)
	case pta.Copy:
		g.flow(s.Dst, s.Src)
	case pta.Shift:
		moved := g.target(s.Src)
		if s.Step.Kind == pta.Member || s.Step.Kind == pta.Jump {
			moved.offset += s.Step.N
		} else {
			g.repeat(moved.class, s.Step.N)
		}
		same(g.target(s.Dst), moved)
	case pta.Load:
		g.access(g.target(s.Src), s.Size, g.target(s.Dst))
	case pta.Store:
		if s.Src != pta.Null {
			g.access(g.target(s.Dst), s.Size, g.target(s.Src))
		}
	case pta.Invoke:
		g.call(s.Call)
	}
}

func (g *Graph) call(c *pta.Call) {
	switch at := g.target(c.Target); {
	case c.Direct != nil:
		c.Bind(c.Callee(c.Direct), g.flow)
	case at.class == outside:
		g.callOutside(c)
	default:
		g.addCall(g.classes[at.class], call{c, c.Shape()})
	}
}

// addCall binds c to the functions in a class. They would unify the operands of calls with one
// shape, so among many calls an earlier one stands for c.
func (g *Graph) addCall(target *class, c call) {
	if len(target.calls) >= pta.Many && c.Shareable() {
		i := slices.IndexFunc(target.calls, func(other call) bool { return other.shape == c.shape && other.Shareable() })
		if i >= 0 {
			c.BindLike(target.calls[i].Call, g.flow)
			return
		}
	}
	target.calls = append(target.calls, c)
	g.bindAll([]call{c}, target.code)
}

func (g *Graph) bindAll(calls []call, code []pta.ObjID) {
	for _, id := range code {
		for _, c := range calls {
			c.Bind(c.Callee(g.program.Objects[id].Proc), g.flow)
		}
	}
}

// access makes the cells under size bytes at the address point to value.
func (g *Graph) access(at ref, size int64, value ref) {
	c := g.classes[at.class]
	if size < 0 || size > maxWords*g.word {
		g.blur(at.class)
		size = 1
	}
	for offset := at.offset - (at.offset%g.word+g.word)%g.word; offset < at.offset+size; offset += g.word {
		g.setCell(c, offset, value)
	}
}

func (g *Graph) setCell(c *class, offset int64, value ref) {
	if c.blurred {
		offset = 0
	} else if c.period > 0 {
		offset = (offset%c.period + c.period) % c.period
	}
	if old, ok := c.cells[offset]; ok {
		g.pending = append(g.pending, [2]ref{old, value})
		return
	}
	if c.cells == nil {
		c.cells = map[int64]ref{}
	}
	c.cells[offset] = value
}

// moveCells enters cells into c, shift bytes further on.
func (g *Graph) moveCells(c *class, cells map[int64]ref, shift int64) {
	if len(cells) == 0 {
		return
	}
	for _, offset := range slices.Sorted(maps.Keys(cells)) {
		g.setCell(c, offset+shift, cells[offset])
	}
}

func (g *Graph) rehash(c *class) {
	cells := c.cells
	c.cells = nil
	g.moveCells(c, cells, 0)
}

func (g *Graph) blur(id classID) {
	if c := g.classes[id]; !c.blurred {
		c.blurred = true
		g.rehash(c)
	}
}

// repeat makes offsets that differ by a multiple of n the same.
func (g *Graph) repeat(id classID, n int64) {
	c := g.classes[id]
	period := c.period
	for n = max(n, -n); n != 0; {
		period, n = n, period%n
	}
	if period != c.period {
		c.period = period
		c.blurred = c.blurred || period%g.word != 0
		g.rehash(c)
	}
}

func (g *Graph) drain() {
	for len(g.pending) > 0 {
		pair := g.pending[len(g.pending)-1]
		g.pending = g.pending[:len(g.pending)-1]
		g.unify(g.find(pair[0]), g.find(pair[1]))
	}
}

func (g *Graph) unify(a, b ref) {
	if a.class == b.class {
		g.repeat(a.class, a.offset-b.offset)
		return
	}
	if b.class == outside || a.class != outside && g.classes[b.class].weight() > g.classes[a.class].weight() {
		a, b = b, a
	}
	into, from := g.classes[a.class], *g.classes[b.class]
	shift := a.offset - b.offset
	*g.classes[b.class] = class{merged: ref{a.class, shift}}
	g.repeat(a.class, from.period)
	if from.blurred || shift%g.word != 0 && len(from.cells) > 0 {
		g.blur(a.class)
	}
	g.moveCells(into, from.cells, shift)
	for _, m := range from.members {
		into.members = append(into.members, member{m.obj, m.start + shift})
	}
	if a.class == outside {
		g.escape(from.code, from.calls)
		return
	}
	g.bindAll(into.calls, from.code)
	for _, c := range from.calls {
		g.addCall(into, c)
	}
	into.code = append(into.code, from.code...)
}

func (g *Graph) escape(code []pta.ObjID, calls []call) {
	for _, id := range code {
		if proc := g.program.Objects[id].Proc; proc != nil {
			proc.BindOutside(g.flow)
		}
	}
	for _, c := range calls {
		g.callOutside(c.Call)
	}
}

// callOutside binds a call that may reach any escaped function. The call's own
// copies of those are not among the escaped objects.
func (g *Graph) callOutside(c *pta.Call) {
	c.Bind(nil, g.flow)
	for _, copied := range c.Copies {
		copied.BindOutside(g.flow)
	}
}
