package sema

import (
	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/syntax"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

func (c *checker) unary(n *cc.UnaryExpression) *tree.Expr {
	token := c.Index(&n.Token)
	switch n.Case {
	case cc.UnaryExpressionInc, cc.UnaryExpressionDec:
		return c.increment(c.expression(n.UnaryExpression), token)
	case cc.UnaryExpressionAddrof:
		return c.addressOf(c.expression(n.CastExpression), token)
	case cc.UnaryExpressionDeref:
		list := syntax.VaListOperand(n)
		if list != nil {
			return c.nextArgument(list, n.CastExpression.(*cc.CastExpression).TypeName, token)
		}
		return c.dereference(c.value(n.CastExpression), token)
	case cc.UnaryExpressionPlus, cc.UnaryExpressionMinus, cc.UnaryExpressionCpl:
		return c.unaryArithmetic(c.promoted(c.value(n.CastExpression)), token)
	case cc.UnaryExpressionNot:
		return node(tree.Not, c.int, token, c.condition(n.CastExpression))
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

func (c *checker) unaryArithmetic(e *tree.Expr, token int) *tree.Expr {
	if !e.Type.IsArithmetic() || c.Kind(token) == '~' && e.Type.IsFloating() {
		c.fail(token, "invalid operand to unary "+c.Text(token)+": "+spelled(e.Type))
	}
	switch c.Kind(token) {
	case '-':
		return node(tree.Negate, e.Type, token, e)
	case '~':
		return node(tree.Complement, e.Type, token, e)
	}
	return e
}

func (c *checker) addressOf(e *tree.Expr, token int) *tree.Expr {
	root := e
	for root.Op == tree.Member {
		root = root.X
	}
	switch {
	case !e.IsLvalue:
		c.fail(token, "the operand of & must be an lvalue")
	case e.BitField() != nil:
		c.fail(token, "cannot take the address of the bit-field "+quoted(e.Field.Name))
	case root.Op == tree.Name && root.Symbol.IsRegister:
		c.fail(token, "cannot take the address of the register variable "+quoted(root.Symbol.Name))
	case root.Op == tree.Name:
		root.Symbol.IsAddressed = true
	}
	return node(tree.Address, c.Target.PointerTo(e.Type), token, e)
}

// part checks __real__ and __imag__.
func (c *checker) part(e *tree.Expr, imaginary bool, token int) *tree.Expr {
	switch {
	case !e.Type.IsArithmetic():
		c.fail(token, c.Text(token)+" needs a number, not "+spelled(e.Type))
	case e.Type.Kind != ctypes.Complex && imaginary:
		return after([]*tree.Expr{e}, c.convert(c.constant(0, c.int, token), e.Type.Unqualified()))
	case e.Type.Kind != ctypes.Complex:
		return e
	}
	part := node(tree.Part, e.Type.Elem.Qualified(e.Type.Qualifiers&(ctypes.Const|ctypes.Volatile)), token, e)
	part.Imaginary = imaginary
	part.IsLvalue = e.IsLvalue
	return part
}

func (c *checker) sizeofOperator(n *cc.UnaryExpression, token int) *tree.Expr {
	var t *ctypes.Type
	var effects []*tree.Expr
	if n.TypeName != nil {
		t, effects = c.typeNameWithEffects(n.TypeName)
	} else {
		operand := c.expression(n.UnaryExpression)
		if operand.BitField() != nil {
			c.fail(token, "sizeof is applied to a bit-field")
		}
		t = operand.Type
		effects = []*tree.Expr{operand}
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
	case e.Op == tree.Member:
		return e.Field.Align
	case e.Op == tree.Name && e.Symbol.Align > 0:
		return e.Symbol.Align
	default:
		return e.Type.PreferredAlign()
	}
}

// sizeOf returns the size of t, which for void and a function is 1.
func (c *checker) sizeOf(t *ctypes.Type, token int) *tree.Expr {
	switch {
	case !t.IsComplete() && t.Kind != ctypes.Void && t.Kind != ctypes.Function:
		c.fail(token, "the size of the incomplete type "+spelled(t)+" is not known")
	case !t.HasVariableSize():
		return c.size(t.Size(), token)
	case t.Kind == ctypes.Union:
		return c.roundedUp(c.largestMember(t.Record, token), t.Record.Align)
	case t.Kind == ctypes.Struct:
		return c.roundedUp(c.endOfMembers(t.Record.Fields, token), t.Record.Align)
	}
	length := c.size(t.Len, token)
	if t.VariableLen > 0 {
		length = c.rvalue(nameOf(c.lengths[t.VariableLen-1], token))
	}
	return c.arithmetic(ir.OpMul, length, c.sizeOf(t.Elem, token), token)
}

func (c *checker) size(bytes int64, token int) *tree.Expr {
	return c.constant(bytes, c.Target.SizeT, token)
}

func (c *checker) plus(size *tree.Expr, bytes int64) *tree.Expr {
	return c.arithmetic(ir.OpAdd, size, c.size(bytes, size.Token), size.Token)
}

func (c *checker) roundedUp(size *tree.Expr, align int64) *tree.Expr {
	return c.arithmetic(ir.OpAnd, c.plus(size, align-1), c.size(-align, size.Token), size.Token)
}

func (c *checker) largestMember(record *ctypes.Record, token int) *tree.Expr {
	largest := c.size(record.Size, token)
	for _, field := range record.Fields {
		if field.Type.HasVariableSize() {
			size := c.sizeOf(field.Type, token)
			largest = c.choice(c.arithmetic(ir.OpGt, size, largest, token), size, largest, token)
		}
	}
	return largest
}

// endOfMembers returns the offset after the first members of a struct. gcc puts the bit-fields
// after one of variable length one upon the other.
func (c *checker) endOfMembers(fields []*ctypes.Field, token int) *tree.Expr {
	end := c.size(0, token)
	bits := int64(0)
	isVariable := false
	for _, field := range fields {
		switch {
		case field.IsBitField && !isVariable:
			end = c.size((c.Target.FirstBit(field, field.Placement)+field.Width+7)/8, token)
		case field.IsBitField && field.Width > 0:
			bits += field.Width
		case field.IsBitField:
			end = c.roundedUp(c.plus(end, (bits+7)/8), field.Type.Align())
			bits = 0
		default:
			end = c.roundedUp(c.plus(end, (bits+7)/8), field.Align)
			bits = 0
			if field.Type.IsComplete() {
				end = c.arithmetic(ir.OpAdd, end, c.sizeOf(field.Type, token), token)
			}
		}
		isVariable = isVariable || field.Type.HasVariableSize()
	}
	return c.plus(end, (bits+7)/8)
}

// hasVariableOffset reports whether a member comes after one of variable length.
func hasVariableOffset(record *ctypes.Record, field *ctypes.Field) bool {
	if !record.HasVariableSize || record.IsUnion {
		return false
	}
	for _, earlier := range record.Fields[:field.Index] {
		if earlier.Type.HasVariableSize() {
			return true
		}
	}
	return false
}

// atVariableOffset returns such a member, which has the type t, of the struct e.
func (c *checker) atVariableOffset(e *tree.Expr, field *ctypes.Field, t *ctypes.Type, token int) *tree.Expr {
	if field.IsBitField {
		c.unsupported(token, tree.OtherFeature, "a bit-field after a member of variable length")
	}
	start := c.convert(c.addressOf(e, token), c.Target.PointerTo(c.char))
	offset := c.roundedUp(c.endOfMembers(e.Type.Record.Fields[:field.Index], token), field.Align)
	t = t.Copy()
	t.Aligned = field.Align
	return c.dereference(c.convert(c.arithmetic(ir.OpAdd, start, offset, token), c.Target.PointerTo(t)), token)
}
