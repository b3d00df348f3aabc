package lower

// The IR has no 128-bit kind. In memory and across calls such a number is a struct of
// two words, and within an expression it is a pair of values.

import (
	"math"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/ir"
)

// halves is a 128-bit number as two U64 values.
type halves struct {
	low, high *ir.Value
	signed    bool
}

func halvesOf(v value, t *ctypes.Type) halves { return halves{v.first, v.second, t.IsSigned()} }

func (h halves) value() value { return value{h.low, h.high} }

func (b *body) u64(op ir.Op, x, y *ir.Value) *ir.Value {
	return b.op(op, ir.U64, b.cast(x, ir.U64), b.cast(y, ir.U64))
}

func (b *body) bits(n int64) *ir.Value { return b.f.Const(ir.U64, n) }

// signOf returns all ones if v, taken as signed, is negative, and else zero.
func (b *body) signOf(v *ir.Value) *ir.Value {
	return b.cast(b.op(ir.OpShr, ir.I64, b.cast(v, ir.I64), b.bits(63)), ir.U64)
}

// widen converts a scalar to 128 bits.
func (b *body) widen(v *ir.Value) halves {
	switch {
	case v.Kind.IsSigned():
		return halves{b.cast(v, ir.U64), b.signOf(v), true}
	case v.Kind.IsInt():
		return halves{low: b.cast(v, ir.U64), high: b.bits(0)}
	}
	x := b.cast(v, ir.F64)
	word := b.f.FloatConst(ir.F64, math.Exp2(64))
	negative := b.op(ir.OpLt, ir.I32, x, b.f.FloatConst(ir.F64, 0))
	x = b.pick(negative, b.negate(x), x)
	high := b.cast(b.op(ir.OpDiv, ir.F64, x, word), ir.U64)
	low := b.cast(b.op(ir.OpSub, ir.F64, x, b.op(ir.OpMul, ir.F64, b.cast(high, ir.F64), word)), ir.U64)
	return b.negateIf(halves{low: low, high: high}, b.u64(ir.OpSub, b.bits(0), negative))
}

// narrow converts a wide number to a scalar kind.
func (b *body) narrow(h halves, to ir.Kind) *ir.Value {
	if !to.IsFloat() {
		return b.cast(h.low, to)
	}
	sign := b.wideSign(h)
	h = b.negateIf(h, sign)
	intrinsic := ir.WideToDouble
	if to == ir.F32 {
		intrinsic = ir.WideToFloat
	}
	x := b.intrinsic(intrinsic, to, h.low, h.high)
	return b.pick(sign, b.negate(x), x)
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

func (b *body) wideSum(op ir.Op, x, y halves) halves {
	low := b.u64(op, x.low, y.low)
	carry := b.op(ir.OpLt, ir.I32, low, x.low)
	if op == ir.OpSub {
		carry = b.op(ir.OpLt, ir.I32, x.low, y.low)
	}
	return halves{low, b.u64(op, b.u64(op, x.high, y.high), carry), x.signed}
}

func (b *body) wideProduct(x, y halves) halves {
	crossed := b.u64(ir.OpAdd, b.u64(ir.OpMul, x.low, y.high), b.u64(ir.OpMul, x.high, y.low))
	return halves{b.u64(ir.OpMul, x.low, y.low), b.u64(ir.OpAdd, b.intrinsic(ir.MulHigh, ir.U64, x.low, y.low), crossed), x.signed}
}

// wideArithmetic takes a shift count as y.low, of any kind.
func (b *body) wideArithmetic(op ir.Op, x, y halves) value {
	switch op {
	case ir.OpShl, ir.OpShr:
		return b.wideShift(op, x, b.u64(ir.OpAnd, y.low, b.bits(127))).value()
	case ir.OpAdd, ir.OpSub:
		return b.wideSum(op, x, y).value()
	case ir.OpMul:
		return b.wideProduct(x, y).value()
	case ir.OpDiv, ir.OpRem:
		return b.wideDivide(op, x, y).value()
	case ir.OpAnd, ir.OpOr, ir.OpXor:
		return value{b.u64(op, x.low, y.low), b.u64(op, x.high, y.high)}
	}
	return single(b.wideCompare(op, x, y))
}

func (b *body) wideCompare(op ir.Op, x, y halves) *ir.Value {
	kind := ir.IntKind(8, x.signed)
	return b.either(b.op(ir.OpEq, ir.I32, x.high, y.high), ir.I32,
		func() *ir.Value { return b.op(op, ir.I32, x.low, y.low) },
		func() *ir.Value { return b.op(op, ir.I32, b.cast(x.high, kind), b.cast(y.high, kind)) })
}

func (b *body) wideDivide(op ir.Op, x, y halves) halves {
	xSign, ySign := b.wideSign(x), b.wideSign(y)
	x = b.negateIf(x, xSign)
	y = b.negateIf(y, ySign)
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
	source, other := x.low, x.high
	back := ir.OpShr
	fill := b.bits(0)
	kind := ir.U64
	if op == ir.OpShr {
		source = x.high
		other = x.low
		back = ir.OpShl
		fill = b.wideSign(x)
		kind = ir.IntKind(8, x.signed)
	}
	n, far := b.u64(ir.OpAnd, count, b.bits(63)), b.u64(ir.OpAnd, count, b.bits(64))
	shifted := b.cast(b.op(op, kind, b.cast(source, kind), n), ir.U64)
	// Two steps, since one of 64 bits is not defined.
	carried := b.u64(back, b.u64(back, source, b.bits(1)), b.u64(ir.OpSub, b.bits(63), n))
	source = b.pick(far, fill, shifted)
	other = b.pick(far, shifted, b.u64(ir.OpOr, b.u64(op, other, n), carried))
	if op == ir.OpShr {
		return halves{other, source, x.signed}
	}
	return halves{source, other, x.signed}
}
