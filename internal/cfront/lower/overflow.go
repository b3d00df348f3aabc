package lower

// The overflow builtins compute the exact result, and test whether its conversion changes it.

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

func (b *body) overflow(e *tree.Expr) *ir.Value {
	left, right := e.Args[0], e.Args[1]
	operands := b.operands(left, right)
	result := b.place(e.Args[2])
	b.at(e.Token)
	widest := max(left.Type.Size(), right.Type.Size(), result.typ.Size())
	if widest > 8 {
		return b.wideOverflow(e.Operator, b.extended(operands[0], left.Type), b.extended(operands[1], right.Type), result)
	}
	// Only a product of unsigned numbers needs the top bit.
	signed := e.Operator != ir.OpMul || left.Type.IsSigned() || right.Type.IsSigned()
	ample := b.source.Target.Integer(max(2*widest, 8), signed)
	exact := b.arithmetic(e.Operator, b.convert(operands[0], left.Type, ample), b.convert(operands[1], right.Type, ample), ample)
	wrapped := b.store(result, b.convert(exact, ample, result.typ))
	return b.arithmetic(ir.OpNe, exact, b.convert(wrapped, result.typ, ample), ample).first
}

// extended returns an integer in 128 bits, which are signed if it is.
func (b *body) extended(v value, t *ctypes.Type) halves {
	if isWide(t) {
		return halvesOf(v, t)
	}
	return b.widen(v.first)
}

// wideOverflow keeps the exact result in 128 bits and a word above them.
func (b *body) wideOverflow(op ir.Op, x, y halves, result place) *ir.Value {
	xSign, ySign := b.wideSign(x), b.wideSign(y)
	x.signed = false
	y.signed = false
	var exact halves
	var top *ir.Value
	switch op {
	case ir.OpAdd:
		exact = b.wideSum(op, x, y)
		top = b.u64(op, b.u64(op, xSign, ySign), b.wideCompare(ir.OpLt, exact, x))
	case ir.OpSub:
		exact = b.wideSum(op, x, y)
		top = b.u64(op, b.u64(op, xSign, ySign), b.wideCompare(ir.OpLt, x, y))
	default:
		exact = b.wideProduct(x, y)
		top = b.topOfProduct(b.negateIf(x, xSign), b.negateIf(y, ySign), b.u64(ir.OpXor, xSign, ySign))
	}
	wrapped := b.extended(b.store(result, b.convert(exact.value(), b.basic(ctypes.UnsignedInt128), result.typ)), result.typ)
	return b.op(ir.OpOr, ir.I32, b.wideCompare(ir.OpNe, exact, wrapped), b.op(ir.OpNe, ir.I32, top, b.wideSign(wrapped)))
}

// topOfProduct returns the sign of a product of magnitudes, or 1 if that needs more than 128 bits.
func (b *body) topOfProduct(x, y halves, sign *ir.Value) *ir.Value {
	bothNonzero := b.op(ir.OpAnd, ir.I32, b.isNonzero(b.u64(ir.OpOr, x.low, x.high)), b.isNonzero(b.u64(ir.OpOr, y.low, y.high)))
	return b.either(bothNonzero, ir.U64, func() *ir.Value {
		most := b.wideDivide(ir.OpDiv, halves{low: b.bits(-1), high: b.bits(-1)}, x)
		return b.pick(b.wideCompare(ir.OpGt, y, most), b.bits(1), sign)
	}, func() *ir.Value { return b.bits(0) })
}
