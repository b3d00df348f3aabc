package pta

import "github.com/RoaringBitmap/roaring/v2"

// Footprint is the memory that some accesses may touch.
type Footprint struct {
	// private holds the slots in objects that have not escaped. exposed holds the others,
	// unless unknown stands for them.
	private, exposed numberSet
	// parts stands for the accesses with tags, in a table that has types.
	parts numberSet
	// unknown is set by an access through an Unknown pointer, and escaped by
	// any access that may touch escaped memory.
	unknown, escaped bool
	// some is set by any access that is judged by its targets, even if it has none.
	some bool
	// touches remembers the answers of Touches.
	touches map[sizedSet]bool
}

// Merge adds other, which must not grow any more, to f.
func (f *Footprint) Merge(other *Footprint) {
	f.private.merge(other.private)
	f.parts.merge(other.parts)
	f.some = f.some || other.some
	f.unknown = f.unknown || other.unknown
	f.escaped = f.escaped || other.escaped
	if f.unknown {
		f.exposed = numberSet{}
	} else {
		f.exposed.merge(other.exposed)
	}
}

// IsUnknown reports whether f has an access through a pointer of unknown origin.
func (f *Footprint) IsUnknown() bool { return f.unknown }

// Slots returns the slots that f lists, and whether it covers escaped memory.
func (f *Footprint) Slots() (slots []Slot, unknown bool) {
	for _, set := range []numberSet{f.private, f.exposed} {
		if set.bits != nil {
			for _, slot := range set.bits.ToArray() {
				slots = append(slots, Slot(slot))
			}
		}
	}
	return slots, f.unknown
}

// numberSet borrows the largest set that is merged into it, for as long as that has all the
// others. Most callers touch nothing beyond what one callee does.
type numberSet struct {
	bits  *roaring.Bitmap
	owned bool
}

func (s numberSet) has(n uint32) bool { return s.bits != nil && s.bits.Contains(n) }

func (s *numberSet) add(n uint32) {
	switch {
	case s.bits == nil:
		*s = numberSet{roaring.New(), true}
	case s.bits.Contains(n):
		return
	case !s.owned:
		*s = numberSet{s.bits.Clone(), true}
	}
	s.bits.Add(n)
}

func (s *numberSet) merge(other numberSet) {
	if other.bits == nil || other.bits == s.bits {
		return
	}
	if s.bits == nil || s.bits.GetCardinality() < other.bits.GetCardinality() {
		*s, other = numberSet{bits: other.bits}, *s
	}
	if other.bits == nil {
		return
	}
	// A union takes time with the larger set.
	const few = 16
	switch count := other.bits.GetCardinality(); {
	case count <= few:
		other.bits.Iterate(func(n uint32) bool { s.add(n); return true })
	case s.bits.AndCardinality(other.bits) == count:
	case s.owned:
		s.bits.Or(other.bits)
	default:
		*s = numberSet{roaring.Or(s.bits, other.bits), true}
	}
}
