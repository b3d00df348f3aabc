package cfront

// This file is for what ccgo passes over in silence: attributes that run code, and
// thread-local storage.

import (
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

func declaresAttribute(d *cc.Declarator, name string) bool {
	attributes := d.Type().Attributes()
	return attributes != nil && (attributes.IsAttrSet(name) || attributes.IsAttrSet("__"+name+"__"))
}

// cleanupOf returns the function that the attribute cleanup names for d, or nil.
func cleanupOf(n *cc.Declaration, d *cc.Declarator) (function cc.ExpressionNode) {
	if !declaresAttribute(d, "cleanup") {
		return nil
	}
	places := []cc.Node{n.DeclarationSpecifiers, d}
	for l := n.InitDeclaratorList; l != nil; l = l.InitDeclaratorList {
		if l.InitDeclarator.Declarator == d {
			places = append(places, l.InitDeclarator.AttributeSpecifierList)
		}
	}
	for _, within := range places {
		for value := range nodesIn[*cc.AttributeValue](within) {
			if strings.Trim(value.Token.SrcStr(), "_") == "cleanup" && value.ArgumentExpressionList != nil {
				function = value.ArgumentExpressionList.AssignmentExpression
			}
		}
	}
	return function
}

// addCleanup has function called with the address of d when that goes out of scope.
func (b *body) addCleanup(d *cc.Declarator, function cc.ExpressionNode) {
	t, ok := pointee(function.Type()).(*cc.FunctionType)
	if !ok || declaratorOf(unwrap(function)) == nil {
		panic(refusal{position(d), "the attribute cleanup needs the name of a function"})
	}
	b.owed = &obligation{outer: b.owed, cleanup: func() {
		values := []*ir.Value{b.value(function), b.variable(d).addr}
		sig := b.convertArguments(t, values[1:])
		call := b.op(ir.OpCall, sig.Result.Kind, values...)
		call.Sig, call.Type = sig, sig.Result
	}}
}

// warnOfLosses reports what the definition of d asks for, and the Go will not do.
func (u *unit) warnOfLosses(d *cc.Declarator) {
	warn := u.linker.options.Warn
	if warn == nil {
		return
	}
	if d.IsThreadLocal() {
		warn(position(d), "all threads share "+d.Name()+": ccgo has no thread-local storage")
	}
	for _, attribute := range []string{"constructor", "destructor"} {
		if d.Type().Kind() == cc.Function && u.hasAttribute(d.Name(), attribute) {
			warn(position(d), "the "+attribute+" "+d.Name()+" runs only where it is called: ccgo ignores that attribute")
		}
	}
}
