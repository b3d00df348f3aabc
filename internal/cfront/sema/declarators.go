package sema

import (
	"math"
	"slices"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/syntax"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// derivation is one step from a type to a pointer, an array or a function.
type derivation struct {
	// token is the star or the opening bracket.
	token  int
	length cc.ExpressionNode
	params *cc.ParameterTypeList
	names  *cc.IdentifierList
}

// declarator is a concrete or an abstract one, with its steps in the order in which they apply.
type declarator struct {
	steps []derivation
	name  string
	// token is the name, or else near where it would be.
	token int
}

// declared is what a declarator declares.
type declared struct {
	name       string
	token      int
	typ        *ctypes.Type
	attributes attributes
	// parameters is those of a function.
	parameters *parameterList
}

type parameterList struct {
	scope   *scope
	symbols []*tree.Symbol
	// effects is what a definition evaluates on entry.
	effects []*tree.Expr
	// names holds the tokens of an identifier list.
	names []int
}

func (c *checker) addPointers(d *declarator, n *cc.Pointer) {
	for ; n != nil; n = n.Pointer {
		d.steps = append(d.steps, derivation{token: c.Index(&n.Token)})
	}
}

func (c *checker) flatten(n *cc.Declarator) declarator {
	var d declarator
	for n != nil {
		c.addPointers(&d, n.Pointer)
		direct := n.DirectDeclarator
		for ; direct.DirectDeclarator != nil; direct = direct.DirectDeclarator {
			d.steps = append(d.steps, derivation{c.Index(&direct.Token), direct.AssignmentExpression, direct.ParameterTypeList, direct.IdentifierList})
		}
		n = direct.Declarator
		if n == nil {
			d.name = direct.Token.SrcStr()
			d.token = c.Index(&direct.Token)
		}
	}
	return d
}

func (c *checker) flattenAbstract(n *cc.AbstractDeclarator, token int) declarator {
	d := declarator{token: token}
	for n != nil {
		c.addPointers(&d, n.Pointer)
		direct := n.DirectAbstractDeclarator
		for ; direct != nil && direct.Case != cc.DirectAbstractDeclaratorDecl; direct = direct.DirectAbstractDeclarator {
			d.steps = append(d.steps, derivation{token: c.Index(&direct.Token), length: direct.AssignmentExpression, params: direct.ParameterTypeList})
		}
		if direct == nil {
			break
		}
		n = direct.AbstractDeclarator
	}
	return d
}

// endOfDeclarator returns the token that ends the declarator which starts at one, with its attributes.
func (c *checker) endOfDeclarator(start int) int { return c.Find(start, "=,;:)") }

// declare derives the type of a declarator, and gathers its attributes up to the token end.
func (c *checker) declare(s *specifiers, d declarator, start, end int) declared {
	result := declared{name: d.name, token: d.token, typ: s.base}
	for _, step := range d.steps {
		switch c.Kind(step.token) {
		case '[':
			result.typ = c.arrayOf(result.typ, step)
		case '(':
			result.typ, result.parameters = c.functionReturning(result.typ, step)
		default:
			result.typ = c.Target.PointerTo(result.typ).Qualified(c.qualifiersAfter(step.token))
			own, passedOn := c.attributesAfterStar(step.token)
			result.typ = c.withTypeAttributes(result.typ, own)
			result.attributes = append(result.attributes, passedOn...)
		}
	}
	result.attributes = slices.Concat(s.attributes, result.attributes, c.takeAttributes(start, end))
	return result
}

// attributesAfterStar returns those that are about the pointer, and those about what is declared.
func (c *checker) attributesAfterStar(star int) (own, passedOn attributes) {
	end := c.Next(star)
	for source.IsQualifier(c.Kind(end)) {
		end = c.Next(end)
	}
	for _, attribute := range c.takeAttributes(star+1, end) {
		if isAmong(attribute.Name, "aligned may_alias packed") {
			own = append(own, attribute)
		} else {
			passedOn = append(passedOn, attribute)
		}
	}
	return own, passedOn
}

// qualifiersAfter returns those that follow a star, or the bracket of a parameter.
func (c *checker) qualifiersAfter(token int) ctypes.Qualifiers {
	var qualifiers ctypes.Qualifiers
	for token = c.Next(token); source.IsQualifier(c.Kind(token)) || c.Kind(token) == rune(cc.STATIC) || c.Text(token) == "__const__"; token = c.Next(token) {
		qualifiers |= qualifierOf(c.Kind(token))
	}
	return qualifiers
}

// maxLength returns the most elements that an array can have.
func (c *checker) maxLength(elem *ctypes.Type) int64 {
	return (math.MaxInt64 >> (64 - c.Target.SizeT.Width())) / max(elem.Size(), 1)
}

func (c *checker) arrayOf(elem *ctypes.Type, step derivation) *ctypes.Type {
	if !elem.IsComplete() {
		c.fail(step.token, "an array cannot have elements of the incomplete type "+spelled(elem))
	}
	if !elem.HasVariableSize() && elem.Size()%elem.Align() != 0 {
		c.fail(step.token, "the alignment of array elements is greater than their size")
	}
	inside := c.Next(step.token)
	isStar := c.Kind(inside) == '*' && c.Kind(inside+1) == ']'
	if !c.scope.isPrototype && (isStar || c.Kind(inside) == rune(cc.STATIC) || source.IsQualifier(c.Kind(inside))) {
		c.fail(step.token, "only a parameter can have "+c.Text(inside)+" in the brackets of an array")
	}
	array := ctypes.ArrayOf(elem, ctypes.Unknown)
	if syntax.Absent(step.length) {
		return array
	}
	length := c.value(step.length)
	if !length.Type.IsInteger() {
		c.fail(step.token, "the length of an array must be an integer")
	}
	value := c.strictConstant(length)
	// The parser has been given a number for a star.
	if value == nil || length.Op == tree.Const && c.Kind(length.Token) == '*' {
		array.VariableLen = c.newLength(length)
		return array
	}
	if value.Int.Sign() < 0 {
		c.fail(step.token, "the length of an array is negative")
	}
	if !value.Int.IsInt64() || value.Int.Int64() > c.maxLength(elem) {
		c.fail(step.token, "the array is too large")
	}
	array.Len = value.Int.Int64()
	return array
}

// newLength returns the number of a variable that is to hold the length.
func (c *checker) newLength(length *tree.Expr) int {
	variable := &tree.Symbol{Type: c.Target.SizeT, Token: length.Token}
	c.lengths = append(c.lengths, variable)
	c.pending = append(c.pending, node(tree.Assign, variable.Type, length.Token, nameOf(variable, length.Token), c.convert(length, variable.Type)))
	return len(c.lengths)
}

// takePending returns the effects of the types that were checked since there were so many.
func (c *checker) takePending(since int) []*tree.Expr {
	effects := slices.Clone(c.pending[since:])
	c.pending = c.pending[:since]
	return effects
}

func (c *checker) functionReturning(result *ctypes.Type, step derivation) (*ctypes.Type, *parameterList) {
	if result.Kind == ctypes.Array || result.Kind == ctypes.Function {
		c.fail(step.token, "a function cannot return an array or a function")
	}
	t := &ctypes.Type{Kind: ctypes.Function, Elem: result.Unqualified()}
	c.openScope()
	defer c.closeScope()
	c.scope.isPrototype = true
	list := &parameterList{scope: c.scope}
	for n := step.names; n != nil; n = n.IdentifierList {
		list.names = append(list.names, c.Index(&n.Token2))
	}
	if step.params == nil {
		return t, list
	}
	t.Prototyped = true
	t.Variadic = step.params.Case == cc.ParameterTypeListVar
	earlier := len(c.pending)
	for n := step.params.ParameterList; n != nil; n = n.ParameterList {
		list.symbols = append(list.symbols, c.parameter(n.ParameterDeclaration))
	}
	list.effects = c.takePending(earlier)
	for _, param := range list.symbols {
		switch {
		case param.Type.Kind != ctypes.Void || param.Name != "":
			t.Params = append(t.Params, ctypes.Param{Name: param.Name, Type: param.Type})
		case len(list.symbols) > 1 || t.Variadic:
			c.fail(param.Token, "void must be the only parameter")
		}
	}
	list.symbols = list.symbols[:len(t.Params)]
	return t, list
}

func (c *checker) parameter(n *cc.ParameterDeclaration) *tree.Symbol {
	start := c.Start(n)
	end := c.endOfDeclarator(start)
	s := c.declarationSpecifiers(n.DeclarationSpecifiers, start, start)
	d := c.flattenAbstract(n.AbstractDeclarator, start)
	if n.Declarator != nil {
		d = c.flatten(n.Declarator)
	}
	return c.newParameter(s, d, start, end)
}

func (c *checker) newParameter(s *specifiers, d declarator, start, end int) *tree.Symbol {
	if s.storage != "" && s.storage != "register" {
		c.fail(s.token, "a parameter cannot be "+s.storage)
	}
	param := c.declare(s, d, start, end)
	t := c.retyped(param.typ, param.attributes)
	adjusted := c.Target.Decayed(t)
	if t.Kind == ctypes.Array && len(d.steps) > 0 {
		adjusted = adjusted.Qualified(c.qualifiersAfter(d.steps[len(d.steps)-1].token))
	}
	symbol := &tree.Symbol{Name: param.name, Type: adjusted, Token: param.token, IsRegister: s.storage == "register"}
	if param.name != "" {
		c.bindNew(param.token, binding{symbol: symbol})
	}
	return symbol
}

// typeName leaves the effects of its variable lengths pending.
func (c *checker) typeName(n *cc.TypeName) *ctypes.Type {
	start := c.Start(n)
	s := c.typeSpecifiers(n.SpecifierQualifierList, start, start)
	named := c.declare(s, c.flattenAbstract(n.AbstractDeclarator, start), start, c.endOfDeclarator(start))
	return c.withTypeAttributes(named.typ, named.attributes)
}

// typeNameWithEffects returns the type, and what must be evaluated for it.
func (c *checker) typeNameWithEffects(n *cc.TypeName) (*ctypes.Type, []*tree.Expr) {
	earlier := len(c.pending)
	t := c.typeName(n)
	return t, c.takePending(earlier)
}
