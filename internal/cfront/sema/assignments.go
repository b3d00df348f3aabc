package sema

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/ir"
)

func (c *checker) assignmentExpression(n *cc.AssignmentExpression) *Expr {
	target := c.expression(n.UnaryExpression)
	operand := c.value(n.AssignmentExpression)
	token := c.Index(&n.Token)
	c.requireModifiable(target)
	if n.Case == cc.AssignmentExpressionAssign {
		return c.assignment(target, operand, token)
	}
	return c.compoundAssignment(operatorNamed(strings.TrimSuffix(n.Token.SrcStr(), "=")), target, operand, token)
}

func (c *checker) requireModifiable(e *Expr) {
	switch t := e.Type; {
	case !e.isLvalue || t.Kind == ctypes.Function:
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

func (c *checker) assignment(target, operand *Expr, token int) *Expr {
	return node(Assign, c.valueType(target), token, target, c.assigned(operand, target.Type, "an assignment"))
}

// update returns an Update of target to what change makes of its old value and the operand's.
func (c *checker) update(target, operand *Expr, token int, change func(old, operand *Expr) *Expr) *Expr {
	t := c.valueType(target)
	fresh := change(bound(target, t), bound(operand, operand.Type))
	return node(Update, t, token, target, operand, c.assigned(fresh, target.Type, "an assignment"))
}

func (c *checker) compoundAssignment(op ir.Op, target, operand *Expr, token int) *Expr {
	e := c.update(target, operand, token, func(old, operand *Expr) *Expr { return c.arithmetic(op, old, operand, token) })
	e.Operator = op
	return e
}

// increment checks ++ and --, whichever the token is.
func (c *checker) increment(target *Expr, token int) *Expr {
	c.requireModifiable(target)
	step := int64(1)
	if c.Text(token) == "--" {
		step = -1
	}
	e := c.compoundAssignment(ir.OpAdd, target, c.constant(step, c.int, token), token)
	e.IsStep = true
	return e
}
