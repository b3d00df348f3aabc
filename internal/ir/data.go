package ir

import (
	"cmp"
	"math"
	"slices"
)

// Data is what a static object holds when the program starts.
type Data struct {
	// Numbers has zeros in the places of the addresses.
	Numbers Bytes
	// Addresses is in the order of their offsets.
	Addresses []Relocation
}

// Relocation is the address of an object, plus some bytes, at an offset within Data.
type Relocation struct {
	Offset int64
	Target *Object
	Addend int64
}

// Bytes is memory that is zero outside some runs, so that a large and nearly empty object costs little.
type Bytes struct{ runs []run }

type run struct {
	offset int64
	bytes  []byte
}

func (r run) end() int64 { return r.offset + int64(len(r.bytes)) }

// maxGap is the most zeros that a run takes in, rather than end.
const maxGap = 64

// Reserve returns bytes to write to. They must not start before those of the last call.
func (b *Bytes) Reserve(offset, size int64) []byte {
	if len(b.runs) == 0 || offset > b.runs[len(b.runs)-1].end()+maxGap {
		b.runs = append(b.runs, run{offset: offset})
	}
	last := &b.runs[len(b.runs)-1]
	missing := offset + size - last.end()
	if missing > 0 {
		last.bytes = append(last.bytes, make([]byte, missing)...)
	}
	return last.bytes[offset-last.offset:][:size]
}

// from returns the runs that end after an offset.
func (b *Bytes) from(offset int64) []run {
	first, _ := slices.BinarySearchFunc(b.runs, offset+1, func(r run, end int64) int { return cmp.Compare(r.end(), end) })
	return b.runs[first:]
}

// Read returns a copy of some bytes.
func (b *Bytes) Read(offset, size int64) []byte {
	bytes := make([]byte, size)
	for _, r := range b.from(offset) {
		if r.offset >= offset+size {
			break
		}
		start := max(r.offset, offset)
		copy(bytes[start-offset:], r.bytes[start-r.offset:])
	}
	return bytes
}

// Number returns the unsigned number of up to eight bytes at an offset.
func (d *Data) Number(offset, size int64, target Target) uint64 {
	return NumberIn(d.Numbers.Read(offset, size), target.LittleEndian)
}

// NumberIn returns the unsigned number that up to eight bytes hold.
func NumberIn(bytes []byte, littleEndian bool) uint64 {
	n := uint64(0)
	for i, b := range bytes {
		if littleEndian {
			n |= uint64(b) << (8 * i)
		} else {
			n = n<<8 | uint64(b)
		}
	}
	return n
}

// NextNonzero returns the offset of the first byte from there on that is not zero, or Unbounded.
func (b *Bytes) NextNonzero(offset int64) int64 {
	for _, r := range b.from(offset) {
		for at := max(r.offset, offset); at < r.end(); at++ {
			if r.bytes[at-r.offset] != 0 {
				return at
			}
		}
	}
	return Unbounded
}

// AddressesIn returns those that have a byte in a range.
func (d *Data) AddressesIn(offset, size int64, target Target) []Relocation {
	byOffset := func(r Relocation, offset int64) int { return cmp.Compare(r.Offset, offset) }
	first, _ := slices.BinarySearchFunc(d.Addresses, offset-target.PtrSize+1, byOffset)
	end, _ := slices.BinarySearchFunc(d.Addresses, offset+size, byOffset)
	return d.Addresses[first:max(first, end)]
}

// Nullify turns the addresses of some objects into numbers, as if those lay at zero.
func (d *Data) Nullify(nulls map[*Object]bool, target Target) {
	isNull := func(r Relocation) bool { return nulls[r.Target] }
	for _, r := range d.Addresses {
		if isNull(r) && r.Addend != 0 {
			d.setWord(r.Offset, uint64(r.Addend), target)
		}
	}
	d.Addresses = slices.DeleteFunc(d.Addresses, isNull)
}

func (d *Data) setWord(offset int64, word uint64, target Target) {
	size := offset + target.PtrSize
	if runs := d.Numbers.runs; len(runs) > 0 {
		size = max(size, runs[len(runs)-1].end())
	}
	bytes := d.Numbers.Read(0, size)
	place := bytes[offset:][:target.PtrSize]
	for i := range place {
		place[i] = byte(word >> (8 * i))
	}
	if !target.LittleEndian {
		slices.Reverse(place)
	}
	d.Numbers = Bytes{runs: []run{{bytes: bytes}}}
}

// InitialValue returns the number that a static object starts with at an offset, or nil if no constant says it.
func (f *Func) InitialValue(o *Object, offset int64, kind Kind) *Value {
	if o.Data == nil {
		return f.Const(kind, 0)
	}
	size := f.Target.Size(kind)
	if len(o.Data.AddressesIn(offset, size, f.Target)) > 0 {
		return nil
	}
	return f.ConstWithBits(kind, o.Data.Number(offset, size, f.Target))
}

// ConstWithBits returns the constant of a scalar kind that memory holds as those bits, or nil for a NaN.
func (f *Func) ConstWithBits(kind Kind, bits uint64) *Value {
	if !kind.IsFloat() {
		return f.Const(kind, int64(bits))
	}
	x := FloatOf(bits, f.Target.Size(kind))
	if math.IsNaN(x) {
		return nil
	}
	return f.FloatConst(kind, x)
}

// FloatOf returns the floating-point number of that size which has the bits.
func FloatOf(bits uint64, size int64) float64 {
	if size == 4 {
		return float64(math.Float32frombits(uint32(bits)))
	}
	return math.Float64frombits(bits)
}

// Bits returns those of a constant in memory. Above its size, they may repeat its sign.
func (v *Value) Bits() uint64 {
	if v.Kind == F32 {
		return uint64(math.Float32bits(float32(v.Float())))
	}
	return uint64(v.Int)
}

// ReadOnlyValue returns the number at a place in a string literal or a const variable, or nil if no constant says it.
func (f *Func) ReadOnlyValue(at Place, kind Kind) *Value {
	if !at.InNamedObject() {
		return nil
	}
	switch o := at.Base.Obj.Canonical(); {
	case o.Kind == String && at.End() <= int64(len(o.Bytes)):
		return f.ConstWithBits(kind, NumberIn([]byte(o.Bytes[at.Offset:at.End()]), f.Target.LittleEndian))
	case o.Kind == Global && o.ReadOnly:
		return f.InitialValue(o, at.Offset, kind)
	}
	return nil
}
