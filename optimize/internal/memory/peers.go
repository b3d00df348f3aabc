package memory

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
)

// Loads define no version, so no def-use edge leads from one to the next. This file finds, in
// logarithmic time, the nearest load of an address that dominates a point.

// peers is the accesses to one address.
type peers struct {
	count int
	// loads holds the loads among them, and joins the starts of the blocks where paths from any of them meet.
	loads, joins pointSet
	// pending holds the accesses that loads has not seen yet, and unjoined the blocks that joins has not.
	pending  []*access
	unjoined []*ir.Block
	isJoin   map[*ir.Block]bool
}

func addPeer[K comparable](all map[K]*peers, key K, a *access) {
	if all[key] == nil {
		all[key] = &peers{}
	}
	all[key].count++
	all[key].pending = append(all[key].pending, a)
}

// update brings the sets up to date.
func (p *peers) update(dom *ir.DomTree, account *steps) {
	for _, a := range p.pending {
		p.unjoined = append(p.unjoined, a.site.Block)
		if a.isLoad {
			p.loads.add(dom, &member{at: pointOf(a.site), load: a})
		}
	}
	p.pending = nil
	// One access alone meets no other.
	if p.count < 2 || len(p.unjoined) == 0 || account.isExhausted() {
		return
	}
	if p.isJoin == nil {
		p.isJoin = map[*ir.Block]bool{}
	}
	joins := dom.Joins(p.unjoined)
	account.charge(len(joins))
	for _, b := range joins {
		if !p.isJoin[b] {
			p.isJoin[b] = true
			p.joins.add(dom, &member{at: startOf(b)})
		}
	}
	p.unjoined = nil
}

func pointOf(site *memssa.Site) aliasoracle.Point {
	return aliasoracle.Point{Block: site.Block, Index: site.Index}
}

func pointOfDefinition(def memssa.Def) aliasoracle.Point {
	if def.Site != nil {
		return pointOf(def.Site)
	}
	return startOf(def.Block)
}

// startOf is the point of b's φs.
func startOf(b *ir.Block) aliasoracle.Point { return aliasoracle.Point{Block: b, Index: -1} }

// comparePoints orders points as a walk of the dominator tree meets them, so each comes after its dominators.
func comparePoints(dom *ir.DomTree, a, b aliasoracle.Point) int {
	return cmp.Or(dom.Preorder(a.Block)-dom.Preorder(b.Block), a.Index-b.Index)
}

// pointSet holds points in the order of comparePoints.
type pointSet []*member

type member struct {
	at   aliasoracle.Point
	load *access
	// dominator is what above returns, once linked is set. A member that is added later
	// may be nearer. Missing it costs a rewrite at most.
	dominator *member
	linked    bool
}

// index returns how many members come before a point.
func (s pointSet) index(dom *ir.DomTree, at aliasoracle.Point) int {
	i, _ := slices.BinarySearchFunc(s, at, func(m *member, at aliasoracle.Point) int { return comparePoints(dom, m.at, at) })
	return i
}

func (s *pointSet) add(dom *ir.DomTree, m *member) { *s = slices.Insert(*s, s.index(dom, m.at), m) }

// nearest returns the last member that comes before a point on every path, or nil.
func (s pointSet) nearest(dom *ir.DomTree, at aliasoracle.Point) *member {
	i := s.index(dom, at)
	if i == 0 {
		return nil
	}
	// Any member that dominates the point also dominates the one just before it.
	m := s[i-1]
	for m != nil && !dom.Dominates(m.at.Block, at.Block) {
		m = s.above(dom, m)
	}
	return m
}

// above returns the nearest member that dominates m, or nil.
func (s pointSet) above(dom *ir.DomTree, m *member) *member {
	if !m.linked {
		m.linked = true
		m.dominator = s.nearest(dom, m.at)
	}
	return m.dominator
}

// callCounts says how many calls come before each point.
type callCounts struct {
	// dominating is by block ID and site, and counts the calls that come before on every path.
	dominating [][]int
	// firstStop is, by block ID, the first site at which a run may end or wait.
	firstStop []int
}

func countCalls(form *memssa.Form, dom *ir.DomTree) *callCounts {
	c := &callCounts{make([][]int, len(form.Sites)), make([]int, len(form.Sites))}
	for _, b := range dom.Order {
		count := 0
		if idom := dom.Idom(b); idom != nil {
			count = c.dominating[idom.ID][len(form.Sites[idom.ID])]
		}
		sites := form.Sites[b.ID]
		c.dominating[b.ID] = append(make([]int, 0, len(sites)+1), count)
		c.firstStop[b.ID] = len(sites)
		for i, site := range sites {
			if site.At != nil && site.At.Op == ir.OpCall {
				count++
			}
			if site.At != nil && (site.At.Op == ir.OpCall || site.At.Volatile) {
				c.firstStop[b.ID] = min(c.firstStop[b.ID], i)
			}
			c.dominating[b.ID] = append(c.dominating[b.ID], count)
		}
	}
	return c
}

func (c *callCounts) before(at aliasoracle.Point) int { return c.dominating[at.Block.ID][at.Index] }
