package cfront

// The IR has no 128-bit kind. In memory and across calls such a number is a struct of
// two words, and within an expression it is a pair of values.

import (
	"math"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// halves is a 128-bit number as two U64 values.
type halves struct {
	low, high *ir.Value
	signed    bool
}

func isWide(t cc.Type) bool { return cc.IsIntegerType(t) && t.Size() == 16 && t.VectorSize() <= 0 }

func (u *unit) wideType(signed bool) *ir.Type {
	if u.wideTypes[signed] == nil {
		word := &ir.Type{Kind: ir.U64, Size: 8}
		fields := []ir.Field{{Name: "low", Type: word}, {Name: "high", Type: word, Offset: 8}}
		if !u.target.LittleEndian {
			fields[0].Name, fields[1].Name = "high", "low"
		}
		u.wideTypes[signed] = &ir.Type{Kind: ir.Struct, Size: 16, Align: 16, Fields: fields}
	}
	return u.wideTypes[signed]
}

func (b *body) isWide(v *ir.Value) bool {
	return v != nil && v.Kind == ir.Struct && v.Type != nil && (v.Type == b.wideTypes[false] || v.Type == b.wideTypes[true])
}

// pair returns a value that stands for h, and that only this package understands.
func (b *body) pair(h halves) *ir.Value {
	v := &ir.Value{Kind: ir.Struct, Type: b.wideType(h.signed)}
	b.pairs[v] = h
	return v
}

// whole returns v, as a struct value of the IR if it is a pair.
func (b *body) whole(v *ir.Value) *ir.Value {
	h, ok := b.pairs[v]
	if !ok {
		return v
	}
	p := place{addr: b.f.Addr(b.f.NewLocal("", v.Type, b.pos))}
	b.storeWide(p, h)
	load := b.op(ir.OpLoad, ir.Struct, p.addr)
	load.Type = v.Type
	return load
}

// halvesOf takes a wide value apart.
func (b *body) halvesOf(v *ir.Value) halves {
	if h, ok := b.pairs[v]; ok {
		return h
	}
	p := place{addr: b.f.Addr(b.f.NewLocal("", v.Type, b.pos))}
	b.op(ir.OpStore, ir.Void, p.addr, v).Type = v.Type
	low, high := b.halfPlaces(p)
	return halves{b.load(low), b.load(high), v.Type == b.wideTypes[true]}
}

func (b *body) halfPlaces(p place) (low, high place) {
	if p.bitField != nil {
		unsupported("a bit-field of 128-bit type")
	}
	low, high = place{addr: p.addr, typ: b.ast.ULongLong, volatile: p.volatile}, place{addr: b.offset(p.addr, 8, nil), typ: b.ast.ULongLong, volatile: p.volatile}
	if !b.target.LittleEndian {
		return high, low
	}
	return low, high
}

func (b *body) loadWide(p place) *ir.Value {
	if b.isAtomic(p) {
		unsupported("an atomic 128-bit number")
	}
	low, high := b.halfPlaces(p)
	return b.pair(halves{b.load(low), b.load(high), cc.IsSignedInteger(p.typ)})
}

func (b *body) storeWide(p place, h halves) {
	low, high := b.halfPlaces(p)
	b.store(low, h.low)
	b.store(high, h.high)
}

func (b *body) u64(op ir.Op, x, y *ir.Value) *ir.Value {
	return b.op(op, ir.U64, b.cast(x, ir.U64), b.cast(y, ir.U64))
}

func (b *body) bits(n int64) *ir.Value { return b.f.Const(ir.U64, n) }

// signOf returns all ones if v, taken as signed, is negative, and else zero.
func (b *body) signOf(v *ir.Value) *ir.Value {
	return b.cast(b.op(ir.OpShr, ir.I64, b.cast(v, ir.I64), b.bits(63)), ir.U64)
}

// widen converts any number to a wide type.
func (b *body) widen(v *ir.Value, signed bool) *ir.Value {
	var h halves
	switch {
	case b.isWide(v):
		h = b.halvesOf(v)
	case v.Kind.IsFloat():
		x, word := b.cast(v, ir.F64), b.f.FloatConst(ir.F64, math.Exp2(64))
		negative := b.arithmetic(ir.OpLt, x, b.bits(0))
		x = b.either(negative, ir.F64, func() *ir.Value { return b.op(ir.OpNeg, ir.F64, x) }, func() *ir.Value { return x })
		h.high = b.cast(b.arithmetic(ir.OpDiv, x, word), ir.U64)
		h.low = b.cast(b.arithmetic(ir.OpSub, x, b.arithmetic(ir.OpMul, h.high, word)), ir.U64)
		h = b.negateIf(h, b.u64(ir.OpSub, b.bits(0), negative))
	case v.Kind.IsSigned():
		h = halves{low: b.cast(v, ir.U64), high: b.signOf(v)}
	default:
		h = halves{low: b.cast(v, ir.U64), high: b.bits(0)}
	}
	h.signed = signed
	return b.pair(h)
}

// narrow converts a wide number to a scalar kind.
func (b *body) narrow(h halves, to ir.Kind) *ir.Value {
	if !to.IsFloat() {
		return b.cast(h.low, to)
	}
	sign := b.wideSign(h)
	h = b.negateIf(h, sign)
	x := b.intrinsic(map[ir.Kind]string{ir.F32: ir.WideToFloat, ir.F64: ir.WideToDouble}[to], to, h.low, h.high)
	return b.either(sign, to, func() *ir.Value { return b.op(ir.OpNeg, to, x) }, func() *ir.Value { return x })
}

func (b *body) wideSign(h halves) *ir.Value {
	if h.signed {
		return b.signOf(h.high)
	}
	return b.bits(0)
}

// negateIf negates h if the mask is all ones, and leaves it if that is zero.
func (b *body) negateIf(h halves, mask *ir.Value) halves {
	return b.wideSum(ir.OpSub, halves{b.u64(ir.OpXor, h.low, mask), b.u64(ir.OpXor, h.high, mask), h.signed}, halves{low: mask, high: mask})
}

func (b *body) wideUnary(complement bool, v *ir.Value) *ir.Value {
	h, ones := b.halvesOf(v), b.bits(-1)
	if complement {
		return b.pair(halves{b.u64(ir.OpXor, h.low, ones), b.u64(ir.OpXor, h.high, ones), h.signed})
	}
	return b.pair(b.negateIf(h, ones))
}

func (b *body) wideSum(op ir.Op, x, y halves) halves {
	low := b.u64(op, x.low, y.low)
	carry := b.op(ir.OpLt, ir.I32, low, x.low)
	if op == ir.OpSub {
		carry = b.op(ir.OpLt, ir.I32, x.low, y.low)
	}
	return halves{low, b.u64(op, b.u64(op, x.high, y.high), carry), x.signed}
}

// wideArithmetic is arithmetic where an operand is wide.
func (b *body) wideArithmetic(op ir.Op, left, right *ir.Value) *ir.Value {
	shifts := op == ir.OpShl || op == ir.OpShr
	switch {
	case shifts && b.isWide(left):
		return b.pair(b.wideShift(op, b.halvesOf(left), b.u64(ir.OpAnd, right, b.bits(127))))
	case shifts:
		return b.arithmetic(op, left, b.cast(right, ir.I32))
	case left.Kind.IsFloat():
		return b.arithmetic(op, left, b.cast(right, left.Kind))
	case right.Kind.IsFloat():
		return b.arithmetic(op, b.cast(left, right.Kind), right)
	}
	isUnsigned := func(v *ir.Value) bool { return b.isWide(v) && v.Type == b.wideTypes[false] }
	signed := !isUnsigned(left) && !isUnsigned(right)
	x, y := b.halvesOf(b.widen(left, signed)), b.halvesOf(b.widen(right, signed))
	switch op {
	case ir.OpAdd, ir.OpSub:
		return b.pair(b.wideSum(op, x, y))
	case ir.OpMul:
		crossed := b.u64(ir.OpAdd, b.u64(ir.OpMul, x.low, y.high), b.u64(ir.OpMul, x.high, y.low))
		return b.pair(halves{b.u64(ir.OpMul, x.low, y.low), b.u64(ir.OpAdd, b.intrinsic(ir.MulHigh, ir.U64, x.low, y.low), crossed), signed})
	case ir.OpDiv, ir.OpRem:
		return b.pair(b.wideDivide(op, x, y))
	case ir.OpAnd, ir.OpOr, ir.OpXor:
		return b.pair(halves{b.u64(op, x.low, y.low), b.u64(op, x.high, y.high), signed})
	}
	kind := ir.IntKind(8, signed)
	return b.either(b.op(ir.OpEq, ir.I32, x.high, y.high), ir.I32,
		func() *ir.Value { return b.op(op, ir.I32, x.low, y.low) },
		func() *ir.Value { return b.op(op, ir.I32, b.cast(x.high, kind), b.cast(y.high, kind)) })
}

func (b *body) wideDivide(op ir.Op, x, y halves) halves {
	xSign, ySign := b.wideSign(x), b.wideSign(y)
	x, y = b.negateIf(x, xSign), b.negateIf(y, ySign)
	part := func(n int64) *ir.Value {
		return b.intrinsic(ir.DivideWide, ir.U64, x.low, x.high, y.low, y.high, b.bits(n))
	}
	if op == ir.OpRem {
		return b.negateIf(halves{part(2), part(3), x.signed}, xSign)
	}
	return b.negateIf(halves{part(0), part(1), x.signed}, b.u64(ir.OpXor, xSign, ySign))
}

// wideShift shifts by a count below 128. The source is the half whose bits move into the other.
func (b *body) wideShift(op ir.Op, x halves, count *ir.Value) halves {
	source, other, back, fill, kind := x.low, x.high, ir.OpShr, b.bits(0), ir.U64
	if op == ir.OpShr {
		source, other, back, fill, kind = x.high, x.low, ir.OpShl, b.wideSign(x), ir.IntKind(8, x.signed)
	}
	n, far := b.u64(ir.OpAnd, count, b.bits(63)), b.u64(ir.OpAnd, count, b.bits(64))
	shifted := b.cast(b.op(op, kind, b.cast(source, kind), n), ir.U64)
	// Two steps, since one of 64 bits is not defined.
	carried := b.u64(back, b.u64(back, source, b.bits(1)), b.u64(ir.OpSub, b.bits(63), n))
	pick := func(ifFar, ifNear *ir.Value) *ir.Value {
		return b.either(far, ir.U64, func() *ir.Value { return ifFar }, func() *ir.Value { return ifNear })
	}
	source, other = pick(fill, shifted), pick(shifted, b.u64(ir.OpOr, b.u64(op, other, n), carried))
	if op == ir.OpShr {
		return halves{other, source, x.signed}
	}
	return halves{source, other, x.signed}
}
