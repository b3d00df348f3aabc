package aliasoracle

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/memssa"
)

const (
	// maxRegions is what a regionSet holds. A large function gets fewer, so that its
	// statements times its regions stay within maxAnnotations. The least used regions
	// then become one.
	maxRegions, minRegions = 64, 8
	maxAnnotations         = 20_000
	// maxSplit is the largest set whose locations each may get a condition.
	maxSplit = 16
)

// region is a variable of the form: memory that the function accesses alike.
type region struct {
	cells []reach
	// locals are reached by name alone, or const. anywhere stands for the accesses that
	// the analysis knows nothing of.
	locals   []*ir.Object
	anywhere bool
	// coarse is set when one condition cannot tell its locations apart.
	coarse bool
	owners []*side
	// sole is an access to the region, if they all have one address.
	sole Access
}

type regionKey struct {
	cell  reach
	local *ir.Object
}

// owner is an address that a statement accesses.
type owner struct {
	*side
	access Access
}

// ownAccesses returns what op reads and writes through its own addresses.
func (v *View) ownAccesses(op *ir.Value) (read, write Access) {
	if op.Op == ir.OpCall {
		return read, write
	}
	whole := v.Of(op)
	if op.Op != ir.OpLoad {
		write = whole
	}
	if op.Op != ir.OpStore && op.Op != ir.OpMemZero {
		read, read.Write = whole, false
	}
	if op.Op == ir.OpMemCopy {
		read.Addr = op.Args[1]
	}
	return read, write
}

func (m *Memory) findRegions(sites []*site) {
	var owners []owner
	calls := false
	for _, s := range sites {
		read, write := m.view.ownAccesses(s.At)
		for _, a := range [...]Access{read, write} {
			if a.At != nil {
				owners = append(owners, owner{s.side(a.Write), a})
			}
		}
		calls = calls || s.At.Op == ir.OpCall && !m.view.Inert(s.At)
	}
	// Heap cloning needs to hear of every pair that is left open, not only of the edges.
	if m.whole = m.view.Result == nil || m.view.f.ReturnsTwice || m.view.Log.Open != nil; m.whole {
		m.regions = []*region{{anywhere: true, coarse: true, locals: m.view.f.Locals}}
		for _, o := range owners {
			o.own = 1
		}
		return
	}
	m.regions = m.split(owners)
	m.mergeAlike(owners, calls)
	if limit := min(max(maxAnnotations/max(len(sites), 1), minRegions), maxRegions); len(m.regions) > limit {
		slices.SortStableFunc(m.regions, func(a, b *region) int { return cmp.Compare(len(b.owners), len(a.owners)) })
		for _, r := range m.regions[limit:] {
			m.absorb(m.regions[limit-1], r)
		}
		m.regions, m.regions[limit-1].coarse = m.regions[:limit], true
	}
	for v, r := range m.regions {
		for _, s := range r.owners {
			s.own |= 1 << v
		}
		if r.anywhere {
			m.anywhere |= 1 << v
		}
	}
	m.findSoleAddresses(owners)
}

// split returns a region for each location that is accessed.
func (m *Memory) split(owners []owner) []*region {
	var regions []*region
	byKey := map[regionKey]*region{}
	own := func(s *side, key regionKey) {
		r := byKey[key]
		if r == nil {
			r = &region{anywhere: key == regionKey{}, coarse: key.cell.targets.Len() > 1}
			if key.local != nil {
				r.locals = []*ir.Object{key.local}
			} else if !r.anywhere {
				r.cells = []reach{key.cell}
			}
			byKey[key], regions = r, append(regions, r)
		}
		r.owners = append(r.owners, s)
	}
	result := m.view.Result
	for _, o := range owners {
		if m.view.private(o.access) || !o.access.Write && m.view.readOnly(o.access) {
			own(o.side, regionKey{local: ir.RootObject(o.access.Addr)})
			continue
		}
		if o.footing = m.footingOf(o.access.At, o.access.Write || o.access.At.Flipped); len(o.reaches) == 0 {
			own(o.side, regionKey{})
		}
		for _, x := range o.reaches {
			if x.targets.Len() > maxSplit {
				own(o.side, regionKey{cell: x})
				continue
			}
			for l := range x.targets.All() {
				own(o.side, regionKey{cell: m.view.reachOf(result.Single(l), x.size)})
			}
			if x.targets.Unknown() {
				own(o.side, regionKey{cell: m.view.reachOf(result.Sets[pta.Source], x.size)})
			}
		}
	}
	return regions
}

