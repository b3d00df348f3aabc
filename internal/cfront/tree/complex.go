package tree

import (
	"github.com/levcc/levcc/internal/ir"
)

// Parts is the two parts of a complex number, as constants or in code. A real number has the
// zero P as its imaginary part, which takes no part in arithmetic.
type Parts[P comparable] struct{ Real, Imaginary P }

// Arithmetic says what Binary means for complex operands, given what it means for their parts.
type Arithmetic[P comparable] struct {
	Apply  func(op ir.Op, x, y P) P
	Negate func(P) P
}

// ByParts returns x op y, if each of its parts takes at most one operation. That leaves out
// comparisons, products of two complex numbers, and divisions by one.
func (a Arithmetic[P]) ByParts(op ir.Op, x, y Parts[P]) (result Parts[P], ok bool) {
	var none P
	xIsReal, yIsReal := x.Imaginary == none, y.Imaginary == none
	adds := op == ir.OpAdd || op == ir.OpSub
	if !adds && !(op == ir.OpMul && xIsReal) && (op.IsCompare() || !yIsReal) {
		return result, false
	}
	result.Real = a.Apply(op, x.Real, y.Real)
	switch {
	case adds && yIsReal:
		result.Imaginary = x.Imaginary
	case op == ir.OpAdd && xIsReal:
		result.Imaginary = y.Imaginary
	case op == ir.OpSub && xIsReal:
		result.Imaginary = a.Negate(y.Imaginary)
	case adds:
		result.Imaginary = a.Apply(op, x.Imaginary, y.Imaginary)
	case yIsReal:
		result.Imaginary = a.Apply(op, x.Imaginary, y.Real)
	default:
		result.Imaginary = a.Apply(op, x.Real, y.Imaginary)
	}
	return result, true
}

// Product multiplies two complex numbers, with no care for infinities.
func (a Arithmetic[P]) Product(x, y Parts[P]) Parts[P] {
	return Parts[P]{
		Real:      a.Apply(ir.OpSub, a.Apply(ir.OpMul, x.Real, y.Real), a.Apply(ir.OpMul, x.Imaginary, y.Imaginary)),
		Imaginary: a.Apply(ir.OpAdd, a.Apply(ir.OpMul, x.Real, y.Imaginary), a.Apply(ir.OpMul, x.Imaginary, y.Real)),
	}
}
