package gogen

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// span is a half-open range of program points.
type span struct{ from, to int32 }

// lifetime is the sorted, disjoint spans in which a variable holds a value.
type lifetime []span

func (a lifetime) overlaps(b lifetime) bool {
	if len(a) > len(b) {
		a, b = b, a
	}
	for _, s := range a {
		i, _ := slices.BinarySearchFunc(b, s.from, func(t span, at int32) int { return int(t.to - at - 1) })
		if i < len(b) && b[i].from < s.to {
			return true
		}
	}
	return false
}

func (a lifetime) has(at int32) bool { return a.overlaps(lifetime{{at, at + 1}}) }

// normalized sorts the spans and joins those that touch.
func (a lifetime) normalized() lifetime {
	slices.SortFunc(a, func(x, y span) int { return int(x.from - y.from) })
	joined := a[:0]
	for _, s := range a {
		if n := len(joined); n > 0 && s.from <= joined[n-1].to {
			joined[n-1].to = max(joined[n-1].to, s.to)
		} else {
			joined = append(joined, s)
		}
	}
	return joined
}

type point struct {
	block *ir.Block
	at    int32
}

// liveness numbers the statements: operands are read at even points, and
// results written at the odd point that follows.
type liveness struct {
	start, end []int32 // by block ID
	defs       []point // by value ID
	uses       [][]point
	// visited holds, by block ID, the last search that found its value live on entry.
	visited  []int
	searches int
}

func (p *printer) newLiveness() *liveness {
	blocks, values := p.NumBlocks(), p.NumValues()
	l := &liveness{
		start: make([]int32, blocks), end: make([]int32, blocks), visited: make([]int, blocks),
		defs: make([]point, values), uses: make([][]point, values),
	}
	at := int32(0)
	var b *ir.Block
	read := func(v *ir.Value) { l.uses[v.ID] = append(l.uses[v.ID], point{b, at}) }
	for _, param := range p.Params {
		l.defs[param.ID] = point{p.Entry(), 0}
	}
	for _, b = range p.dom.Order {
		l.start[b.ID] = at
		for _, phi := range b.Phis {
			l.defs[phi.ID] = point{b, at}
		}
		for _, v := range b.Values {
			if !p.folded[v.ID] {
				at += 2
				for _, a := range v.Args {
					p.leaves(a, read)
				}
				l.defs[v.ID] = point{b, at + 1}
			}
		}
		at += 2
		if b.Control != nil {
			p.leaves(b.Control, read)
		}
		for _, s := range b.Succs {
			for _, phi := range s.Phis {
				p.leaves(phi.Args[s.PredIndex(b)], read)
			}
		}
		at += 2
		l.end[b.ID] = at
	}
	return l
}

func (l *liveness) between(def point, uses []point) lifetime {
	l.searches++
	spans := lifetime{{def.at, def.at + 1}}
	work := slices.Clone(uses)
	for len(work) > 0 {
		use := work[len(work)-1]
		work = work[:len(work)-1]
		if use.block == def.block {
			spans = append(spans, span{def.at, use.at + 1})
			continue
		}
		spans = append(spans, span{l.start[use.block.ID], use.at + 1})
		if l.visited[use.block.ID] != l.searches {
			l.visited[use.block.ID] = l.searches
			for _, pred := range use.block.Preds {
				work = append(work, point{pred, l.end[pred.ID] - 1})
			}
		}
	}
	return spans.normalized()
}
