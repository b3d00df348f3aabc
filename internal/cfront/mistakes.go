package cfront

// This file reports the two places where the Go would rest on a mistake of ccgo or its parser.

import (
	"fmt"
	"slices"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// takesOldStyleFloat reports whether callers pass a double where fd, and ccgo's signature, have a float.
func takesOldStyleFloat(fd *cc.FunctionDefinition, sig *ir.Signature) bool {
	return fd.DeclarationList != nil && slices.ContainsFunc(sig.Params, func(t *ir.Type) bool { return t.Kind == ir.F32 })
}

// checkOldStyleAddresses refuses a pointer to such a function. Only a direct call can convert the argument.
func (l *linker) checkOldStyleAddresses() error {
	if len(l.oldStyle) == 0 {
		return nil
	}
	for _, f := range l.program.Bodies() {
		for o := range f.TakenFunctions() {
			if o = o.Canonical(); slices.Contains(l.oldStyle, o) {
				return fmt.Errorf("%s: %s is called through a pointer, and has a float parameter in the old style; define it with a prototype", o.Pos, o.Name)
			}
		}
	}
	return nil
}

// typesCompatible is what the parser makes of __builtin_types_compatible_p.
const typesCompatible = "__ccgo__types_compatible_p"

// warnOfQualifiers reports the comparisons of types that hold only because the parser passes over qualifiers.
func (u *unit) warnOfQualifiers() {
	warn := u.linker.options.Warn
	if warn == nil || !slices.ContainsFunc(u.ast.Scope.Nodes[typesCompatible], func(n cc.Node) bool {
		d, ok := n.(*cc.Declarator)
		return ok && d.ReadCount() > 0
	}) {
		return
	}
	for call := range nodesIn[*cc.PostfixExpression](u.ast.TranslationUnit) {
		if call.Case != cc.PostfixExpressionCall || declaratorOf(unwrap(call.PostfixExpression)) == nil ||
			declaratorOf(unwrap(call.PostfixExpression)).Name() != typesCompatible || integerValue(call.Value()) == 0 {
			continue
		}
		if types := arguments(call); types[0].Type().Kind() == cc.Ptr && isQualified(types[0]) != isQualified(types[1]) {
			warn(position(call), "__builtin_types_compatible_p gives 1 here: ccgo ignores what qualifies the target of a pointer")
		}
	}
}

func isQualified(literal cc.ExpressionNode) bool {
	for t := derivedFrom(literal.Type()); t != nil; t = derivedFrom(t) {
		if a := t.Attributes(); a != nil && (a.IsConst() || a.IsVolatile()) {
			return true
		}
	}
	return hasToken(literal, "const") || hasToken(literal, "volatile")
}
