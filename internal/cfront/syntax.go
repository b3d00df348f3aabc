package cfront

import (
	"iter"
	"reflect"
	"slices"

	"modernc.org/cc/v4"
)

// walk calls visit for n and, while visit returns true, for the nodes and
// tokens below it. cc has no visitor of its own.
func walk(n cc.Node, visit func(cc.Node) bool) {
	stack := []cc.Node{n}
	tokenType := reflect.TypeFor[cc.Token]()
	for len(stack) > 0 {
		n := stack[len(stack)-1]
		stack = stack[:len(stack)-1]
		node := reflect.ValueOf(n)
		if n == nil || node.IsNil() || !visit(n) {
			continue
		}
		node = node.Elem()
		for i := range node.NumField() {
			switch field := node.Field(i); field.Kind() {
			case reflect.Struct:
				if field.Type() != tokenType || !field.CanInterface() {
					continue
				}
				if t, _ := reflect.TypeAssert[*cc.Token](field.Addr()); t.Seq() != 0 {
					visit(t)
				}
			case reflect.Pointer, reflect.Interface:
				if field.IsNil() || !field.CanInterface() {
					continue
				}
				if child, ok := field.Interface().(cc.Node); ok {
					stack = append(stack, child)
				}
			}
		}
	}
}

// tokensOf returns the tokens of the nodes in source order.
func tokensOf(nodes ...cc.Node) []*cc.Token {
	var tokens []*cc.Token
	for _, n := range nodes {
		walk(n, func(n cc.Node) bool {
			if t, ok := n.(*cc.Token); ok {
				tokens = append(tokens, t)
			}
			return true
		})
	}
	slices.SortFunc(tokens, func(a, b *cc.Token) int { return a.Seq() - b.Seq() })
	return slices.CompactFunc(tokens, func(a, b *cc.Token) bool { return a.Seq() == b.Seq() })
}

// unwrap strips parentheses, generic selections and other nodes that stand
// for their only operand.
func unwrap(e cc.ExpressionNode) cc.ExpressionNode {
	for {
		switch x := e.(type) {
		case *cc.PrimaryExpression:
			switch x.Case {
			case cc.PrimaryExpressionExpr:
				e = x.ExpressionList
			case cc.PrimaryExpressionGeneric:
				e = x.GenericSelection.Associated().AssignmentExpression
			default:
				return e
			}
		case *cc.ExpressionList:
			if x.ExpressionList != nil {
				return e
			}
			e = x.AssignmentExpression
		case *cc.ConstantExpression:
			e = x.ConditionalExpression
		default:
			return e
		}
	}
}

// absent reports whether an optional expression was left out.
func absent(e cc.ExpressionNode) bool {
	list, isList := e.(*cc.ExpressionList)
	return e == nil || isList && list == nil
}

// declaratorOf returns the declaration that an identifier names, or nil.
func declaratorOf(n cc.Node) *cc.Declarator {
	if x, ok := n.(*cc.PrimaryExpression); ok && x.Case == cc.PrimaryExpressionIdent {
		d, _ := x.ResolvedTo().(*cc.Declarator)
		return d
	}
	return nil
}

func arguments(call *cc.PostfixExpression) []cc.ExpressionNode {
	var list []cc.ExpressionNode
	for l := call.ArgumentExpressionList; l != nil; l = l.ArgumentExpressionList {
		list = append(list, l.AssignmentExpression)
	}
	return list
}

// infix returns the operands and operator of a binary expression other than
// && and ||.
func infix(e cc.ExpressionNode) (left, right cc.ExpressionNode, operator *cc.Token) {
	switch x := e.(type) {
	case *cc.AdditiveExpression:
		return x.AdditiveExpression, x.MultiplicativeExpression, &x.Token
	case *cc.MultiplicativeExpression:
		return x.MultiplicativeExpression, x.CastExpression, &x.Token
	case *cc.ShiftExpression:
		return x.ShiftExpression, x.AdditiveExpression, &x.Token
	case *cc.RelationalExpression:
		return x.RelationalExpression, x.ShiftExpression, &x.Token
	case *cc.EqualityExpression:
		return x.EqualityExpression, x.RelationalExpression, &x.Token
	case *cc.AndExpression:
		return x.AndExpression, x.EqualityExpression, &x.Token
	case *cc.ExclusiveOrExpression:
		return x.ExclusiveOrExpression, x.AndExpression, &x.Token
	case *cc.InclusiveOrExpression:
		return x.InclusiveOrExpression, x.ExclusiveOrExpression, &x.Token
	}
	return nil, nil, nil
}

// hasEffects reports whether e calls or assigns.
func (b *body) hasEffects(e cc.ExpressionNode) bool {
	if absent(e) {
		return false
	}
	known, ok := b.effects[e]
	if !ok {
		known = b.findEffects(unwrap(e))
		b.effects[e] = known
	}
	return known
}

func (b *body) findEffects(e cc.ExpressionNode) bool {
	some := func(list ...cc.ExpressionNode) bool { return slices.ContainsFunc(list, b.hasEffects) }
	switch x := e.(type) {
	case *cc.PrimaryExpression:
		return x.Case == cc.PrimaryExpressionStmt
	case *cc.PostfixExpression:
		switch x.Case {
		case cc.PostfixExpressionIndex, cc.PostfixExpressionSelect, cc.PostfixExpressionPSelect:
			return some(x.PostfixExpression, x.ExpressionList)
		}
		return true
	case *cc.UnaryExpression:
		return x.Case == cc.UnaryExpressionInc || x.Case == cc.UnaryExpressionDec || some(x.CastExpression)
	case *cc.CastExpression:
		return some(x.CastExpression)
	case *cc.ConditionalExpression:
		return some(x.LogicalOrExpression, x.ExpressionList, x.ConditionalExpression)
	case *cc.LogicalAndExpression:
		return some(x.LogicalAndExpression, x.InclusiveOrExpression)
	case *cc.LogicalOrExpression:
		return some(x.LogicalOrExpression, x.LogicalAndExpression)
	case *cc.ExpressionList:
		return some(x.AssignmentExpression, x.ExpressionList)
	}
	left, right, operator := infix(e)
	return operator == nil || some(left, right)
}

func hasToken(n cc.Node, text string) bool {
	for t := range nodesIn[*cc.Token](n) {
		if t.SrcStr() == text {
			return true
		}
	}
	return false
}

// nodesIn yields the nodes of one type in and below root, in no special order.
func nodesIn[N cc.Node](root cc.Node) iter.Seq[N] {
	return func(yield func(N) bool) {
		more := true
		walk(root, func(n cc.Node) bool {
			if found, ok := n.(N); ok && more {
				more = yield(found)
			}
			return more
		})
	}
}
