package sema

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// functionState is what the checker knows within a body.
type functionState struct {
	*tree.Function
	name          string
	labels        map[string]*tree.Label
	gotos         []pendingGoto
	computedGotos []computedGoto
	// defined holds the labels that have been defined, each with the innermost barrier around it.
	defined map[*tree.Label]*barrier
	// addressed lists the labels whose address is taken.
	addressed []*tree.Label
	// within is the innermost of the barriers around the current statement.
	within *barrier
	jumpTargets
}

func (c *checker) functionDefinition(n *cc.FunctionDefinition) {
	start := c.Start(n.Declarator)
	s := c.declarationSpecifiers(n.DeclarationSpecifiers, c.current.Span.Start, start)
	flat := c.flatten(n.Declarator)
	open := c.Index(&n.CompoundStatement.Token)
	end := open
	if n.DeclarationList != nil {
		end = flat.token
	}
	d := c.declare(s, flat, start, end)
	if d.typ.Kind != ctypes.Function || d.parameters == nil || s.storage == "typedef" {
		c.fail(d.token, quoted(d.name)+" has a body, but is not declared as a function")
	}
	d.typ = c.retyped(d.typ, d.attributes)
	if d.typ.Elem.Kind != ctypes.Void && !d.typ.Elem.IsComplete() {
		c.fail(d.token, quoted(d.name)+" returns the incomplete type "+spelled(d.typ.Elem))
	}
	function := &tree.Function{Type: d.typ, Params: d.parameters.symbols, Braces: source.Span{Start: open, End: c.current.Span.End}}
	if !d.typ.Prototyped {
		d.typ = c.oldStyleHeading(function, d, n.DeclarationList)
	} else if n.DeclarationList != nil {
		c.fail(d.token, quoted(d.name)+" has both a prototype and declarations of its parameters")
	}
	c.defineFunction(s, d, function)
	for _, param := range function.Params {
		c.requireSize(param)
	}
	c.function = &functionState{Function: function, name: d.name, labels: map[string]*tree.Label{}, defined: map[*tree.Label]*barrier{}}
	c.functionBody(d.parameters, n.CompoundStatement)
	c.function = nil
	if function.Unsupported != nil && function.Unsupported.Feature != tree.OtherFeature && d.attributes.has("target") {
		c.replaceByTrap(function, d)
	}
}

// replaceByTrap is for a function that is written for special instructions. Programs call one only if
// the processor reports those, which the target never does, and on such a machine it would trap as well.
func (c *checker) replaceByTrap(function *tree.Function, d declared) {
	if !d.attributes.has("gnu_inline") && !d.attributes.has("nodebug") {
		c.options.Warn(c.Pos(d.token), d.name+" needs special instructions, which the target does not report; a call of it traps")
		*function = tree.Function{Type: function.Type, Params: function.Params, TakesPromoted: function.TakesPromoted, Braces: function.Braces}
		function.Body = &tree.Stmt{Kind: tree.Sequence, Token: function.Braces.Start, List: evaluations([]*tree.Expr{c.trap(d.token)})}
	}
}

func (c *checker) defineFunction(s *specifiers, d declared, function *tree.Function) {
	earlier := c.Linked[d.name]
	if earlier != nil && earlier.Body != nil {
		if !earlier.IsInlineOnly() || !c.hasGNUInline(earlier) {
			c.fail(d.token, "redefinition of "+quoted(d.name))
		}
		earlier.AlwaysInline = false
	}
	symbol := c.linkedSymbol(s, d)
	if c.hasGNUInline(symbol) && !s.isInline {
		symbol.NotJustInline = true
	}
	symbol.Body = function
	symbol.Definition = c.current
	symbol.Token = d.token
}

// oldStyleHeading checks the declarations of the parameters, and returns the type that callers see.
func (c *checker) oldStyleHeading(function *tree.Function, d declared, declarations *cc.DeclarationList) *ctypes.Type {
	function.Params = c.oldStyleParameters(d.parameters, declarations)
	function.Type = d.typ.Copy()
	var prototype *ctypes.Type
	earlier := c.Linked[d.name]
	if earlier != nil && earlier.Type.Prototyped && !earlier.IsImplicit {
		prototype = earlier.Type
		function.Type.Variadic = prototype.Variadic
		if len(prototype.Params) != len(function.Params) {
			c.fail(d.token, "the number of parameters of "+quoted(d.name)+" does not match its prototype")
		}
	}
	for i, param := range function.Params {
		function.Type.Params = append(function.Type.Params, ctypes.Param{Name: param.Name, Type: param.Type})
		if prototype != nil && ctypes.CompatibleUnqualified(prototype.Params[i].Type, param.Type) {
			continue
		}
		if prototype != nil && !ctypes.CompatibleUnqualified(prototype.Params[i].Type, c.Target.PromotedArgument(param.Type)) {
			c.fail(param.Token, "the parameter "+quoted(param.Name)+" does not match the prototype")
		}
		function.TakesPromoted = function.TakesPromoted || param.Type.IsPromotedInCalls()
	}
	if prototype == nil {
		return d.typ
	}
	seen := prototype.Copy()
	seen.Elem = d.typ.Elem
	return seen
}

func (c *checker) oldStyleParameters(list *parameterList, declarations *cc.DeclarationList) []*tree.Symbol {
	c.scope = list.scope
	defer c.closeScope()
	for ; declarations != nil; declarations = declarations.DeclarationList {
		n := declarations.Declaration
		s := c.declarationSpecifiers(n.DeclarationSpecifiers, c.Start(n), c.Start(n))
		for l := n.InitDeclaratorList; l != nil; l = l.InitDeclaratorList {
			start := c.Start(l.InitDeclarator)
			param := c.newParameter(s, c.flatten(l.InitDeclarator.Declarator), s.token, c.endOfDeclarator(start))
			if l.InitDeclarator.Initializer != nil {
				c.fail(param.Token, "a parameter cannot have an initializer")
			}
			if !slices.ContainsFunc(list.names, func(token int) bool { return c.Text(token) == param.Name }) {
				c.fail(param.Token, quoted(param.Name)+" is declared, but is no parameter")
			}
		}
	}
	list.effects = c.takePending(0)
	var params []*tree.Symbol
	for _, token := range list.names {
		name := c.Text(token)
		if c.scope.names[name].symbol == nil {
			c.bindNew(token, binding{symbol: &tree.Symbol{Name: name, Type: c.int, Token: token}})
		}
		if slices.Contains(params, c.scope.names[name].symbol) {
			c.fail(token, "two parameters are named "+quoted(name))
		}
		params = append(params, c.scope.names[name].symbol)
	}
	return params
}

func (c *checker) functionBody(parameters *parameterList, n *cc.CompoundStatement) {
	fileScope := c.scope
	function := c.function
	defer func() {
		c.scope = fileScope
		switch failure := recover().(type) {
		case nil:
		case *tree.Unsupported:
			function.Unsupported = failure
			c.TakeAttributes(function.Braces.Start, function.Braces.End-1)
		default:
			panic(failure)
		}
	}()
	c.scope = parameters.scope
	c.scope.isPrototype = false
	// The parser puts a declaration of __func__ first.
	list := append(evaluations(parameters.effects), c.items(n.BlockItemList.BlockItemList)...)
	function.Body = &tree.Stmt{Kind: tree.Sequence, Token: function.Braces.Start, List: list}
	c.checkGotos()
}
