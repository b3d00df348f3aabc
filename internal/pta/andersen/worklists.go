package andersen

import (
	"iter"
	"math/bits"

	"github.com/levcc/levcc/internal/pta"
)

// worklists holds the order in which a wave visits the nodes, and those that it has to visit.
type worklists struct {
	order []pta.Node
	// position is by node. It means nothing for one that has been merged into another.
	position []int32
	// sorted is set once order is topological.
	sorted bool
	// unsent and unresolved mark the nodes with targets that have yet to go along the edges,
	// and through the loads, stores and calls.
	unsent, unresolved marks
}

// marks has a bit for each position.
type marks []uint64

func (m marks) set(i int32)      { m[i/64] |= 1 << (i % 64) }
func (m marks) has(i int32) bool { return m[i/64]&(1<<(i%64)) != 0 }

func newWorklists(nodes pta.Node) worklists {
	w := worklists{order: make([]pta.Node, 0, nodes), position: make([]int32, 0, nodes)}
	for n := range nodes {
		w.enter(n)
	}
	return w
}

// enter puts a new node last.
func (w *worklists) enter(n pta.Node) {
	w.position = append(w.position, int32(len(w.order)))
	w.order = append(w.order, n)
	if len(w.order) > 64*len(w.unsent) {
		w.unsent = append(w.unsent, 0)
		w.unresolved = append(w.unresolved, 0)
	}
}

// touch marks a node whose targets have grown.
func (w *worklists) touch(n pta.Node) {
	w.unsent.set(w.position[n])
	w.unresolved.set(w.position[n])
}

// arrange changes the order.
func (w *worklists) arrange(order []pta.Node) {
	for _, m := range []*marks{&w.unsent, &w.unresolved} {
		moved := make(marks, len(*m))
		for i, n := range order {
			if m.has(w.position[n]) {
				moved.set(int32(i))
			}
		}
		*m = moved
	}
	for i, n := range order {
		w.position[n] = int32(i)
	}
	w.order = order
	w.sorted = true
}

// take yields the marked nodes in order, and clears their marks. Those that are marked
// meanwhile are included if they come later.
func (w *worklists) take(m *marks) iter.Seq[pta.Node] {
	return func(yield func(pta.Node) bool) {
		for i, end := 0, len(w.order); i < end; {
			rest := (*m)[i/64] >> (i % 64)
			if rest == 0 {
				i += 64 - i%64
				continue
			}
			i += bits.TrailingZeros64(rest)
			(*m)[i/64] &^= 1 << (i % 64)
			if !yield(w.order[i]) {
				return
			}
			i++
		}
	}
}
