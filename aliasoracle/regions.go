package aliasoracle

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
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
	cells []location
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
	cell  location
	local *ir.Object
}

// owner is an address that a statement accesses.
type owner struct {
	*side
	access Access
}

// ownAccesses returns what op reads and writes through its own addresses.
func (v *View) ownAccesses(op *ir.Value) (read, write Access) {
	if op.Op == ir.OpCall || op.Op == ir.OpExpire {
		return v.accessesOfCall(op)
	}
	whole := v.Of(op)
	if op.Op != ir.OpLoad {
		write = whole
	}
	if op.Op != ir.OpStore && op.Op != ir.OpMemZero {
		read = whole
		read.Write = false
	}
	if op.Op == ir.OpMemCopy {
		read.Addr = op.Args[1]
	}
	return read, write
}

// accessesOfCall returns those of a fill or a copy that the library makes.
func (v *View) accessesOfCall(op *ir.Value) (read, write Access) {
	d, defines := v.models().Definition(op)
	if defines {
		write = Access{At: op, Addr: d.To, Size: d.Size, Write: true}
	}
	if defines && d.From != nil {
		read = Access{At: op, Addr: d.From, Size: d.Size}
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
		calls = calls || s.At.Op == ir.OpCall && !m.view.isInert(s.At)
	}
	m.whole = m.view.result == nil || m.view.f.ReturnsTwice
	if m.whole {
		m.regions = []*region{{anywhere: true, coarse: true, locals: m.view.f.Locals}}
		for _, o := range owners {
			o.own = 1
		}
		m.anywhere = 1
		m.findLocals(owners)
		return
	}
	m.regions = m.split(owners)
	if !slices.ContainsFunc(m.regions, func(r *region) bool { return r.anywhere }) && m.mayRepeatReading(sites) {
		m.regions = append(m.regions, &region{anywhere: true})
	}
	m.mergeAlike(owners, calls)
	if limit := min(max(maxAnnotations/max(len(sites), 1), minRegions), maxRegions); len(m.regions) > limit {
		slices.SortStableFunc(m.regions, func(a, b *region) int { return cmp.Compare(len(b.owners), len(a.owners)) })
		for _, r := range m.regions[limit:] {
			m.absorb(m.regions[limit-1], r)
		}
		m.regions = m.regions[:limit]
		m.regions[limit-1].coarse = true
	}
	for v, r := range m.regions {
		r.cells = m.view.oracle.mergeBySize(r.cells)
		for _, s := range r.owners {
			s.own |= 1 << v
		}
		if r.anywhere {
			m.anywhere |= 1 << v
		}
	}
	m.findSoleAddresses(owners)
	m.findLocals(owners)
}

func (m *Memory) findLocals(owners []owner) {
	m.ofLocal = map[*ir.Object]regionSet{}
	for _, o := range owners {
		if local := ir.RootObject(o.access.Addr); local != nil && local.Kind == ir.Local && o.access.Write {
			m.ofLocal[local] |= o.own
		}
	}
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
				r.cells = []location{key.cell}
			}
			byKey[key] = r
			regions = append(regions, r)
		}
		r.owners = append(r.owners, s)
	}
	result := m.view.result
	for _, o := range owners {
		if m.view.isPrivate(o.access) || !o.access.Write && m.view.isReadOnly(o.access) {
			own(o.side, regionKey{local: ir.RootObject(o.access.Addr)})
			continue
		}
		o.placement = m.placementOf(o.access.At, o.access.originWrites())
		if len(o.locations) == 0 {
			own(o.side, regionKey{})
		}
		for _, x := range o.locations {
			if x.targets.Len() > maxSplit {
				own(o.side, regionKey{cell: x})
				continue
			}
			for l := range x.targets.All() {
				own(o.side, regionKey{cell: m.view.oracle.locationOf(result.Single(l), x.size)})
			}
			if x.targets.Unknown() {
				own(o.side, regionKey{cell: m.view.oracle.locationOf(result.Sets[pta.Source], x.size)})
			}
		}
	}
	return regions
}

// accessClass is accesses that overlap the same regions in the same contexts.
type accessClass struct {
	location
	// at is set if the targets vary with the context.
	at ir.Address
}

func classesOf(owners []owner) []accessClass {
	var classes []accessClass
	seen := map[accessClass]bool{}
	for _, o := range owners {
		if o.placement == nil {
			continue
		}
		for _, x := range o.locations {
			c := accessClass{location: x}
			if o.varies() {
				c.at = ir.Split(o.access.Addr)
			}
			if !seen[c] {
				seen[c] = true
				classes = append(classes, c)
			}
		}
	}
	return classes
}

// mergeAlike joins the regions that the same accesses overlap, unless the calling context
// decides which of them an access shares with another, or with a call.
func (m *Memory) mergeAlike(owners []owner, calls bool) {
	classes := classesOf(owners)
	if len(classes)*len(m.regions) > maxAnnotations {
		return
	}
	var kept []*region
	alike := map[likeness]*region{}
	for _, r := range m.regions {
		key, mergeable := m.likenessOf(r, classes, calls)
		if mergeable && alike[key] != nil {
			m.absorb(alike[key], r)
			continue
		}
		if mergeable {
			alike[key] = r
		}
		kept = append(kept, r)
	}
	m.regions = kept
}

// likeness is what regions must share to become one.
type likeness struct {
	// overlapped has a byte for each class, which is 1 if that overlaps the region.
	overlapped string
	escaped    bool
}

func (m *Memory) likenessOf(r *region, classes []accessClass, calls bool) (key likeness, mergeable bool) {
	if r.cells == nil {
		return key, false
	}
	overlapped := make([]byte, len(classes))
	count, varies := 0, false
	for i, c := range classes {
		if m.overlaps(c.location, r) {
			overlapped[i] = 1
			count++
			varies = varies || c.at.Base != nil
		}
	}
	// Escaped memory is one location, whatever the size of the access.
	key = likeness{string(overlapped), r.cells[0].targets.Len() == 0}
	return key, key.escaped || !varies || count <= 1 && !calls
}

func (m *Memory) absorb(into, r *region) {
	into.locals = append(into.locals, r.locals...)
	into.owners = append(into.owners, r.owners...)
	into.anywhere = into.anywhere || r.anywhere
	into.coarse = into.coarse || r.coarse
	into.cells = append(into.cells, r.cells...)
}

func (m *Memory) overlaps(x location, r *region) bool {
	result := m.view.result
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
			case r.sole.Place() != o.access.Place():
				several |= 1 << v
				r.sole = Access{}
			}
		}
	}
}

// dies reports whether nothing can read the region once the function has returned.
func (m *Memory) dies(r *region) bool {
	return !r.anywhere && !slices.ContainsFunc(r.cells, func(cell location) bool { return !m.view.diesAtReturn(cell) })
}
