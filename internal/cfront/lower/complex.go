package lower

import (
	"cmp"

	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// complexArithmetic applies op where an operand is complex. A real one has no second value.
func (b *body) complexArithmetic(op ir.Op, x, y value) value {
	kind := x.first.Kind
	zero := b.f.Const(kind, 0)
	result, done := b.arithmeticOn(kind).ByParts(op, x.parts(), y.parts())
	if done {
		return value{result.Real, result.Imaginary}
	}
	switch {
	case op.IsCompare():
		same := b.op(ir.OpAnd, ir.I32, b.op(ir.OpEq, ir.I32, x.first, y.first), b.op(ir.OpEq, ir.I32, cmp.Or(x.second, zero), cmp.Or(y.second, zero)))
		return single(b.op(op, ir.I32, same, b.int(1)))
	case op == ir.OpMul:
		return b.complexProduct(x, y)
	}
	x.second = cmp.Or(x.second, zero)
	if kind.IsFloat() {
		return value{b.complexPart(ir.ComplexDivide, x, y, 0), b.complexPart(ir.ComplexDivide, x, y, 1)}
	}
	return b.integerQuotient(x, y)
}

func (v value) parts() tree.Parts[*ir.Value] {
	return tree.Parts[*ir.Value]{Real: v.first, Imaginary: v.second}
}

func (b *body) arithmeticOn(part ir.Kind) tree.Arithmetic[*ir.Value] {
	return tree.Arithmetic[*ir.Value]{Apply: func(op ir.Op, x, y *ir.Value) *ir.Value { return b.op(op, part, x, y) }, Negate: b.negate}
}

// complexPart calls an intrinsic for one part of its result.
func (b *body) complexPart(intrinsic string, x, y value, part int64) *ir.Value {
	var args []*ir.Value
	for _, v := range []*ir.Value{x.first, x.second, y.first, y.second} {
		args = append(args, b.cast(v, ir.F64))
	}
	return b.cast(b.intrinsic(intrinsic, ir.F64, append(args, b.bits(part))...), x.first.Kind)
}

func (b *body) complexProduct(x, y value) value {
	kind := x.first.Kind
	product := b.arithmeticOn(kind).Product(x.parts(), y.parts())
	re, im := product.Real, product.Imaginary
	if !kind.IsFloat() {
		return value{re, im}
	}
	isLost := b.op(ir.OpAnd, ir.I32, b.op(ir.OpNe, ir.I32, re, re), b.op(ir.OpNe, ir.I32, im, im))
	recovered := func(plain *ir.Value, part int64) *ir.Value {
		return b.either(isLost, kind, func() *ir.Value { return b.complexPart(ir.ComplexInfinity, x, y, part) }, func() *ir.Value { return plain })
	}
	return value{recovered(re, 0), recovered(im, 1)}
}

// integerQuotient divides gcc's complex integers as gcc does: by the ratio of the divisor's parts.
func (b *body) integerQuotient(x, y value) value {
	kind := x.first.Kind
	apply := b.arithmeticOn(kind).Apply
	magnitude := func(v *ir.Value) *ir.Value {
		return b.pick(b.op(ir.OpLt, ir.I32, v, b.f.Const(kind, 0)), b.negate(v), v)
	}
	isSteep := b.op(ir.OpLt, ir.I32, magnitude(y.first), magnitude(y.second))
	greater, lesser := b.pick(isSteep, y.second, y.first), b.pick(isSteep, y.first, y.second)
	leading, other := b.pick(isSteep, x.second, x.first), b.pick(isSteep, x.first, x.second)
	ratio := apply(ir.OpDiv, lesser, greater)
	divisor := apply(ir.OpAdd, apply(ir.OpMul, lesser, ratio), greater)
	re := apply(ir.OpAdd, apply(ir.OpMul, other, ratio), leading)
	im := apply(ir.OpSub, other, apply(ir.OpMul, leading, ratio))
	return value{apply(ir.OpDiv, re, divisor), apply(ir.OpDiv, b.pick(isSteep, b.negate(im), im), divisor)}
}
