package sema

import (
	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
)

func (c *checker) unary(n *cc.UnaryExpression) *Expr {
	token := c.Index(&n.Token)
	switch n.Case {
	case cc.UnaryExpressionInc, cc.UnaryExpressionDec:
		return c.increment(c.expression(n.UnaryExpression), token)
	case cc.UnaryExpressionAddrof:
		return c.addressOf(c.expression(n.CastExpression), token)
	case cc.UnaryExpressionDeref:
		list := vaListOperand(n)
		if list != nil {
			return c.nextArgument(list, n.CastExpression.(*cc.CastExpression).TypeName, token)
		}
		return c.dereference(c.value(n.CastExpression), token)
	case cc.UnaryExpressionPlus, cc.UnaryExpressionMinus, cc.UnaryExpressionCpl:
		return c.unaryArithmetic(c.promoted(c.value(n.CastExpression)), token)
	case cc.UnaryExpressionNot:
		return node(Not, c.int, token, c.condition(n.CastExpression))
	case cc.UnaryExpressionLabelAddr:
		return c.labelAddress(c.Index(&n.Token2))
	case cc.UnaryExpressionReal, cc.UnaryExpressionImag:
		return c.part(c.expression(n.UnaryExpression), n.Case == cc.UnaryExpressionImag, token)
	}
	if c.Kind(token) == rune(cc.ALIGNOF) {
		return c.constant(c.alignOf(n, token), c.Target.SizeT, token)
	}
	return c.sizeofOperator(n, token)
}

func (c *checker) unaryArithmetic(e *Expr, token int) *Expr {
	if !e.Type.IsArithmetic() || c.Kind(token) == '~' && e.Type.IsFloating() {
		c.fail(token, "invalid operand to unary "+c.Text(token)+": "+spelled(e.Type))
	}
	switch c.Kind(token) {
	case '-':
		return node(Negate, e.Type, token, e)
	case '~':
		return node(Complement, e.Type, token, e)
	}
	return e
}

func (c *checker) addressOf(e *Expr, token int) *Expr {
	root := e
	for root.Op == Member {
		root = root.X
	}
	switch {
	case !e.isLvalue:
		c.fail(token, "the operand of & must be an lvalue")
	case e.BitField() != nil:
		c.fail(token, "cannot take the address of the bit-field "+quoted(e.Field.Name))
	case root.Op == Name && root.Symbol.isRegister:
		c.fail(token, "cannot take the address of the register variable "+quoted(root.Symbol.Name))
	case root.Op == Name:
		root.Symbol.IsAddressed = true
	}
	return node(Address, c.Target.PointerTo(e.Type), token, e)
}

// part checks __real__ and __imag__.
func (c *checker) part(e *Expr, imaginary bool, token int) *Expr {
	switch {
	case !e.Type.IsArithmetic():
		c.fail(token, c.Text(token)+" needs a number, not "+spelled(e.Type))
	case e.Type.Kind != ctypes.Complex && imaginary:
		return after([]*Expr{e}, c.convert(c.constant(0, c.int, token), e.Type.Unqualified()))
	case e.Type.Kind != ctypes.Complex:
		return e
	}
	part := node(Part, e.Type.Elem.Qualified(e.Type.Qualifiers&(ctypes.Const|ctypes.Volatile)), token, e)
	part.Imaginary = imaginary
	part.isLvalue = e.isLvalue
	return part
}

func (c *checker) sizeofOperator(n *cc.UnaryExpression, token int) *Expr {
	var t *ctypes.Type
	var effects []*Expr
	if n.TypeName != nil {
		t, effects = c.typeNameWithEffects(n.TypeName)
	} else {
		operand := c.expression(n.UnaryExpression)
		if operand.BitField() != nil {
			c.fail(token, "sizeof is applied to a bit-field")
		}
		t = operand.Type
		effects = []*Expr{operand}
	}
	if !t.HasVariableSize() {
		return c.sizeOf(t, token)
	}
	return after(effects, c.sizeOf(t, token))
}

func (c *checker) alignOf(n *cc.UnaryExpression, token int) int64 {
	if n.TypeName != nil {
		t, _ := c.typeNameWithEffects(n.TypeName)
		if !t.IsComplete() && t.Kind != ctypes.Void && t.Kind != ctypes.Function {
			c.fail(token, "the alignment of the incomplete type "+spelled(t)+" is not known")
		}
		if c.Text(token) == "_Alignof" {
			return t.Align()
		}
		return t.PreferredAlign()
	}
	switch e := c.expression(n.UnaryExpression); {
	case e.BitField() != nil:
		c.fail(token, c.Text(token)+" is applied to a bit-field")
		return 0
	case e.Op == Member:
		return e.Field.Align
	case e.Op == Name && e.Symbol.Align > 0:
		return e.Symbol.Align
	default:
		return e.Type.PreferredAlign()
	}
}
