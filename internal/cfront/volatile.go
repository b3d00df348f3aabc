package cfront

// cc/v4 keeps volatile on a declared object, and on what a declared pointer points to. It
// loses the qualifier in a cast and deeper in a declarator. This file finds it in the
// syntax there, and errs towards yes.

import (
	"slices"

	"modernc.org/cc/v4"
)

// anyDepth is more pointers than a type is expected to have.
const anyDepth = 8

// volatileDepth returns how many pointers can be followed from e to what may be volatile
// although its type does not say so.
func volatileDepth(e cc.ExpressionNode) int {
	if absent(e) {
		return 0
	}
	some := func(list ...cc.ExpressionNode) (depth int) {
		for _, operand := range list {
			if !absent(operand) && isPointer(operand.Type()) {
				depth = max(depth, volatileDepth(operand))
			}
		}
		return depth
	}
	// An element that is an array is not a pointer followed.
	followed := func(depth int) int {
		if e.Type().Undecay().Kind() == cc.Array {
			return depth
		}
		return max(0, depth-1)
	}
	switch x := unwrap(e).(type) {
	case *cc.PrimaryExpression:
		return declaredDepth(declaratorOf(x))
	case *cc.CastExpression:
		return castDepth(x.TypeName)
	case *cc.PostfixExpression:
		switch x.Case {
		case cc.PostfixExpressionSelect, cc.PostfixExpressionPSelect:
			return declaredDepth(x.Field().Declarator())
		case cc.PostfixExpressionIndex:
			return followed(some(x.PostfixExpression, x.ExpressionList))
		}
		return some(x.PostfixExpression)
	case *cc.UnaryExpression:
		if x.Case == cc.UnaryExpressionDeref {
			return followed(some(x.CastExpression))
		}
		return some(x.UnaryExpression, x.CastExpression)
	case *cc.AdditiveExpression:
		return some(x.AdditiveExpression, x.MultiplicativeExpression)
	case *cc.AssignmentExpression:
		return some(x.UnaryExpression)
	case *cc.ConditionalExpression:
		return some(x.ExpressionList, x.ConditionalExpression)
	case *cc.ExpressionList:
		return some(x.ExpressionList)
	}
	return 0
}

func castDepth(n *cc.TypeName) int {
	qualifies := func(q *cc.TypeQualifier) bool { return q != nil && q.Case == cc.TypeQualifierVolatile }
	depth, found := 0, false
	for l := n.SpecifierQualifierList; l != nil; l = l.SpecifierQualifierList {
		found = found || qualifies(l.TypeQualifier)
	}
	for d := n.AbstractDeclarator; d != nil; {
		for p := d.Pointer; p != nil; p = p.Pointer {
			depth, found = depth+1, found || hasVolatile(p)
		}
		direct := d.DirectAbstractDeclarator
		for d = nil; direct != nil && d == nil; direct = direct.DirectAbstractDeclarator {
			d = direct.AbstractDeclarator
		}
	}
	if !found {
		return 0
	}
	return max(depth, 1)
}

func hasVolatile(p *cc.Pointer) bool { return hasQualifier(p, cc.TypeQualifierVolatile) }

func hasQualifier(p *cc.Pointer, qualifier cc.TypeQualifierCase) bool {
	for l := p.TypeQualifiers; l != nil; l = l.TypeQualifiers {
		if l.TypeQualifier != nil && l.TypeQualifier.Case == qualifier {
			return true
		}
	}
	return false
}

// starsOf returns the pointers of a declarator, the one nearest to the name last.
func starsOf(d *cc.Declarator) (stars []*cc.Pointer) {
	for d != nil {
		for p := d.Pointer; p != nil; p = p.Pointer {
			stars = append(stars, p)
		}
		direct := d.DirectDeclarator
		for d = nil; direct != nil && d == nil; direct = direct.DirectDeclarator {
			d = direct.Declarator
		}
	}
	return stars
}

// declaresVolatile reports whether the object that d declares, or its elements, are volatile.
func declaresVolatile(d *cc.Declarator) bool {
	stars := starsOf(d)
	return d != nil && len(stars) > 0 && hasVolatile(stars[len(stars)-1])
}

// declaresConst is the same for const, but errs towards no.
func declaresConst(d *cc.Declarator) bool {
	if stars := starsOf(d); len(stars) > 0 {
		return hasQualifier(stars[len(stars)-1], cc.TypeQualifierConst)
	}
	return d.IsConst() && !d.IsVolatile()
}

func declaredDepth(d *cc.Declarator) int {
	stars := starsOf(d)
	if len(stars) == 0 {
		if d != nil && d.Type().Typedef() != nil && d.Type().Typedef() != d {
			return declaredDepth(d.Type().Typedef())
		}
		return 0
	}
	// cc/v4 is right about one star, unless both sides of it are qualified.
	if t, ok := d.Type().(*cc.PointerType); ok && len(stars) == 1 && d.Pointer != nil {
		if d.IsVolatile() && !isVolatile(t) {
			return 1
		}
		return 0
	}
	qualified := slices.ContainsFunc(stars[:len(stars)-1], hasVolatile) || d.IsVolatile() && !declaresVolatile(d)
	for t := derivedFrom(d.Type()); t != nil; t = derivedFrom(t) {
		qualified = qualified || isVolatile(t)
	}
	if qualified {
		return anyDepth
	}
	return 0
}

// derivedFrom returns the type that t points to, holds or returns, or nil.
func derivedFrom(t cc.Type) cc.Type {
	switch x := t.(type) {
	case *cc.PointerType:
		return x.Elem()
	case *cc.ArrayType:
		return x.Elem()
	case *cc.FunctionType:
		return x.Result()
	}
	return nil
}
