package pta

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/RoaringBitmap/roaring/v2"
)

// Set is an immutable set of locations. A Space keeps one of each, so equal
// sets are the same pointer. The nil Set is empty.
type Set struct {
	locs    *roaring.Bitmap
	count   int
	unknown bool
	// twin is the set with the same locations and the other Unknown flag.
	twin *Set
	// base is the larger operand of the union that first made the set, if one did.
	base *Set
	// extensions counts the unions that have had it as their base.
	extensions int
}

// Unknown reports whether the pointer may also point into any escaped object.
func (s *Set) Unknown() bool { return s != nil && s.unknown }

// Len returns the number of locations listed.
func (s *Set) Len() int {
	if s == nil {
		return 0
	}
	return s.count
}

// Has reports whether l is listed.
func (s *Set) Has(l Loc) bool { return s != nil && s.locs.Contains(uint32(l)) }

// Only returns the location of a set that has one and is not Unknown.
func (s *Set) Only() (Loc, bool) {
	if s.Len() != 1 || s.unknown {
		return 0, false
	}
	return s.first(), true
}

func (s *Set) first() Loc { return Loc(s.locs.Minimum()) }

// All yields the locations in ascending order.
func (s *Set) All() iter.Seq[Loc] {
	return func(yield func(Loc) bool) {
		if s.Len() > 0 {
			s.locs.Iterate(func(l uint32) bool { return yield(Loc(l)) })
		}
	}
}

type setPair struct{ a, b *Set }

type setStep struct {
	set  *Set
	step Step
}

type setTable struct {
	byHash              map[uint64][]*Set
	singles             map[Loc]*Set
	unknown             *Set
	unions, differences map[setPair]*Set
	moves               map[setStep]*Set
}

func newSetTable() setTable {
	return setTable{
		byHash: map[uint64][]*Set{}, singles: map[Loc]*Set{}, unknown: &Set{locs: roaring.New(), unknown: true},
		unions: map[setPair]*Set{}, differences: map[setPair]*Set{}, moves: map[setStep]*Set{},
	}
}

func (t *setTable) intern(locs *roaring.Bitmap, unknown bool) *Set {
	if locs.IsEmpty() {
		return t.flagged(nil, unknown)
	}
	hash := locs.Checksum()
	for _, s := range t.byHash[hash] {
		if s.locs.Equals(locs) {
			return t.flagged(s, unknown)
		}
	}
	s := &Set{locs: locs, count: int(locs.GetCardinality())}
	t.byHash[hash] = append(t.byHash[hash], s)
	return t.flagged(s, unknown)
}

func (t *setTable) flagged(s *Set, unknown bool) *Set {
	switch {
	case s.Unknown() == unknown:
		return s
	case s == nil:
		return t.unknown
	case s.twin == nil && s.count > 0:
		s.twin = &Set{locs: s.locs, count: s.count, unknown: unknown, twin: s}
	}
	return s.twin
}

// WithUnknown returns a with its Unknown flag set as given.
func (s *Space) WithUnknown(a *Set, unknown bool) *Set { return s.sets.flagged(a, unknown) }

// Single returns the set of l alone.
func (s *Space) Single(l Loc) *Set {
	set := s.sets.singles[l]
	if set == nil {
		set = s.sets.intern(roaring.BitmapOf(uint32(l)), false)
		s.sets.singles[l] = set
	}
	return set
}

// SetOf returns the set of the locations.
func (s *Space) SetOf(locs []Loc, unknown bool) *Set {
	list := make([]uint32, len(locs))
	for i, l := range locs {
		list[i] = uint32(l)
	}
	slices.Sort(list)
	return s.sets.intern(roaring.BitmapOf(list...), unknown)
}

// NumLocs returns how many locations have been numbered so far.
func (s *Space) NumLocs() Loc { return Loc(len(s.regions)) }

// LocsOf returns the locations numbered so far in an object. Do not change the list.
func (s *Space) LocsOf(id ObjID) []Loc { return s.Objects[id].locs }

