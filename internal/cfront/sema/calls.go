package sema

import (
	"strconv"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/syntax"
	"github.com/levcc/levcc/internal/cfront/tree"
)

const builtinPrefix = "__builtin_"

// libraryName returns the name of a function, as the C library has it.
func libraryName(function *tree.Symbol) string {
	return strings.TrimPrefix(function.LinkName, builtinPrefix)
}

func (c *checker) call(n *cc.PostfixExpression) *tree.Expr {
	token := c.Start(n.PostfixExpression)
	name := syntax.Identifier(n.PostfixExpression)
	meaning := c.scope.lookUp(name)
	if name != "" && isOurs(meaning) {
		e := c.builtinCall(name, syntax.Arguments(n), token)
		if e != nil {
			return e
		}
	}
	if name != "" && meaning == (binding{}) {
		c.declareImplicitly(name, token)
	}
	callee := c.value(n.PostfixExpression)
	return c.callWith(callee, c.values(syntax.Arguments(n)), token)
}

// isOurs reports whether the program leaves a name to the compiler and the library.
func isOurs(meaning binding) bool {
	symbol := meaning.symbol
	return meaning == binding{} || symbol != nil && symbol.IsFunction() && symbol.Linkage == tree.External && symbol.Body == nil
}

func (c *checker) values(list []cc.ExpressionNode) []*tree.Expr {
	values := make([]*tree.Expr, len(list))
	for i, n := range list {
		values[i] = c.value(n)
	}
	return values
}

// builtinLike returns the built-in form of a library function, or nil.
func (c *checker) builtinLike(name string) *tree.Symbol { return c.Linked[builtinPrefix+name] }

// declareImplicitly declares a function that is called without a declaration. As in gcc, one of
// the library has its right type.
func (c *checker) declareImplicitly(name string, token int) {
	symbol := c.Linked[name]
	if symbol == nil && c.Parser.LacksHeaders && !strings.HasPrefix(name, builtinPrefix) && c.builtinLike(name) == nil && c.Config.HasBuiltin(name) {
		c.fail(token, "undefined: "+name)
	}
	if symbol == nil {
		symbol = &tree.Symbol{Name: name, LinkName: name, Token: token, Linkage: tree.External, IsImplicit: true}
		symbol.Type = &ctypes.Type{Kind: ctypes.Function, Elem: c.int}
		if name == "arc4random" || name == "arc4random_uniform" {
			// glibc's headers declare these, and libc's do not.
			symbol.Type.Elem = c.Target.Basic(ctypes.UnsignedInt)
		}
		like := c.builtinLike(name)
		if like == nil && strings.HasPrefix(name, builtinPrefix) {
			like = c.Linked[libraryName(symbol)]
		}
		if like != nil && like.IsFunction() {
			symbol.Type = like.Type
		}
		c.Linked[name] = symbol
	}
	c.scope.bind(name, binding{symbol: symbol})
}

func (c *checker) callWith(callee *tree.Expr, args []*tree.Expr, token int) *tree.Expr {
	if callee.Type.Kind != ctypes.Pointer || callee.Type.Elem.Kind != ctypes.Function {
		c.fail(token, "only a function can be called, not "+spelled(callee.Type))
	}
	t := callee.Type.Elem
	call := node(tree.Call, t.Elem, token, callee)
	name := "the function"
	if call.Callee() != nil {
		name = quoted(call.Callee().Name)
	}
	switch {
	case len(args) < len(t.Params):
		c.fail(token, "too few arguments to "+name)
	case len(args) > len(t.Params) && t.Prototyped && !t.Variadic:
		c.fail(token, "too many arguments to "+name)
	case t.Elem.Kind != ctypes.Void && !t.Elem.IsComplete():
		c.fail(token, name+" returns the incomplete type "+spelled(t.Elem))
	}
	c.requireComputable(t.Elem, token)
	convert := c.assigned
	if hidesLayout(call.Callee(), args) {
		convert = c.assignedUnseen
	}
	for i, arg := range args {
		switch {
		case arg.Type.Kind == ctypes.Void:
			c.fail(arg.Token, "an argument cannot be void")
		case i >= len(t.Params):
			c.noteConversion(arg, c.Target.PointerTo(c.void))
			arg = c.convert(arg, c.Target.PromotedArgument(arg.Type))
		case t.Params[i].Type.IsTransparent() && !arg.Type.IsRecord():
			arg = c.transparentArgument(arg, t.Params[i].Type)
		default:
			arg = convert(arg, t.Params[i].Type, "argument "+strconv.Itoa(i+1)+" of "+name)
		}
		call.Args = append(call.Args, arg)
	}
	if call.Type.IsFloating() {
		return c.folded(call)
	}
	return call
}

func (c *checker) transparentArgument(arg *tree.Expr, union *ctypes.Type) *tree.Expr {
	for _, field := range union.Record.Fields {
		isPointer := field.Type.Kind == ctypes.Pointer && (arg.Type.Kind == ctypes.Pointer || c.isNullPointer(arg))
		if isPointer || ctypes.CompatibleUnqualified(field.Type, arg.Type) {
			return c.unionWith(union.Unqualified(), field, arg)
		}
	}
	c.fail(arg.Token, "no member of the transparent union "+spelled(union)+" takes "+spelled(arg.Type))
	return nil
}

func (c *checker) argumentList(n cc.ExpressionNode) *tree.Expr {
	list := c.expression(n)
	if !list.IsLvalue || list.Type.Kind != ctypes.Pointer {
		c.fail(list.Token, "expected a va_list, not "+spelled(list.Type))
	}
	return list
}

// nextArgument checks va_arg, whose expansion names a pointer to the argument's type.
func (c *checker) nextArgument(list cc.ExpressionNode, pointer *cc.TypeName, token int) *tree.Expr {
	named, effects := c.typeNameWithEffects(pointer)
	t := named.Elem.Unqualified()
	if !t.IsComplete() || t.Kind == ctypes.Array {
		c.fail(token, "va_arg cannot take "+spelled(t))
	}
	c.requireComputable(t, token)
	return after(effects, node(tree.VaArg, t, token, c.argumentList(list)))
}
