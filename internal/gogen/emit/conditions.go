package emit

import (
	"go/token"

	"github.com/levcc/levcc/internal/gogen/trees"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

// condition is nonzero for a control, with what is expected of it.
func (b block) condition(v *ir.Value, negate bool) gotree.Expr {
	guess := b.GuessOf(v)
	if negate {
		guess = -guess
	}
	switch guess {
	case ir.Likely:
		return b.helpers.Call("likely", b.nonzero(v, negate))
	case ir.Unlikely:
		return b.helpers.Call("unlikely", b.nonzero(v, negate))
	}
	return b.nonzero(v, negate)
}

// nonzero returns the test that v is not zero, or its opposite.
func (b block) nonzero(v *ir.Value, negate bool) gotree.Expr {
	compound, isCompound := b.CompoundOf(v)
	switch {
	case isCompound:
		return b.compound(compound, negate)
	case b.IsFolded(v) && v.Calls(ir.CompareAndSwap):
		return negated(b.compareAndSwap(v), negate)
	case b.IsFolded(v) && v.Op.IsCompare():
		return b.comparison(v, negate)
	case negate:
		return gotree.Infix(b.nonConstant(v), token.EQL, zero)
	}
	return gotree.Infix(b.nonConstant(v), token.NEQ, zero)
}

// comparison returns what v compares, or its opposite.
func (b block) comparison(v *ir.Value, negate bool) gotree.Expr {
	x, y := v.Args[0], v.Args[1]
	isEquality := v.Op == ir.OpEq || v.Op == ir.OpNe
	op := v.Op
	// With a NaN, neither an order nor its reverse holds.
	if negate && (isEquality || !x.Kind.IsFloat()) {
		op = op.Negated()
		negate = false
	}
	switch {
	case b.InGo[x]:
		return gotree.Infix(b.value(x), operatorOf(op), nilPointer)
	case isEquality && y.IsConst(0):
		return b.nonzero(x, op == ir.OpEq)
	case x.Op == ir.OpConst && y.Op == ir.OpConst:
		return negated(gotree.Infix(b.nonConstant(x), operatorOf(op), b.value(y)), negate)
	}
	return negated(b.infix(x, operatorOf(op), y), negate)
}

func negated(condition gotree.Expr, negate bool) gotree.Expr {
	if negate {
		return gotree.Prefix(token.NOT, condition)
	}
	return condition
}

func (b block) compound(c trees.Compound, negate bool) gotree.Expr {
	first := b.condition(c.First, c.NegateFirst != negate)
	second := b.condition(c.Second, c.NegateSecond != negate)
	if negate {
		return chained(first, token.LAND, second)
	}
	return chained(first, token.LOR, second)
}

// chained joins two conditions from the left, so that a run of one operator needs no parentheses.
func chained(first gotree.Expr, operator token.Token, second gotree.Expr) gotree.Expr {
	if rest, ok := second.(gotree.Binary); ok && rest.Op == operator {
		return gotree.Infix(chained(first, operator, rest.X), operator, rest.Y)
	}
	return gotree.Infix(first, operator, second)
}
