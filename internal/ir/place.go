package ir

// Place is some bytes at an address.
type Place struct {
	Address
	Size int64
}

// PlaceOf returns what a load reads, or what a store, copy or fill writes.
func (f *Func) PlaceOf(op *Value) Place { return Place{Split(op.Args[0]), f.AccessSize(op)} }

// End is the offset of the first byte after p.
func (p Place) End() int64 { return p.Offset + p.Size }

// Covers reports whether p has the same base as other, and all its bytes.
func (p Place) Covers(other Place) bool {
	return p.Base == other.Base && p.Offset <= other.Offset && other.End() <= p.End()
}

// Overlaps reports whether the offsets of two places overlap, whatever their bases.
func (p Place) Overlaps(other Place) bool { return p.Offset < other.End() && other.Offset < p.End() }

// InNamedObject reports whether p lies in an object that is sure to exist.
func (p Place) InNamedObject() bool {
	if p.Base.Op != OpAddr {
		return false
	}
	o := p.Base.Obj.Canonical()
	return o.Kind != Function && o.Defined && !o.Replaceable && p.Offset >= 0 && p.End() <= o.Type.Size && o.Type.Size < Unbounded
}

// Extent returns bytes that include p whatever its subscripts are: the member array or the variable that it lies in, or else p.
func (p Place) Extent() Place {
	if array := p.EnclosingArray(); array.Base == Root(p.Base) {
		return array
	}
	if o := RootObject(p.Base); o != nil && o.Kind != Function {
		if whole := (Place{Address{Base: Root(p.Base)}, o.Type.Size}); whole.InNamedObject() {
			return whole
		}
	}
	return p.EnclosingArray()
}

// EnclosingArray returns the member array that p is known to lie in, or else p.
func (p Place) EnclosingArray() Place {
	if !p.Base.InBounds {
		return p
	}
	array := p.Base.Args[0].Resolved()
	if array.Op != OpArray || p.Offset < 0 || p.End() > p.Base.Int {
		return p
	}
	return Place{Address: Split(array), Size: array.Type.Size}
}
