package ir

import "slices"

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

// domCache holds a tree, and the graph that it is for: each block followed by its successors and nil.
type domCache struct {
	tree  *DomTree
	graph []*Block
}

// CacheDominators makes Dominators reuse its tree while the graph stays the same, until stop is called.
func (f *Func) CacheDominators() (stop func()) {
	f.dominators = &domCache{}
	return func() { f.dominators = nil }
}

// Dominators returns the dominator tree, which callers must not change.
func (f *Func) Dominators() *DomTree {
	c := f.dominators
	if c == nil {
		return f.newDominators()
	}
	if !c.fits(f) {
		c.tree, c.graph = f.newDominators(), c.graph[:0]
		for _, b := range f.Blocks {
			c.graph = append(append(append(c.graph, b), b.Succs...), nil)
		}
	}
	return c.tree
}

func (c *domCache) fits(f *Func) bool {
	rest := c.graph
	for _, b := range f.Blocks {
		n := len(b.Succs) + 1
		if len(rest) <= n || rest[0] != b || rest[n] != nil || !slices.Equal(rest[1:n], b.Succs) {
			return false
		}
		rest = rest[n+1:]
	}
	return len(rest) == 0 && len(c.tree.rank) == f.NumBlocks()
}

// newDominators uses the iteration of Cooper, Harvey and Kennedy.
func (f *Func) newDominators() *DomTree {
	n := f.blocks
	d := &DomTree{
		Order: f.ReversePostorder(), rank: slices.Repeat([]int32{-1}, int(n)),
		idom: make([]*Block, n), children: make([][]*Block, n), enter: make([]int32, n), exit: make([]int32, n),
	}
	for i, b := range d.Order {
		d.rank[b.ID] = int32(i)
	}
	entry := f.Entry()
	d.idom[entry.ID] = entry
	for changed := true; changed; {
		changed = false
		for _, b := range d.Order[1:] {
			var idom *Block
			for _, p := range b.Preds {
				switch {
				case d.idom[p.ID] == nil:
				case idom == nil:
					idom = p
				default:
					idom = d.Common(idom, p)
				}
			}
			changed = changed || d.idom[b.ID] != idom
			d.idom[b.ID] = idom
		}
	}
	d.idom[entry.ID] = nil
	// One array holds all the lists of children. enter counts them until it is needed.
	for _, b := range d.Order[1:] {
		d.enter[d.idom[b.ID].ID]++
	}
	room := make([]*Block, len(d.Order))
	for _, b := range d.Order {
		d.children[b.ID], room = room[:0:d.enter[b.ID]], room[d.enter[b.ID]:]
	}
	for _, b := range d.Order[1:] {
		parent := d.idom[b.ID].ID
		d.children[parent] = append(d.children[parent], b)
	}
	d.number(entry, 0)
	return d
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
	for a != b {
		if d.rank[a.ID] > d.rank[b.ID] {
			a = d.idom[a.ID]
		} else {
			b = d.idom[b.ID]
		}
	}
	return a
}

// Rank returns b's index in Order.
func (d *DomTree) Rank(b *Block) int { return int(d.rank[b.ID]) }

// Idom returns b's immediate dominator, or nil for the entry.
func (d *DomTree) Idom(b *Block) *Block { return d.idom[b.ID] }

// Children returns the blocks that b immediately dominates, as in Order.
func (d *DomTree) Children(b *Block) []*Block { return d.children[b.ID] }

// Dominates reports whether every path to b passes through a, or b is a.
func (d *DomTree) Dominates(a, b *Block) bool {
	return d.enter[a.ID] <= d.enter[b.ID] && d.enter[b.ID] < d.exit[a.ID]
}

// Spine returns the last block that every return passes through, or nil if the
// function never returns.
func (d *DomTree) Spine() *Block {
	var spine *Block
	for _, b := range d.Order {
		if b.Exit == Return && spine == nil {
			spine = b
		} else if b.Exit == Return {
			spine = d.Common(spine, b)
		}
	}
	return spine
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
func (d *DomTree) Joins(defs []*Block) []*Block {
	if d.frontier == nil {
		d.computeFrontiers()
	}
	var joins []*Block
	seen := map[*Block]bool{}
	visit := func(b *Block) {
		for _, j := range d.frontier[b.ID] {
			if !seen[j] {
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
