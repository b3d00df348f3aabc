package ir

import (
	"cmp"
	"slices"
	"sort"
)

// DomTree is the dominator tree of the blocks that the entry reaches.
type DomTree struct {
	// Order is a reverse postorder that follows the source where it can.
	Order []*Block

	rank        []int32 // position in Order, or -1
	idom        []*Block
	children    [][]*Block
	enter, exit []int32
	frontier    [][]*Block
}

// ReversePostorder returns the reachable blocks, each before its successors
// except along back edges.
func (f *Func) ReversePostorder() []*Block {
	type visit struct {
		block *Block
		left  int
	}
	seen := make([]bool, f.blocks)
	seen[f.Entry().ID] = true
	stack := append(make([]visit, 0, 64), visit{f.Entry(), len(f.Entry().Succs)})
	order := make([]*Block, 0, len(f.Blocks))
	for len(stack) > 0 {
		top := &stack[len(stack)-1]
		if top.left == 0 {
			order = append(order, top.block)
			stack = stack[:len(stack)-1]
			continue
		}
		top.left--
		if s := top.block.Succs[top.left]; !seen[s.ID] {
			seen[s.ID] = true
			stack = append(stack, visit{s, len(s.Succs)})
		}
	}
	slices.Reverse(order)
	return order
}

// Dominators computes the dominator tree, by the iteration of Cooper, Harvey and Kennedy.
func (f *Func) Dominators() *DomTree {
	n := f.blocks
	d := &DomTree{
		Order: f.ReversePostorder(), rank: slices.Repeat([]int32{-1}, int(n)),
		idom: make([]*Block, n), children: make([][]*Block, n), enter: make([]int32, n), exit: make([]int32, n),
	}
	for i, b := range d.Order {
		d.rank[b.ID] = int32(i)
	}
	d.findIdoms()
	// One array holds all the lists of children.
	counts := make([]int32, n)
	for _, b := range d.Order[1:] {
		counts[d.idom[b.ID].ID]++
	}
	room := make([]*Block, len(d.Order))
	for _, b := range d.Order {
		d.children[b.ID] = room[:0:counts[b.ID]]
		room = room[counts[b.ID]:]
	}
	for _, b := range d.Order[1:] {
		parent := d.idom[b.ID].ID
		d.children[parent] = append(d.children[parent], b)
	}
	d.number(f.Entry(), 0)
	return d
}

func (d *DomTree) findIdoms() {
	entry := d.Order[0]
	d.idom[entry.ID] = entry
	// below marks the blocks that one search has found at or under its answer so far. It spares a
	// join of many deep predecessors the climb from each.
	below := make([]int, len(d.idom))
	search := 0
	for changed := true; changed; {
		changed = false
		for _, b := range d.Order[1:] {
			search++
			var idom *Block
			for _, p := range b.Preds {
				if d.idom[p.ID] == nil {
					continue
				}
				idom = cmp.Or(idom, p)
				for p != idom && below[p.ID] != search {
					if d.rank[p.ID] > d.rank[idom.ID] {
						below[p.ID] = search
						p = d.idom[p.ID]
					} else {
						below[idom.ID] = search
						idom = d.idom[idom.ID]
					}
				}
			}
			changed = changed || d.idom[b.ID] != idom
			d.idom[b.ID] = idom
		}
	}
	d.idom[entry.ID] = nil
}

func (d *DomTree) number(b *Block, next int32) int32 {
	d.enter[b.ID] = next
	next++
	for _, c := range d.children[b.ID] {
		next = d.number(c, next)
	}
	d.exit[b.ID] = next
	return next
}

// Common returns the nearest block that dominates both a and b.
func (d *DomTree) Common(a, b *Block) *Block {
	for !d.Dominates(a, b) {
		a = d.idom[a.ID]
	}
	return a
}

// CommonOf returns the nearest block that dominates all the blocks, or nil if there are none.
func (d *DomTree) CommonOf(blocks []*Block) *Block {
	var common *Block
	for _, b := range blocks {
		common = d.Common(cmp.Or(common, b), b)
	}
	return common
}

// Preorder returns b's index in a walk of the tree that takes each block before its children.
func (d *DomTree) Preorder(b *Block) int { return int(d.enter[b.ID]) }

// Rank returns b's index in Order.
func (d *DomTree) Rank(b *Block) int { return int(d.rank[b.ID]) }

// Idom returns b's immediate dominator, or nil for the entry.
func (d *DomTree) Idom(b *Block) *Block { return d.idom[b.ID] }

// Children returns the blocks that b immediately dominates, as in Order.
func (d *DomTree) Children(b *Block) []*Block { return d.children[b.ID] }

// ChildAbove returns the child of parent that dominates b, which parent must dominate strictly.
func (d *DomTree) ChildAbove(parent, b *Block) *Block {
	children := d.children[parent.ID]
	return children[sort.Search(len(children), func(i int) bool { return d.exit[children[i].ID] > d.enter[b.ID] })]
}

// Dominates reports whether every path to b passes through a, or b is a.
func (d *DomTree) Dominates(a, b *Block) bool {
	return d.enter[a.ID] <= d.enter[b.ID] && d.enter[b.ID] < d.exit[a.ID]
}

// Spine returns the last block that every return passes through, or nil if the
// function never returns.
func (d *DomTree) Spine() *Block {
	return d.CommonOf(slices.DeleteFunc(slices.Clone(d.Order), func(b *Block) bool { return b.Exit != Return }))
}

func (d *DomTree) computeFrontiers() {
	d.frontier = make([][]*Block, len(d.idom))
	for _, b := range d.Order {
		if len(b.Preds) < 2 {
			continue
		}
		for _, run := range b.Preds {
			for ; d.rank[run.ID] >= 0 && run != d.idom[b.ID]; run = d.idom[run.ID] {
				list := d.frontier[run.ID]
				if len(list) > 0 && list[len(list)-1] == b {
					break
				}
				d.frontier[run.ID] = append(list, b)
			}
		}
	}
}

// Joins returns the iterated dominance frontier of defs: the blocks where a
// variable assigned in defs needs a φ.
func (d *DomTree) Joins(defs []*Block) []*Block { return d.joinsBelow(d.Order[0], defs) }

// joinsBelow is Joins for a variable that is dead on entry to top, and in all blocks that top does not dominate.
func (d *DomTree) joinsBelow(top *Block, defs []*Block) []*Block {
	if d.frontier == nil {
		d.computeFrontiers()
	}
	var joins []*Block
	seen := map[*Block]bool{}
	visit := func(b *Block) {
		for _, j := range d.frontier[b.ID] {
			if !seen[j] && j != top && d.Dominates(top, j) {
				seen[j] = true
				joins = append(joins, j)
			}
		}
	}
	for _, b := range defs {
		visit(b)
	}
	for i := 0; i < len(joins); i++ {
		visit(joins[i])
	}
	return joins
}