// Union returns a ∪ b.
func (s *Space) Union(a, b *Set) *Set {
	t := &s.sets
	unknown := a.Unknown() || b.Unknown()
	a = t.flagged(a, false)
	b = t.flagged(b, false)
	if a.Len() < b.Len() {
		a, b = b, a
	}
	if b == nil || a == b {
		return t.flagged(a, unknown)
	}
	u, ok := t.unions[setPair{a, b}]
	if !ok {
		u = a
		if int(a.locs.AndCardinality(b.locs)) < b.count {
			u = t.intern(roaring.Or(a.locs, b.locs), false)
			u.base = cmp.Or(u.base, a)
			a.extensions++
		}
		t.unions[setPair{a, b}] = u
	}
	return t.flagged(u, unknown)
}

// maxBases bounds the unions that Extends looks back through.
const maxBases = 4

// Extends splits a large set into a subset that known accepts and the rest, or else into nil and
// itself. A pointer that gains targets one by one has a series of sets, and what has been worked
// out for one of them then serves for most of the next.
func (s *Space) Extends(a *Set, known func(*Set) bool) (base, rest *Set) {
	if a.Len() < Many {
		return nil, a
	}
	older := s.sets.flagged(a, false).base
	for i := 0; i < maxBases && older != nil; i++ {
		if base := s.sets.flagged(older, a.unknown); known(base) {
			return base, s.Minus(a, base)
		}
		older = older.base
	}
	return nil, a
}

// isCommonBase reports whether so many sets extend a that it pays to work out a by itself first.
func (s *Space) isCommonBase(a *Set) bool { return s.sets.flagged(a, false).extensions >= Many }

// Minus returns what a has and b lacks, the Unknown flag included.
func (s *Space) Minus(a, b *Set) *Set {
	t := &s.sets
	unknown := a.Unknown() && !b.Unknown()
	a = t.flagged(a, false)
	b = t.flagged(b, false)
	switch {
	case a == b:
		return t.flagged(nil, unknown)
	case a == nil || b == nil:
		return t.flagged(a, unknown)
	}
	d, ok := t.differences[setPair{a, b}]
	if !ok {
		d = a
		if a.locs.Intersects(b.locs) {
			d = t.intern(roaring.AndNot(a.locs, b.locs), false)
		}
		t.differences[setPair{a, b}] = d
	}
	return t.flagged(d, unknown)
}

// Intersect returns what both sets list, Unknown if both are.
func (s *Space) Intersect(a, b *Set) *Set { return s.Minus(a, s.Minus(a, b)) }

// Filter returns the locations of a that keep accepts, with a's flag.
func (s *Space) Filter(a *Set, keep func(Loc) bool) *Set {
	var kept []Loc
	for l := range a.All() {
		if keep(l) {
			kept = append(kept, l)
		}
	}
	if len(kept) == a.Len() {
		return a
	}
	return s.SetOf(kept, a.Unknown())
}

// MoveAll applies step to every location of a.
func (s *Space) MoveAll(a *Set, step Step) *Set {
	if a.Len() == 0 {
		return a
	}
	key := setStep{s.sets.flagged(a, false), step}
	moved, ok := s.sets.moves[key]
	if !ok {
		base, rest := s.Extends(key.set, func(base *Set) bool { return s.sets.moves[setStep{base, step}] != nil })
		locs := make([]Loc, 0, rest.count)
		for l := range rest.All() {
			if !step.drops(s.Objects[s.ObjectOf(l)]) {
				locs = append(locs, s.Move(l, step))
			}
		}
		moved = s.Union(s.sets.moves[setStep{base, step}], s.SetOf(locs, false))
		s.sets.moves[key] = moved
	}
	return s.sets.flagged(moved, a.unknown)
}

// Forget drops the memoized set operations, whose operands a finished solver
// no longer needs.
func (s *Space) Forget() {
	clear(s.sets.unions)
	clear(s.sets.differences)
	clear(s.sets.moves)
}

// UnknownName stands in listings for any escaped object.
const UnknownName = "<unknown>"

// Names describes the locations of a, sorted.
func (s *Space) Names(a *Set) []string {
	names := []string{}
	for l := range a.All() {
		names = append(names, s.Describe(s.regions[l]))
	}
	slices.Sort(names)
	names = slices.Compact(names)
	if a.Unknown() {
		names = append(names, UnknownName)
	}
	return names
}

// Format renders a as "{x, y}".
func (s *Space) Format(a *Set) string { return "{" + strings.Join(s.Names(a), ", ") + "}" }

func anyElement(path string) string { return strings.ReplaceAll(path, "[0]", "[*]") }
