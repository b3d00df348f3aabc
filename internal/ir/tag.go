package ir

import "slices"

// Tag is what C's type rule lets an access assume about the memory under it: that it
// was written as one of the parts. The nil Tag assumes nothing, and is the only one
// without -pta-assume=strict-aliasing.
type Tag struct{ Parts []Part }

// Part is a scalar type, and perhaps the member that has it.
type Part struct {
	// Kind is never an unsigned kind, since signedness does not count.
	Kind Kind
	// Member is empty for an access that names none. Structs that have a member of one
	// name at one offset share it, as common headers require.
	Member string
	Offset int64
}

// Admits reports whether a read with one tag may get what a write with the other
// stored. It says nothing of two writes: the second may give the memory a new type.
func (t *Tag) Admits(other *Tag) bool {
	return t == nil || other == nil || slices.ContainsFunc(t.Parts, func(p Part) bool {
		return slices.ContainsFunc(other.Parts, func(q Part) bool { return p == q || p.Kind == q.Kind && (p.Member == "" || q.Member == "") })
	})
}

// Equal reports whether an access with one tag can stand in for one with the other.
func (t *Tag) Equal(other *Tag) bool {
	return t == other || t != nil && other != nil && slices.Equal(t.Parts, other.Parts)
}
