package ir

import "slices"

// maxLoopHeight bounds the loops inside each other, since each lists all the blocks in it. The cycles around
// and before such a nest do not count as loops.
const maxLoopHeight = 16

// Loop is a natural loop. A cycle that can be entered in several places is
// not one, so passes never move code out of it.
type Loop struct {
	Header *Block
	Parent *Loop
	// Blocks includes those of inner loops, in reverse postorder.
	Blocks []*Block
	Depth  int
	// Innermost is set when the loop contains no other.
	Innermost bool

	nest *LoopNest
	// height is the most loops inside each other that it contains.
	height int
}

// LoopNest is the loops of one function.
type LoopNest struct {
	// Loops lists inner loops before the loops around them.
	Loops []*Loop

	innermost []*Loop
}

// FindLoops computes the loop nest.
func (d *DomTree) FindLoops() *LoopNest {
	nest := &LoopNest{innermost: make([]*Loop, len(d.idom))}
	aboveTallNest := make([]bool, len(d.idom))
	for _, header := range slices.Backward(d.Order) {
		if !aboveTallNest[header.ID] {
			nest.findLoopAt(header, d)
		}
		loop := nest.Of(header)
		if idom := d.Idom(header); idom != nil && (aboveTallNest[header.ID] || loop != nil && loop.height+1 >= maxLoopHeight) {
			aboveTallNest[idom.ID] = true
		}
	}
	for _, l := range slices.Backward(nest.Loops) {
		l.Depth = 1
		if l.Parent != nil {
			l.Depth += l.Parent.Depth
		}
	}
	for _, b := range d.Order {
		for l := nest.Of(b); l != nil; l = l.Parent {
			l.Blocks = append(l.Blocks, b)
		}
	}
	return nest
}

func (n *LoopNest) findLoopAt(header *Block, d *DomTree) {
	var latches []*Block
	for _, p := range header.Preds {
		if d.Dominates(header, p) {
			latches = append(latches, p)
		}
	}
	if len(latches) > 0 {
		n.collect(header, latches)
	}
}

// collect walks backwards from the latches in work to header.
func (n *LoopNest) collect(header *Block, work []*Block) {
	loop := &Loop{Header: header, Innermost: true, nest: n}
	n.Loops = append(n.Loops, loop)
	n.innermost[header.ID] = loop
	for len(work) > 0 {
		b := work[len(work)-1]
		work = work[:len(work)-1]
		inner := n.innermost[b.ID]
		if inner == nil {
			n.innermost[b.ID] = loop
			work = append(work, b.Preds...)
			continue
		}
		for inner.Parent != nil {
			inner = inner.Parent
		}
		if inner != loop {
			inner.Parent = loop
			loop.Innermost = false
			loop.height = max(loop.height, inner.height+1)
			work = append(work, inner.Header.Preds...)
		}
	}
}

// Of returns the innermost loop around b. It returns nil if there is none, or
// if b is nil or newer than the nest.
func (n *LoopNest) Of(b *Block) *Loop {
	if b == nil || int(b.ID) >= len(n.innermost) {
		return nil
	}
	return n.innermost[b.ID]
}

// Depth returns the number of loops around b.
func (n *LoopNest) Depth(b *Block) int {
	if l := n.Of(b); l != nil {
		return l.Depth
	}
	return 0
}

// Contains reports whether b is in l or in a loop inside it.
func (l *Loop) Contains(b *Block) bool {
	inner := l.nest.Of(b)
	for inner != nil && inner.Depth > l.Depth {
		inner = inner.Parent
	}
	return inner == l
}

// Owns reports whether b is in l, and in no loop inside it.
func (l *Loop) Owns(b *Block) bool { return l.nest.Of(b) == l }

// IsLeftBy reports whether b has a successor outside l.
func (l *Loop) IsLeftBy(b *Block) bool {
	return slices.ContainsFunc(b.Succs, func(s *Block) bool { return !l.Contains(s) })
}

// Entries returns the predecessors of the header outside the loop.
func (l *Loop) Entries() []*Block {
	return slices.DeleteFunc(slices.Clone(l.Header.Preds), l.Contains)
}

// Latches returns the predecessors of the header inside the loop.
func (l *Loop) Latches() []*Block {
	return slices.DeleteFunc(slices.Clone(l.Header.Preds), func(b *Block) bool { return !l.Contains(b) })
}

// Size is the code size of the loop, as Func.Size counts it.
func (l *Loop) Size() int {
	n := 0
	for _, b := range l.Blocks {
		n += b.Size()
	}
	return n
}

// Cyclic reports, by block ID, which blocks can run twice in one activation.
// Unlike FindLoops it sees cycles with several entries.
func (f *Func) Cyclic() []bool {
	cyclic := make([]bool, f.blocks)
	assigned := make([]bool, f.blocks)
	for _, root := range f.ReversePostorder() {
		if assigned[root.ID] {
			continue
		}
		assigned[root.ID] = true
		component := []*Block{root}
		for i := 0; i < len(component); i++ {
			for _, p := range component[i].Preds {
				if !assigned[p.ID] {
					assigned[p.ID] = true
					component = append(component, p)
				}
			}
		}
		if len(component) > 1 || slices.Contains(root.Succs, root) {
			for _, b := range component {
				cyclic[b.ID] = true
			}
		}
	}
	return cyclic
}

// Returning reports, by block ID, from which blocks a return is reachable.
// After setjmp, all of them count: longjmp may lead to one.
func (f *Func) Returning() []bool {
	reaches := make([]bool, f.blocks)
	var work []*Block
	for _, b := range f.Blocks {
		if b.Exit == Return || f.ReturnsTwice {
			work = append(work, b)
		}
	}
	for len(work) > 0 {
		b := work[len(work)-1]
		work = work[:len(work)-1]
		if !reaches[b.ID] {
			reaches[b.ID] = true
			work = append(work, b.Preds...)
		}
	}
	return reaches
}
