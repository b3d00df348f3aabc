// Package syntax takes apart the expressions in cc/v4's syntax tree.
package syntax

import (
	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/source"
)

// Bare strips parentheses, and other nodes that stand for their only operand.
func Bare(n cc.ExpressionNode) cc.ExpressionNode {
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

// Absent reports whether an optional expression was left out.
func Absent(n cc.ExpressionNode) bool {
	list, isList := n.(*cc.ExpressionList)
	return n == nil || isList && list == nil
}

// Identifier returns the name that n is, or "".
func Identifier(n cc.ExpressionNode) string {
	x, ok := Bare(n).(*cc.PrimaryExpression)
	if !ok || x.Case != cc.PrimaryExpressionIdent {
		return ""
	}
	return x.Token.SrcStr()
}

// Arguments returns those of a call.
func Arguments(call *cc.PostfixExpression) []cc.ExpressionNode {
	var list []cc.ExpressionNode
	for l := call.ArgumentExpressionList; l != nil; l = l.ArgumentExpressionList {
		list = append(list, l.AssignmentExpression)
	}
	return list
}

// Infix returns the operands and the operator of a binary expression.
func Infix(n cc.ExpressionNode) (left, right cc.ExpressionNode, operator *cc.Token) {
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

// TypeOperand returns the type that package source has made an expression of, or nil.
func TypeOperand(n cc.ExpressionNode) *cc.TypeName {
	cast, ok := Bare(n).(*cc.CastExpression)
	if ok && Identifier(cast.CastExpression) == source.TypeOperand {
		return cast.TypeName
	}
	return nil
}

// VaListOperand returns the list if n is the expansion of va_arg.
func VaListOperand(n *cc.UnaryExpression) cc.ExpressionNode {
	cast, ok := n.CastExpression.(*cc.CastExpression)
	if !ok {
		return nil
	}
	call, ok := cast.CastExpression.(*cc.PostfixExpression)
	if !ok || call.Case != cc.PostfixExpressionCall || call.ArgumentExpressionList == nil || Identifier(call.PostfixExpression) != "__builtin_va_arg_impl" {
		return nil
	}
	return call.ArgumentExpressionList.AssignmentExpression
}
