package registers

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

const (
	// workPerPoint and baseWork make the budget of a function, for its live ranges and again for its pressure.
	workPerPoint = 16
	baseWork     = 1 << 16
	// shortSearch is the edges that a search may follow once the budget is spent.
	shortSearch = 16
)

type point struct {
	block *ir.Block
	at    int32
}

// liveness numbers the statements: operands are read at even points, and
// results written at the odd point that follows.
type liveness struct {
	// start and end are by block ID. So is cyclesEnd: no later point leads to the block.
	start, end, cyclesEnd []int32
	// defs and uses are by value ID.
	defs []point
	uses [][]point
	// points counts them all.
	points int32

	// visited holds, by block ID, the last search that found its value live on entry.
	visited  []int
	searches int
	workLeft int
	// isApproximate is set once a range may have points at which its value is dead.
	isApproximate bool
}

func (a *Allocation) newLiveness() *liveness {
	blocks, values := a.NumBlocks(), a.NumValues()
	l := &liveness{
		start: make([]int32, blocks), end: make([]int32, blocks), cyclesEnd: make([]int32, blocks), visited: make([]int, blocks),
		defs: make([]point, values), uses: make([][]point, values),
	}
	for _, param := range a.Params {
		l.defs[param.ID] = point{a.Entry(), 0}
	}
	for _, b := range a.Dom.Order {
		l.number(a, b)
	}
	l.findCyclesEnds(a.Dom.Order)
	l.workLeft = l.budget()
	return l
}

func (l *liveness) budget() int { return baseWork + workPerPoint*int(l.points) }

func (l *liveness) number(a *Allocation, b *ir.Block) {
	read := func(leaf *ir.Value) { l.uses[leaf.ID] = append(l.uses[leaf.ID], point{b, l.points}) }
	l.start[b.ID] = l.points
	for _, phi := range b.Phis {
		l.defs[phi.ID] = point{b, l.points}
	}
	for _, v := range b.Values {
		if a.IsFolded(v) {
			continue
		}
		l.points += 2
		for _, operand := range v.Args {
			a.EachLeaf(operand, read)
		}
		l.defs[v.ID] = point{b, l.points + 1}
	}
	l.points += 2
	if b.Control != nil {
		a.EachLeaf(b.Control, read)
	}
	for _, next := range b.Succs {
		a.eachIncoming(b, next, func(_, operand *ir.Value) { a.EachLeaf(operand, read) })
	}
	l.points += 2
	l.end[b.ID] = l.points
}

// findCyclesEnds cuts the order wherever no edge leads back across.
func (l *liveness) findCyclesEnds(order []*ir.Block) {
	first := 0
	var end int32
	for i, b := range order {
		end = max(end, l.end[b.ID])
		for _, pred := range b.Preds {
			end = max(end, l.end[pred.ID])
		}
		if end > l.end[b.ID] {
			continue
		}
		for _, member := range order[first : i+1] {
			l.cyclesEnd[member.ID] = end
		}
		first = i + 1
	}
}

// between returns the points on the paths from a definition to its uses, or more if the budget is spent.
func (l *liveness) between(def point, uses []point) liveRange {
	l.searches++
	l.workLeft = max(l.workLeft, shortSearch)
	spans := []span{{def.at, def.at + 1}}
	work := slices.Clone(uses)
	for len(work) > 0 {
		use := work[len(work)-1]
		work = work[:len(work)-1]
		if use.block == def.block {
			spans = append(spans, span{def.at, use.at + 1})
			continue
		}
		spans = append(spans, span{l.start[use.block.ID], use.at + 1})
		if l.visited[use.block.ID] == l.searches {
			continue
		}
		l.visited[use.block.ID] = l.searches
		l.workLeft -= len(use.block.Preds)
		if l.workLeft < 0 {
			return l.hull(def, uses)
		}
		for _, pred := range use.block.Preds {
			work = append(work, point{pred, l.end[pred.ID] - 1})
		}
	}
	return newLiveRange(spans)
}

// hull returns one span that has the live range. No block before the definition is in that, as it dominates them all.
func (l *liveness) hull(def point, uses []point) liveRange {
	l.isApproximate = true
	end := def.at + 1
	for _, use := range uses {
		if use.block == def.block {
			end = max(end, use.at+1)
		} else {
			end = max(end, l.cyclesEnd[use.block.ID])
		}
	}
	return liveRange{{def.at, end}}
}
