package lower

import (
	"math/bits"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

func (b *body) cast(v *ir.Value, to ir.Kind) *ir.Value {
	if v.Kind == to {
		return v
	}
	return b.op(ir.OpConvert, to, v)
}

// convert applies C's conversion between two scalar types.
func (b *body) convert(v value, from, to *ctypes.Type) value {
	switch {
	case from == to || to.IsRecord() || from.Kind == ctypes.Bool && to.Kind == ctypes.Bool:
		return v
	case to.Kind == ctypes.Bool:
		return single(b.cast(b.isNonzero(b.truthOperand(v, from)), kindOf(to)))
	case to.Kind == ctypes.Complex && from.Kind == ctypes.Complex:
		return value{b.convert(single(v.first), from.Elem, to.Elem).first, b.convert(single(v.second), from.Elem, to.Elem).first}
	case to.Kind == ctypes.Complex:
		return value{b.convert(v, from, to.Elem).first, b.f.Const(kindOf(to.Elem), 0)}
	case from.Kind == ctypes.Complex:
		return b.convert(single(v.first), from.Elem, to)
	case from.Kind == ctypes.Pointer && to.Size() > from.Size():
		// gcc extends the sign of a pointer.
		return b.convert(single(b.cast(v.first, b.target.Word())), b.source.Target.PtrDiffT, to)
	case isWide(from) && isWide(to):
		return v
	case isWide(to):
		return b.widen(v.first).value()
	case isWide(from):
		return single(b.wrapped(b.narrow(halvesOf(v, from), kindOf(to)), to))
	case from.IsInteger() && pointeeOf(to).Depth == 1:
		// It may make a handle of -pta-api.
		pointer := b.cast(v.first, ir.Ptr)
		if pointer.Op == ir.OpConvert {
			pointer.Type = b.TypeOf(to)
		}
		return single(pointer)
	}
	return single(b.wrapped(b.cast(v.first, kindOf(to)), to))
}

// wrapped keeps a value within the bits of its type, which that of a bit-field may have fewer of.
func (b *body) wrapped(v *ir.Value, t *ctypes.Type) *ir.Value {
	if t.Bits == 0 {
		return v
	}
	return b.cast(b.bitRange(v, 0, t.Bits, t.IsSigned()), v.Kind)
}

// truthOperand returns a scalar that is zero exactly where v is.
func (b *body) truthOperand(v value, t *ctypes.Type) *ir.Value {
	switch {
	case isWide(t):
		return b.u64(ir.OpOr, v.first, v.second)
	case t.Kind == ctypes.Complex:
		return b.op(ir.OpOr, ir.I32, b.isNonzero(v.first), b.isNonzero(v.second))
	}
	return v.first
}

func (b *body) isNonzero(v *ir.Value) *ir.Value {
	return b.op(ir.OpNe, ir.I32, v, b.f.Const(v.Kind, 0))
}

func (b *body) negate(v *ir.Value) *ir.Value { return b.op(ir.OpNeg, v.Kind, v) }

func (b *body) unary(e *tree.Expr) value {
	v := b.value(e.X)
	switch {
	case e.Op == tree.Not:
		operand := b.truthOperand(v, e.X.Type)
		return single(b.op(ir.OpEq, ir.I32, operand, b.f.Const(operand.Kind, 0)))
	case e.Type.Kind == ctypes.Complex && e.Op == tree.Negate:
		return value{b.negate(v.first), b.negate(v.second)}
	case e.Type.Kind == ctypes.Complex:
		return value{v.first, b.negate(v.second)}
	case isWide(e.Type) && e.Op == tree.Negate:
		return b.negateIf(halvesOf(v, e.Type), b.bits(-1)).value()
	case isWide(e.Type):
		return value{b.op(ir.OpNot, ir.U64, v.first), b.op(ir.OpNot, ir.U64, v.second)}
	case e.Op == tree.Negate:
		return single(b.wrapped(b.negate(v.first), e.Type))
	}
	return single(b.wrapped(b.op(ir.OpNot, v.first.Kind, v.first), e.Type))
}

func (b *body) binary(e *tree.Expr) value {
	operands := b.operands(e.X, e.Y)
	b.at(e.Token)
	if e.X.Type.Kind == ctypes.Complex || e.Y.Type.Kind == ctypes.Complex {
		return b.complexArithmetic(e.Operator, operands[0], operands[1])
	}
	return b.arithmetic(e.Operator, operands[0], operands[1], e.X.Type)
}

// arithmetic applies op to two values of the real or pointer type t. A shift count may have another.
func (b *body) arithmetic(op ir.Op, x, y value, t *ctypes.Type) value {
	switch {
	case isWide(t):
		return b.wideArithmetic(op, halvesOf(x, t), halvesOf(y, t))
	case op.IsCompare():
		return single(b.op(op, ir.I32, x.first, y.first))
	}
	return single(b.wrapped(b.op(op, x.first.Kind, x.first, y.first), t))
}

func (b *body) pointerArithmetic(e *tree.Expr) *ir.Value {
	operands := b.operands(e.X, e.Y, e.Z)
	x := operands[0].first
	y := operands[1].first
	size := operands[2].first
	b.at(e.Token)
	if e.Op == tree.PointerDiff {
		return b.pointerDifference(x, y, b.cast(size, b.target.Word()))
	}
	if e.Operator == ir.OpSub {
		y = b.negate(b.cast(y, b.target.Word()))
	}
	// A constant added to a cast pointer steps to a header or a member, not along an array.
	if e.X.IsCast && y.Op == ir.OpConst && size.Op == ir.OpConst {
		return b.offset(x, y.Int*size.Int, nil)
	}
	return b.advance(x, y, size)
}

func (b *body) pointerDifference(x, y, size *ir.Value) *ir.Value {
	bytes := b.op(ir.OpPtrDiff, size.Kind, x, y)
	if size.Op == ir.OpConst && bits.OnesCount64(uint64(size.Int)) == 1 {
		// The division is exact, so it needs no rounding towards zero.
		return b.op(ir.OpShr, size.Kind, bytes, b.int(int64(bits.TrailingZeros64(uint64(size.Int)))))
	}
	return b.op(ir.OpDiv, size.Kind, bytes, size)
}
