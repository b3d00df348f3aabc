package sema

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/syntax"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

func operatorNamed(text string) ir.Op {
	op := ir.OpAdd
	for op.String() != text {
		op++
	}
	return op
}

// binary checks an infix operator on two values.
func (c *checker) binary(operator string, x, y *tree.Expr, token int) *tree.Expr {
	switch operator {
	case "&&":
		return node(tree.And, c.int, token, c.tested(x), c.tested(y))
	case "||":
		return node(tree.Or, c.int, token, c.tested(x), c.tested(y))
	}
	return c.arithmetic(operatorNamed(operator), x, y, token)
}

func binaryNode(op ir.Op, t *ctypes.Type, token int, x, y *tree.Expr) *tree.Expr {
	e := node(tree.Binary, t, token, x, y)
	e.Operator = op
	return e
}

// arithmetic checks an operator that evaluates both its operands.
func (c *checker) arithmetic(op ir.Op, x, y *tree.Expr, token int) *tree.Expr {
	var e *tree.Expr
	switch {
	case x.Type.Kind == ctypes.Pointer || y.Type.Kind == ctypes.Pointer:
		e = c.pointerArithmetic(op, x, y, token)
	case !takes(op, x.Type) || !takes(op, y.Type):
	case op == ir.OpShl || op == ir.OpShr:
		x = c.promoted(x)
		e = binaryNode(op, x.Type, token, x, c.promoted(y))
	default:
		common := c.Target.Common(x.Type, y.Type)
		e = binaryNode(op, common, token, c.inDomain(x, common), c.inDomain(y, common))
		if op.IsCompare() {
			e.Type = c.int
		}
		if common.Kind == ctypes.Complex {
			e = c.folded(e)
		}
	}
	if e == nil {
		c.fail(token, "invalid operands to binary "+op.String()+": "+spelled(x.Type)+" and "+spelled(y.Type))
	}
	return e
}

// inDomain converts an operand to the common type, but leaves a real number real.
func (c *checker) inDomain(e *tree.Expr, common *ctypes.Type) *tree.Expr {
	if e.Type.Kind != ctypes.Complex {
		return c.convert(e, common.Part())
	}
	return c.convert(e, common)
}

func takes(op ir.Op, t *ctypes.Type) bool {
	switch op {
	case ir.OpAdd, ir.OpSub, ir.OpMul, ir.OpDiv, ir.OpEq, ir.OpNe:
		return t.IsArithmetic()
	case ir.OpLt, ir.OpLe, ir.OpGt, ir.OpGe:
		return t.IsReal()
	}
	return t.IsInteger()
}

// pointerArithmetic returns nil for invalid operands.
func (c *checker) pointerArithmetic(op ir.Op, x, y *tree.Expr, token int) *tree.Expr {
	both := x.Type.Kind == y.Type.Kind
	switch {
	case !both && !x.Type.IsInteger() && !y.Type.IsInteger():
		return nil
	case op.IsCompare() && x.Type.Kind == ctypes.Pointer:
		return binaryNode(op, c.int, token, x, c.convert(y, x.Type))
	case op.IsCompare():
		return binaryNode(op, c.int, token, c.convert(x, y.Type), y)
	case op == ir.OpSub && both && ctypes.CompatibleUnqualified(x.Type.Elem, y.Type.Elem) && (x.Type.Elem.Size() > 0 || x.Type.Elem.HasVariableSize()):
		return node(tree.PointerDiff, c.Target.PtrDiffT, token, x, y, c.sizeOf(x.Type.Elem, token))
	case op == ir.OpAdd && x.Type.IsInteger():
		return c.pointerArithmetic(op, y, x, token)
	case op != ir.OpAdd && op != ir.OpSub || !y.Type.IsInteger():
		return nil
	}
	e := node(tree.PointerAdd, x.Type, token, x, y, c.sizeOf(x.Type.Elem, token))
	e.Operator = op
	return e
}

func (c *checker) conditional(n *cc.ConditionalExpression) *tree.Expr {
	test := c.condition(n.LogicalOrExpression)
	token := c.Index(&n.Token)
	if !syntax.Absent(n.ExpressionList) {
		then := c.value(n.ExpressionList)
		return c.choice(test, then, c.value(n.ConditionalExpression), token)
	}
	// gcc's x ?: y evaluates x once.
	held := bound(test, test.Type)
	choice := c.choice(held, held, c.value(n.ConditionalExpression), token)
	return node(tree.Let, choice.Type, token, test, choice)
}

func (c *checker) choice(test, x, y *tree.Expr, token int) *tree.Expr {
	t := c.choiceType(x, y)
	if t == nil {
		c.fail(token, "the arms of ?: do not match: "+spelled(x.Type)+" and "+spelled(y.Type))
	}
	return node(tree.Conditional, t, token, test, c.convert(x, t), c.convert(y, t))
}