// mergeAlike joins the regions that the same accesses overlap, unless the calling context
// decides which of them an access shares with another, or with a call.
func (m *Memory) mergeAlike(owners []owner, calls bool) {
	type class struct {
		reach
		// at is set if the targets vary with the context.
		at ir.Address
	}
	var classes []class
	seen := map[class]bool{}
	for _, o := range owners {
		for i := 0; o.footing != nil && i < len(o.reaches); i++ {
			c := class{reach: o.reaches[i]}
			if o.varies() {
				c.at = ir.Split(o.access.Addr)
			}
			if !seen[c] {
				seen[c], classes = true, append(classes, c)
			}
		}
	}
	if len(classes)*len(m.regions) > maxAnnotations {
		return
	}
	alike := map[string]*region{}
	m.regions = slices.DeleteFunc(m.regions, func(r *region) bool {
		signature, count, varies := make([]byte, len(classes)), 0, false
		for i, c := range classes {
			if m.overlaps(c.reach, r) {
				signature[i], count, varies = 1, count+1, varies || c.at.Base != nil
			}
		}
		// Escaped memory is one location, whatever the size of the access.
		if r.cells == nil || varies && (count > 1 || calls) && r.cells[0].targets.Len() > 0 {
			return false
		}
		key := string(append(signature, byte(min(r.cells[0].targets.Len(), 1))))
		if alike[key] == nil {
			alike[key] = r
			return false
		}
		m.absorb(alike[key], r)
		return true
	})
}

func (m *Memory) absorb(into, r *region) {
	into.locals, into.owners = append(into.locals, r.locals...), append(into.owners, r.owners...)
	into.anywhere, into.coarse = into.anywhere || r.anywhere, into.coarse || r.coarse
	for _, cell := range r.cells {
		into.cells = m.view.addReach(into.cells, cell)
	}
}

func (m *Memory) overlaps(x reach, r *region) bool {
	result := m.view.Result
	for _, cell := range r.cells {
		// Most pairs are of two variables, which need no look-up.
		if x.object >= 0 && cell.object >= 0 && x.object != cell.object {
			continue
		}
		if result.Effects().Overlap(x.targets, x.size, cell.targets, cell.size) {
			return true
		}
	}
	return false
}

func (m *Memory) findSoleAddresses(owners []owner) {
	var several regionSet
	for _, o := range owners {
		for v := range (o.own &^ several).all() {
			switch r := m.regions[v]; {
			case r.sole.At == nil:
				r.sole = o.access
			case ir.Split(r.sole.Addr) != ir.Split(o.access.Addr) || r.sole.Size != o.access.Size:
				several, r.sole = several|1<<v, Access{}
			}
		}
	}
}

// dies reports whether nothing can read the region once the function has returned.
func (m *Memory) dies(r *region) bool {
	return !r.anywhere && !slices.ContainsFunc(r.cells, func(cell reach) bool { return !m.view.diesWith(m.view.f, cell) })
}

// names returns distinct names for the regions, in source terms.
func (m *Memory) names() func(memssa.Var) string {
	const maxListed = 4
	names, count := make([]string, len(m.regions)), map[string]int{}
	for v, r := range m.regions {
		var parts []string
		for _, o := range r.locals {
			parts = append(parts, cmp.Or(o.Name, "<temporary>"))
		}
		for _, cell := range r.cells {
			for l := range cell.targets.All() {
				parts = append(parts, m.view.Result.DescribeSpan(m.view.Result.SpanAt(l, cell.size)))
			}
			if cell.targets.Unknown() {
				parts = append(parts, pta.UnknownName)
			}
		}
		slices.Sort(parts)
		if parts = slices.Compact(parts); len(parts) > maxListed {
			parts = append(parts[:maxListed], fmt.Sprintf("and %d more", len(parts)-maxListed))
		}
		switch names[v] = strings.Join(parts, ", "); {
		case r.anywhere:
			names[v] = "<memory>"
		case len(parts) > 1:
			names[v] = "{" + names[v] + "}"
		}
		count[names[v]]++
		names[v] += strings.Repeat("'", count[names[v]]-1)
	}
	return func(v memssa.Var) string { return names[v] }
}
