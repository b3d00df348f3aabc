package ctypes

import (
	"encoding/binary"
	"slices"

	"modernc.org/cc/v4"
)

// Target is the machine's types.
type Target struct {
	LittleEndian bool
	// SizeT and PtrDiffT are the types of a size, and of the distance between pointers.
	SizeT, PtrDiffT *Type

	abi     *cc.ABI
	basic   [LongDouble + 1]*Type
	pointer scalar
	// unnamedBitFieldsAlign is set where a bit-field without a name aligns its struct.
	unnamedBitFieldsAlign bool
}

// NewTarget returns the types of a machine.
func NewTarget(abi *cc.ABI, goos, goarch string) *Target {
	target := &Target{LittleEndian: abi.ByteOrder == binary.LittleEndian, abi: abi}
	target.unnamedBitFieldsAlign = goarch == "arm" || goarch == "arm64" && goos != "darwin"
	for _, basic := range []struct {
		kind   Kind
		name   string
		like   cc.Kind
		signed bool
	}{
		{Void, "void", cc.Char, false},
		{Bool, "_Bool", cc.Bool, false},
		{Char, "char", cc.Char, abi.SignedChar},
		{SignedChar, "signed char", cc.Char, true},
		{UnsignedChar, "unsigned char", cc.Char, false},
		{Short, "short", cc.Short, true},
		{UnsignedShort, "unsigned short", cc.Short, false},
		{Int, "int", cc.Int, true},
		{UnsignedInt, "unsigned int", cc.Int, false},
		{Long, "long", cc.Long, true},
		{UnsignedLong, "unsigned long", cc.Long, false},
		{LongLong, "long long", cc.LongLong, true},
		{UnsignedLongLong, "unsigned long long", cc.LongLong, false},
		{Float, "float", cc.Float, false},
		{Float32, "_Float32", cc.Float, false},
		{Float32x, "_Float32x", cc.Double, false},
		{Double, "double", cc.Double, false},
		{Float64, "_Float64", cc.Double, false},
		{LongDouble, "long double", cc.Double, false},
	} {
		target.basic[basic.kind] = &Type{Kind: basic.kind, scalar: target.scalarLike(basic.like, basic.name)}
		target.basic[basic.kind].scalar.signed = basic.signed
	}
	usual, err := cc.NewABI(goos, goarch)
	if err == nil && usual.SignedChar != abi.SignedChar {
		// ccgo would take a plain char for the other.
		target.basic[Char].scalar.name = target.Integer(1, abi.SignedChar).scalar.name
	}
	target.basic[Int128] = &Type{Kind: Int128, scalar: scalar{"__int128", 16, 16, 16, true}}
	target.basic[UnsignedInt128] = &Type{Kind: UnsignedInt128, scalar: scalar{"unsigned __int128", 16, 16, 16, false}}
	target.pointer = target.scalarLike(cc.Ptr, "")
	target.SizeT = target.Integer(target.pointer.size, false)
	target.PtrDiffT = target.Integer(target.pointer.size, true)
	return target
}

func (target *Target) scalarLike(kind cc.Kind, name string) scalar {
	like := target.abi.Types[kind]
	return scalar{name: name, size: like.Size, align: int64(like.FieldAlign), preferred: int64(like.Align)}
}

// Basic returns void or a real type.
func (target *Target) Basic(kind Kind) *Type { return target.basic[kind] }

// Opaque returns the type of that kind which a keyword names, or nil.
func (target *Target) Opaque(keyword string) *Type {
	kinds := map[string]cc.Kind{
		"_Float16": cc.Float16, "__fp16": cc.Float16, "__bf16": cc.Float16, "_Float64x": cc.Float64x,
		"_Float128": cc.Float128, "__float128": cc.Float128, "_Float128x": cc.Float128x,
		"_Decimal32": cc.Decimal32, "_Decimal64": cc.Decimal64, "_Decimal128": cc.Decimal128,
	}
	kind, ok := kinds[keyword]
	if !ok {
		return nil
	}
	if kind == cc.Float16 {
		// cc has no size for it.
		return &Type{Kind: Opaque, scalar: target.scalarLike(cc.Short, keyword)}
	}
	return &Type{Kind: Opaque, scalar: target.scalarLike(kind, keyword)}
}

// Float128 returns _Float128.
func (target *Target) Float128() *Type { return target.Opaque("_Float128") }

// PutNumber fills up to eight bytes with the low bits of n.
func (target *Target) PutNumber(bytes []byte, n uint64) {
	for i := range bytes {
		bytes[i] = byte(n >> (8 * i))
	}
	if !target.LittleEndian {
		slices.Reverse(bytes)
	}
}

// PointerTo returns the type of a pointer.
func (target *Target) PointerTo(elem *Type) *Type {
	return &Type{Kind: Pointer, Elem: elem, scalar: target.pointer}
}

// Integer returns the first standard integer type that has at least that size, or else the widest.
func (target *Target) Integer(size int64, signed bool) *Type {
	kind := SignedChar
	for kind < Int128 && target.basic[kind].Size() < size {
		kind += 2
	}
	if size == 4 {
		kind = Int
	}
	if !signed {
		kind++
	}
	return target.basic[kind]
}

// Decayed returns the pointer that an array or a function becomes, or else t.
func (target *Target) Decayed(t *Type) *Type {
	switch t.Kind {
	case Array:
		return target.PointerTo(t.Elem)
	case Function:
		return target.PointerTo(t)
	}
	return t
}
