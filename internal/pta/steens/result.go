package steens

import (
	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/pta"
)

// Result returns the graph as points-to sets.
func (g *Graph) Result() *pta.Result {
	p := g.program
	r := &pta.Result{Program: p, Sets: make([]*pta.Set, p.NumNodes), Escaped: make([]bool, len(p.Objects))}
	for _, m := range g.classes[outside].members {
		r.Escaped[m.obj] = true
	}
	sets := map[ref]*pta.Set{{}: p.WithUnknown(nil, true)}
	for n := pta.Source; n < p.NumNodes; n++ {
		at := g.target(n)
		if _, ok := sets[at]; !ok {
			sets[at] = g.locations(at)
		}
		r.Sets[n] = sets[at]
	}
	return r
}

func (g *Graph) locations(at ref) *pta.Set {
	p, c := g.program, g.classes[at.class]
	locs := make([]pta.Loc, len(c.members))
	for i, m := range c.members {
		locs[i] = p.Move(p.Space.Start(m.obj), pta.Step{Kind: pta.Anywhere, N: c.period})
		locs[i] = p.Move(locs[i], pta.Step{Kind: pta.Jump, N: at.offset - m.start})
	}
	return p.SetOf(locs, false)
}

// Levels holds the points-to level of each variable: algorithm 2 of the LevPA
// paper. Variables that point to one class are assigned to each other, and the
// algorithm's pairwise edges give them one level, so a level belongs to the
// class. A number, or a pointer to escaped memory, has level 0.
type Levels struct {
	graph   *Graph
	ofClass []int
	// Highest is the largest level.
	Highest int
}

// Levels computes the points-to levels.
func (g *Graph) Levels() *Levels {
	successors := func(id classID) []classID {
		var list []classID
		for _, target := range g.classes[id].cells {
			list = append(list, g.find(target).class)
		}
		return list
	}
	l := &Levels{graph: g, ofClass: make([]int, len(g.classes))}
	for _, component := range graph.Components(len(g.classes), successors) {
		below := 0
		for _, id := range component {
			for _, target := range successors(id) {
				below = max(below, l.ofClass[target])
			}
		}
		for _, id := range component {
			if id != outside {
				l.ofClass[id] = below + 1
				l.Highest = max(l.Highest, below+1)
			}
		}
	}
	return l
}

// Of returns the level of a pointer.
func (l *Levels) Of(n pta.Node) int { return l.ofClass[l.graph.target(n).class] }

// OfMemory returns the level of the word at an offset in an object.
func (l *Levels) OfMemory(id pta.ObjID, offset int64) int {
	g := l.graph
	start := g.objectRef(id)
	start.offset = offset
	at := g.find(start)
	c := g.classes[at.class]
	at.offset -= (at.offset%g.word + g.word) % g.word
	if c.blurred {
		at.offset = 0
	}
	if target, ok := c.cells[at.offset]; ok {
		return l.ofClass[g.find(target).class]
	}
	return 0
}
