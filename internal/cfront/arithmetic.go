package cfront

import (
	"math/bits"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

func operatorOf(token string) ir.Op {
	for op := ir.OpAdd; op.IsBinary(); op++ {
		if op.String() == token {
			return op
		}
	}
	unsupported("the operator " + token)
	return ir.OpInvalid
}

func (b *body) cast(v *ir.Value, to ir.Kind) *ir.Value {
	if b.isWide(v) && to.IsScalar() {
		return b.narrow(b.halvesOf(v), to)
	}
	if v == nil || !v.Kind.IsScalar() || !to.IsScalar() {
		unsupported("a conversion between a struct or void and a scalar")
	}
	if v.Kind == to {
		return v
	}
	return b.op(ir.OpConvert, to, v)
}

// convert applies C's conversion, as by assignment, to type t.
func (b *body) convert(v *ir.Value, t cc.Type) *ir.Value {
	kind := b.valueKind(t)
	switch {
	case v != nil && isWide(t):
		return b.widen(v, cc.IsSignedInteger(t))
	case v != nil && kind == ir.Struct && v.Kind == ir.Struct:
		return v
	case v != nil && t.Kind() == cc.Bool && !(v.Op == ir.OpLoad && v.Type != nil && v.Type.IsBool):
		v = b.truth(v)
	}
	return b.cast(v, kind)
}

func (b *body) promote(v *ir.Value) *ir.Value {
	if b.isWide(v) {
		return v
	}
	return b.cast(v, max(v.Kind, ir.I32))
}

// arithmetic applies the usual arithmetic conversions, then op. The kinds are
// ordered so that the common one is the greater.
func (b *body) arithmetic(op ir.Op, x, y *ir.Value) *ir.Value {
	if b.isWide(x) || b.isWide(y) {
		return b.wideArithmetic(op, x, y)
	}
	if op == ir.OpShl || op == ir.OpShr {
		x = b.promote(x)
		return b.op(op, x.Kind, x, y)
	}
	kind := max(x.Kind, y.Kind, ir.I32)
	x, y = b.cast(x, kind), b.cast(y, kind)
	if op.IsCompare() {
		kind = ir.I32
	}
	return b.op(op, kind, x, y)
}

// binary applies op to x and y, the values of left and right.
func (b *body) binary(op ir.Op, x, y *ir.Value, left, right cc.ExpressionNode) *ir.Value {
	switch {
	case op.IsCompare() || x.Kind != ir.Ptr && y.Kind != ir.Ptr:
		return b.arithmetic(op, x, y)
	case x.Kind != ir.Ptr:
		return b.binary(op, y, x, right, left)
	}
	elem := pointee(left.Type())
	if y.Kind == ir.Ptr {
		return b.pointerDifference(x, y, b.sizeOf(elem))
	}
	if op == ir.OpSub {
		y = b.cast(y, b.target.Word())
		y = b.op(ir.OpNeg, y.Kind, y)
	}
	// A constant added to a cast pointer steps to a header or a member, not
	// along an array.
	if _, isCast := unwrap(left).(*cc.CastExpression); isCast && y.Op == ir.OpConst {
		if size := b.sizeOf(elem); size.Op == ir.OpConst {
			return b.offset(x, y.Int*size.Int, nil)
		}
	}
	return b.advance(x, y, elem)
}

func (b *body) pointerDifference(x, y, size *ir.Value) *ir.Value {
	bytes := b.op(ir.OpPtrDiff, size.Kind, x, y)
	if size.Op == ir.OpConst && bits.OnesCount64(uint64(size.Int)) == 1 {
		// The division is exact, so it needs no rounding towards zero.
		return b.op(ir.OpShr, size.Kind, bytes, b.f.Const(ir.I32, int64(bits.TrailingZeros64(uint64(size.Int)))))
	}
	return b.op(ir.OpDiv, size.Kind, bytes, size)
}
