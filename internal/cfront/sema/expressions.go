package sema

import (
	"slices"
	"strconv"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/syntax"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// expression checks n, and leaves an lvalue unread.
func (c *checker) expression(n cc.ExpressionNode) *tree.Expr {
	switch x := syntax.Bare(n).(type) {
	case *cc.PrimaryExpression:
		return c.primary(x)
	case *cc.PostfixExpression:
		return c.postfix(x)
	case *cc.UnaryExpression:
		return c.unary(x)
	case *cc.CastExpression:
		t, effects := c.typeNameWithEffects(x.TypeName)
		return after(effects, c.cast(c.value(x.CastExpression), t, c.Index(&x.Token)))
	case *cc.ConditionalExpression:
		return c.conditional(x)
	case *cc.AssignmentExpression:
		return c.assignmentExpression(x)
	case *cc.ExpressionList:
		first := c.value(x.AssignmentExpression)
		second := c.value(x.ExpressionList)
		return node(tree.Comma, second.Type, second.Token, first, second)
	default:
		left, right, operator := syntax.Infix(x)
		first := c.value(left)
		return c.binary(operator.SrcStr(), first, c.value(right), c.Index(operator))
	}
}

// value checks an operand whose value is used.
func (c *checker) value(n cc.ExpressionNode) *tree.Expr { return c.rvalue(c.expression(n)) }

func (c *checker) condition(n cc.ExpressionNode) *tree.Expr { return c.tested(c.value(n)) }

func (c *checker) tested(e *tree.Expr) *tree.Expr {
	if !e.Type.IsScalar() {
		c.fail(e.Token, "a condition needs a number or a pointer, not "+spelled(e.Type))
	}
	return e
}

func (c *checker) primary(n *cc.PrimaryExpression) *tree.Expr {
	switch n.Case {
	case cc.PrimaryExpressionStmt:
		return c.statementExpression(n.CompoundStatement)
	case cc.PrimaryExpressionGeneric:
		return c.genericSelection(n.GenericSelection)
	}
	token := c.Index(&n.Token)
	switch {
	case c.IsString(token):
		return c.stringLiteral(token)
	case c.IsCharacter(token):
		return c.character(token)
	case n.Case == cc.PrimaryExpressionIdent:
		return c.identifier(token)
	}
	return c.number(n.Token.SrcStr(), token)
}

func (c *checker) identifier(token int) *tree.Expr {
	name := c.Text(token)
	meaning := c.scope.lookUp(name)
	switch {
	case meaning.symbol != nil:
		return nameOf(meaning.symbol, token)
	case meaning.enumerator != nil:
		return constantOf(&tree.Value{Int: meaning.enumerator.Value}, meaning.enumerator.Type, token)
	case name == "__func__":
		return c.functionName(token)
	case strings.HasPrefix(name, "__has_attribute_"):
		// That macro yields a name for an attribute that levcc lacks.
		return c.constant(0, c.int, token)
	}
	c.fail(token, "undefined: "+name)
	return nil
}

func (c *checker) functionName(token int) *tree.Expr {
	name := ""
	if c.function != nil {
		name = c.function.name
	}
	e := lvalue(tree.String, ctypes.ArrayOf(c.char.Qualified(ctypes.Const), int64(len(name)+1)), token)
	e.Bytes = name + "\x00"
	e.Text = strconv.Quote(name)
	return e
}

func (c *checker) genericSelection(n *cc.GenericSelection) *tree.Expr {
	controlling := c.valueType(c.expression(n.AssignmentExpression))
	var chosen, fallback *tree.Expr
	var seen []*ctypes.Type
	for l := n.GenericAssociationList; l != nil; l = l.GenericAssociationList {
		association := l.GenericAssociation
		if association.Case == cc.GenericAssociationDefault {
			if fallback != nil {
				c.fail(c.Index(&association.Token), "_Generic has two defaults")
			}
			fallback = c.expression(association.AssignmentExpression)
			continue
		}
		t, _ := c.typeNameWithEffects(association.TypeName)
		e := c.expression(association.AssignmentExpression)
		if slices.ContainsFunc(seen, func(other *ctypes.Type) bool { return ctypes.Compatible(t, other) }) {
			c.fail(e.Token, "_Generic has two associations for "+spelled(t))
		}
		seen = append(seen, t)
		if ctypes.Compatible(t, controlling) {
			chosen = e
		}
	}
	switch {
	case chosen != nil:
		return chosen
	case fallback == nil:
		c.fail(c.Index(&n.Token), "_Generic has no association for "+spelled(controlling))
	}
	return fallback
}

func (c *checker) postfix(n *cc.PostfixExpression) *tree.Expr {
	switch n.Case {
	case cc.PostfixExpressionCall:
		return c.call(n)
	case cc.PostfixExpressionComplit:
		return c.compoundLiteral(n)
	}
	operand := c.expression(n.PostfixExpression)
	token := c.Index(&n.Token)
	switch n.Case {
	case cc.PostfixExpressionIndex:
		return c.subscript(c.rvalue(operand), c.value(n.ExpressionList), token)
	case cc.PostfixExpressionSelect:
		return c.selectMember(operand, c.Index(&n.Token2))
	case cc.PostfixExpressionPSelect:
		return c.selectMember(c.dereference(c.rvalue(operand), token), c.Index(&n.Token2))
	}
	e := c.increment(operand, token)
	e.YieldsOld = true
	return e
}

func (c *checker) subscript(pointer, index *tree.Expr, token int) *tree.Expr {
	if index.Type.Kind == ctypes.Pointer {
		pointer, index = index, pointer
	}
	if pointer.Type.Kind != ctypes.Pointer || pointer.Type.Elem.Kind == ctypes.Function {
		c.fail(token, "a subscript needs an array or a pointer, not "+spelled(pointer.Type))
	}
	if !index.Type.IsInteger() {
		c.fail(token, "a subscript must be an integer, not "+spelled(index.Type))
	}
	return lvalue(tree.Index, pointer.Type.Elem, token, pointer, index, c.sizeOf(pointer.Type.Elem, token))
}

func (c *checker) dereference(pointer *tree.Expr, token int) *tree.Expr {
	if pointer.Type.Kind != ctypes.Pointer {
		c.fail(token, quoted(c.Text(token))+" needs a pointer, not "+spelled(pointer.Type))
	}
	return lvalue(tree.Deref, pointer.Type.Elem, token, pointer)
}

func (c *checker) selectMember(e *tree.Expr, token int) *tree.Expr {
	name := c.Text(token)
	switch {
	case !e.Type.IsRecord():
		c.fail(token, "the member "+quoted(name)+" is asked of "+spelled(e.Type)+", which is no struct or union")
	case !e.Type.IsComplete():
		c.fail(token, "the member "+quoted(name)+" is asked of the incomplete type "+spelled(e.Type))
	}
	path := e.Type.Record.Find(name)
	if path == nil {
		c.fail(token, spelled(e.Type)+" has no member named "+quoted(name))
	}
	for _, field := range path {
		e = c.memberOf(e, field, token)
	}
	return e
}

func (c *checker) memberOf(e *tree.Expr, field *ctypes.Field, token int) *tree.Expr {
	c.noteMember(e.Type.Record, field, token)
	t := field.Type.Qualified(e.Type.Qualifiers & (ctypes.Const | ctypes.Volatile))
	if hasVariableOffset(e.Type.Record, field) {
		return c.atVariableOffset(e, field, t, token)
	}
	member := node(tree.Member, t, token, e)
	member.Field = field
	member.IsLvalue = e.IsLvalue
	return member
}

func (c *checker) compoundLiteral(n *cc.PostfixExpression) *tree.Expr {
	t, effects := c.typeNameWithEffects(n.TypeName)
	token := c.Index(&n.Token)
	symbol := &tree.Symbol{Type: t, Token: token, IsStatic: c.function == nil && !c.scope.isPrototype}
	c.beginInitializer(symbol, func(root *tree.Initializer) { c.bracedInitializer(root, n.InitializerList, symbol.IsStatic) })
	e := lvalue(tree.Literal, symbol.Type, token)
	e.Symbol = symbol
	if len(effects) == 0 {
		return e
	}
	return c.dereference(after(effects, c.addressOf(e, token)), token)
}

// node returns an expression with up to three operands.
func node(op tree.Op, t *ctypes.Type, token int, operands ...*tree.Expr) *tree.Expr {
	e := &tree.Expr{Op: op, Type: t, Token: token}
	e.HasEffects = op == tree.Assign || op == tree.Update || op == tree.Call || op == tree.Builtin || op == tree.VaArg || op == tree.Block || op == tree.Literal
	slots := [...]**tree.Expr{&e.X, &e.Y, &e.Z}
	for i, operand := range operands {
		*slots[i] = operand
		e.HasEffects = e.HasEffects || operand != nil && operand.HasEffects
	}
	return e
}

func lvalue(op tree.Op, t *ctypes.Type, token int, operands ...*tree.Expr) *tree.Expr {
	e := node(op, t, token, operands...)
	e.IsLvalue = true
	return e
}

func nameOf(symbol *tree.Symbol, token int) *tree.Expr {
	e := lvalue(tree.Name, symbol.Type, token)
	e.Symbol = symbol
	return e
}

// bound returns what stands for the value of e, which has that type.
func bound(e *tree.Expr, t *ctypes.Type) *tree.Expr {
	return &tree.Expr{Op: tree.Bound, Type: t, Token: e.Token, X: e}
}

// after returns value, with the effects before it.
func after(effects []*tree.Expr, value *tree.Expr) *tree.Expr {
	for i := len(effects) - 1; i >= 0; i-- {
		if effects[i].HasEffects {
			value = node(tree.Comma, value.Type, value.Token, effects[i], value)
		}
	}
	return value
}

func builtin(kind tree.BuiltinKind, t *ctypes.Type, token int, args ...*tree.Expr) *tree.Expr {
	e := node(tree.Builtin, t, token)
	e.Builtin = kind
	e.Args = args
	return e
}
