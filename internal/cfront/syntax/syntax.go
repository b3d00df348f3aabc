package sema

import "modernc.org/cc/v4"

// bare strips parentheses, and other nodes that stand for their only operand.
func bare(n cc.ExpressionNode) cc.ExpressionNode {
	for {
		switch x := n.(type) {
		case *cc.PrimaryExpression:
			if x.Case != cc.PrimaryExpressionExpr {
				return n
			}
			n = x.ExpressionList
		case *cc.ExpressionList:
			if x.ExpressionList != nil {
				return n
			}
			n = x.AssignmentExpression
		case *cc.ConstantExpression:
			n = x.ConditionalExpression
		default:
			return n
		}
	}
}

// absent reports whether an optional expression was left out.
func absent(n cc.ExpressionNode) bool {
	list, isList := n.(*cc.ExpressionList)
	return n == nil || isList && list == nil
}

// identifierOf returns the name that n is, or "".
func identifierOf(n cc.ExpressionNode) string {
	x, ok := bare(n).(*cc.PrimaryExpression)
	if !ok || x.Case != cc.PrimaryExpressionIdent {
		return ""
	}
	return x.Token.SrcStr()
}

func arguments(call *cc.PostfixExpression) []cc.ExpressionNode {
	var list []cc.ExpressionNode
	for l := call.ArgumentExpressionList; l != nil; l = l.ArgumentExpressionList {
		list = append(list, l.AssignmentExpression)
	}
	return list
}

// infix returns the operands and the operator of a binary expression.
func infix(n cc.ExpressionNode) (left, right cc.ExpressionNode, operator *cc.Token) {
	switch x := n.(type) {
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
	case *cc.LogicalAndExpression:
		return x.LogicalAndExpression, x.InclusiveOrExpression, &x.Token
	case *cc.LogicalOrExpression:
		return x.LogicalOrExpression, x.LogicalAndExpression, &x.Token
	}
	panic("an expression is missing")
}
