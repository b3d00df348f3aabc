package sema

import (
	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/syntax"
	"github.com/levcc/levcc/internal/cfront/tree"
)

func (c *checker) items(n *cc.BlockItemList) []*tree.Stmt {
	var list []*tree.Stmt
	for ; n != nil; n = n.BlockItemList {
		switch item := n.BlockItem; item.Case {
		case cc.BlockItemDecl:
			list = append(list, c.declaration(item.Declaration)...)
		case cc.BlockItemStmt:
			list = append(list, c.statement(item.Statement))
		case cc.BlockItemLabel:
			c.declareLabels(item.LabelDeclaration)
		default:
			c.unsupported(c.Start(item), tree.OtherFeature, "a nested function")
		}
	}
	return list
}

// inScope returns the statements of a block as one.
func (c *checker) inScope(token int, check func() []*tree.Stmt) *tree.Stmt {
	within := c.function.within
	c.openScope()
	list := check()
	c.closeScope()
	c.function.within = within
	return &tree.Stmt{Kind: tree.Scope, Token: token, List: list}
}

// statement checks n, which is nil after a label that comes before a declaration.
func (c *checker) statement(n *cc.Statement) *tree.Stmt {
	switch {
	case n == nil:
		return &tree.Stmt{Kind: tree.Sequence}
	case n.Case == cc.StatementLabeled:
		return c.labeled(n.LabeledStatement)
	case n.Case == cc.StatementCompound:
		return c.inScope(c.Index(&n.CompoundStatement.Token2), func() []*tree.Stmt { return c.items(n.CompoundStatement.BlockItemList) })
	case n.Case == cc.StatementExpr:
		return c.expressionStatement(n.ExpressionStatement.ExpressionList)
	case n.Case == cc.StatementSelection:
		return c.inScope(c.Start(n), func() []*tree.Stmt { return []*tree.Stmt{c.selection(n.SelectionStatement)} })
	case n.Case == cc.StatementIteration:
		return c.inScope(c.Start(n), func() []*tree.Stmt { return c.iteration(n.IterationStatement) })
	case n.Case == cc.StatementJump:
		return c.jump(n.JumpStatement)
	}
	return c.assembly(n.AsmStatement.Asm)
}

func (c *checker) expressionStatement(n cc.ExpressionNode) *tree.Stmt {
	if syntax.Absent(n) {
		return &tree.Stmt{Kind: tree.Sequence}
	}
	e := c.value(n)
	return &tree.Stmt{Kind: tree.Evaluate, Token: e.Token, X: e}
}

func (c *checker) selection(n *cc.SelectionStatement) *tree.Stmt {
	if n.Case == cc.SelectionStatementSwitch {
		return c.switchStatement(n)
	}
	statement := &tree.Stmt{Kind: tree.If, Token: c.Index(&n.Token), X: c.condition(n.ExpressionList)}
	statement.Body = c.arm(n.Statement)
	statement.Else = c.arm(n.Statement2)
	return statement
}

// arm checks one of an if statement, which is a block even without braces.
func (c *checker) arm(n *cc.Statement) *tree.Stmt {
	c.openScope()
	defer c.closeScope()
	return c.statement(n)
}

func (c *checker) iteration(n *cc.IterationStatement) []*tree.Stmt {
	loop := &tree.Stmt{Kind: tree.While, Token: c.Index(&n.Token)}
	var start []*tree.Stmt
	var step cc.ExpressionNode
	test := n.ExpressionList
	switch n.Case {
	case cc.IterationStatementDo:
		loop.Kind = tree.Do
	case cc.IterationStatementFor:
		start = []*tree.Stmt{c.expressionStatement(n.ExpressionList)}
		test = n.ExpressionList2
		step = n.ExpressionList3
	case cc.IterationStatementForDecl:
		start = c.declaration(n.Declaration)
		c.requireAutomatic(start)
		step = n.ExpressionList2
	}
	if !syntax.Absent(test) {
		loop.X = c.condition(test)
	}
	if !syntax.Absent(step) {
		loop.Step = c.value(step)
	}
	outer := c.function.jumpTargets
	c.function.inLoop = true
	loop.Body = c.statement(n.Statement)
	c.function.jumpTargets = outer
	return append(start, loop)
}

func (c *checker) requireAutomatic(declarations []*tree.Stmt) {
	for _, s := range declarations {
		if s.Kind == tree.Declare && s.Symbol.IsStatic {
			c.fail(s.Token, "a for loop cannot declare the static variable "+quoted(s.Symbol.Name))
		}
	}
}

func (c *checker) jump(n *cc.JumpStatement) *tree.Stmt {
	token := c.Index(&n.Token)
	switch n.Case {
	case cc.JumpStatementGoto:
		label := c.labelNamed(c.Index(&n.Token2))
		c.function.gotos = append(c.function.gotos, pendingGoto{token, label, c.function.within})
		return &tree.Stmt{Kind: tree.Goto, Token: token, Label: label}
	case cc.JumpStatementGotoExpr:
		statement := &tree.Stmt{Kind: tree.ComputedGoto, Token: token, X: c.assigned(c.value(n.ExpressionList), c.Target.PointerTo(c.void), "a computed goto")}
		c.function.computedGotos = append(c.function.computedGotos, computedGoto{statement, c.function.within})
		return statement
	case cc.JumpStatementContinue:
		if !c.function.inLoop {
			c.fail(token, "continue is not within a loop")
		}
		return &tree.Stmt{Kind: tree.Continue, Token: token}
	case cc.JumpStatementBreak:
		if !c.function.inLoop && c.function.inSwitch == nil {
			c.fail(token, "break is not within a loop or a switch")
		}
		return &tree.Stmt{Kind: tree.Break, Token: token}
	}
	statement := &tree.Stmt{Kind: tree.Return, Token: token}
	result := c.function.Type.Elem
	switch {
	case syntax.Absent(n.ExpressionList):
	case result.Kind == ctypes.Void:
		statement.X = c.convert(c.value(n.ExpressionList), c.void)
	default:
		statement.X = c.assigned(c.value(n.ExpressionList), result, "the result of "+quoted(c.function.name))
	}
	return statement
}

// statementExpression checks gcc's ({ ... }).
func (c *checker) statementExpression(n *cc.CompoundStatement) *tree.Expr {
	token := c.Index(&n.Token)
	if c.function == nil {
		c.fail(token, "a statement expression is allowed only within a function")
	}
	e := node(tree.Block, c.void, token)
	e.Body = c.inScope(token, func() []*tree.Stmt {
		c.addBarrier("a statement expression")
		return c.items(n.BlockItemList)
	})
	list := e.Body.List
	for len(list) > 0 && list[len(list)-1].Kind == tree.Sequence && len(list[len(list)-1].List) == 0 {
		list = list[:len(list)-1]
	}
	if len(list) == 0 {
		return e
	}
	last := list[len(list)-1]
	for last.Kind == tree.Labeled {
		last = last.Body
	}
	if last.Kind == tree.Evaluate && endsInStatement(n) {
		e.X = last.X
		e.Type = e.X.Type
		*last = tree.Stmt{Kind: tree.Sequence}
	}
	return e
}

func endsInStatement(n *cc.CompoundStatement) bool {
	last := n.BlockItemList
	for last.BlockItemList != nil {
		last = last.BlockItemList
	}
	return last.BlockItem.Case == cc.BlockItemStmt
}