// choiceType follows C11 6.5.15, and returns nil for arms that gcc refuses.
func (c *checker) choiceType(x, y *tree.Expr) *ctypes.Type {
	first, second := x.Type, y.Type
	switch {
	case first.IsArithmetic() && second.IsArithmetic():
		return c.Target.Common(first, second)
	case first.Kind == ctypes.Void || second.Kind == ctypes.Void:
		return c.void
	case first.IsRecord() && first.Record == second.Record:
		return first
	case first.Kind == ctypes.Pointer && (second.IsInteger() || c.isNullPointer(y)):
		return first
	case second.Kind == ctypes.Pointer && (first.IsInteger() || c.isNullPointer(x)):
		return second
	case first.Kind != ctypes.Pointer || second.Kind != ctypes.Pointer:
		return nil
	}
	qualifiers := (first.Elem.Innermost().Qualifiers | second.Elem.Innermost().Qualifiers) &^ ctypes.Atomic
	switch {
	case ctypes.CompatibleUnqualified(first.Elem, second.Elem):
		return c.Target.PointerTo(ctypes.Composite(first.Elem, second.Elem).Qualified(qualifiers))
	case first.Elem.Kind == ctypes.Void || second.Elem.Kind == ctypes.Void:
		return c.Target.PointerTo(c.void.Qualified(qualifiers))
	}
	return c.Target.PointerTo(c.void)
}

// isNullPointer reports whether e is an integer constant 0, perhaps cast to void *.
func (c *checker) isNullPointer(e *tree.Expr) bool {
	if e.Op == tree.Convert && e.Type.Kind == ctypes.Pointer && e.Type.Elem.Kind == ctypes.Void && e.Type.Elem.Qualifiers == 0 {
		e = e.X
	}
	if !e.Type.IsInteger() {
		return false
	}
	value := c.strictConstant(e)
	return value != nil && value.Int.Sign() == 0
}

func (c *checker) assignmentExpression(n *cc.AssignmentExpression) *tree.Expr {
	target := c.expression(n.UnaryExpression)
	operand := c.value(n.AssignmentExpression)
	token := c.Index(&n.Token)
	c.requireModifiable(target)
	if n.Case == cc.AssignmentExpressionAssign {
		return c.assignment(target, operand, token)
	}
	return c.compoundAssignment(operatorNamed(strings.TrimSuffix(n.Token.SrcStr(), "=")), target, operand, token)
}

func (c *checker) requireModifiable(e *tree.Expr) {
	switch t := e.Type; {
	case !e.IsLvalue || t.Kind == ctypes.Function:
		c.fail(e.Token, "only an lvalue can be assigned to")
	case t.Kind == ctypes.Array:
		c.fail(e.Token, "an array cannot be assigned to")
	case !t.IsComplete():
		c.fail(e.Token, "the incomplete type "+spelled(t)+" cannot be assigned to")
	case hasConst(t):
		c.fail(e.Token, "assignment to something read-only, of the type "+spelled(t))
	}
	c.requireAccessible(e)
}

func hasConst(t *ctypes.Type) bool {
	t = t.Innermost()
	return t.Is(ctypes.Const) || t.IsRecord() && slices.ContainsFunc(t.Record.Fields, func(f *ctypes.Field) bool { return hasConst(f.Type) })
}

func (c *checker) assignment(target, operand *tree.Expr, token int) *tree.Expr {
	return node(tree.Assign, c.valueType(target), token, target, c.assigned(operand, target.Type, "an assignment"))
}

// update returns an Update of target to what change makes of its old value and the operand's.
func (c *checker) update(target, operand *tree.Expr, token int, change func(old, operand *tree.Expr) *tree.Expr) *tree.Expr {
	t := c.valueType(target)
	fresh := change(bound(target, t), bound(operand, operand.Type))
	return node(tree.Update, t, token, target, operand, c.assigned(fresh, target.Type, "an assignment"))
}

func (c *checker) compoundAssignment(op ir.Op, target, operand *tree.Expr, token int) *tree.Expr {
	e := c.update(target, operand, token, func(old, operand *tree.Expr) *tree.Expr { return c.arithmetic(op, old, operand, token) })
	e.Operator = op
	return e
}

// increment checks ++ and --, whichever the token is.
func (c *checker) increment(target *tree.Expr, token int) *tree.Expr {
	c.requireModifiable(target)
	step := int64(1)
	if c.Text(token) == "--" {
		step = -1
	}
	e := c.compoundAssignment(ir.OpAdd, target, c.constant(step, c.int, token), token)
	e.IsStep = true
	return e
}
