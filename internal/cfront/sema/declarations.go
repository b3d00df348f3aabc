package sema

import (
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// declaration returns the statements that it amounts to in a block.
func (c *checker) declaration(n *cc.Declaration) []*tree.Stmt {
	if n.StaticAssertDeclaration != nil {
		c.staticAssertion(n.StaticAssertDeclaration)
		return nil
	}
	if n.DeclarationSpecifiers == nil && n.InitDeclaratorList == nil {
		return nil
	}
	start := c.Start(n)
	earlier := len(c.pending)
	if n.InitDeclaratorList == nil {
		c.declarationSpecifiers(n.DeclarationSpecifiers, start, c.Find(start, ";"))
		return evaluations(c.takePending(earlier))
	}
	s := c.declarationSpecifiers(n.DeclarationSpecifiers, start, c.Start(n.InitDeclaratorList.InitDeclarator))
	var list []*tree.Stmt
	for l := n.InitDeclaratorList; l != nil; l = l.InitDeclaratorList {
		first := c.Start(l.InitDeclarator)
		d := c.declare(s, c.flatten(l.InitDeclarator.Declarator), first, c.endOfDeclarator(first))
		list = append(list, evaluations(c.takePending(earlier))...)
		local := c.initDeclarator(s, d, l.InitDeclarator)
		if local != nil {
			list = append(list, local)
		}
	}
	return list
}

func evaluations(effects []*tree.Expr) []*tree.Stmt {
	var list []*tree.Stmt
	for _, e := range effects {
		list = append(list, &tree.Stmt{Kind: tree.Evaluate, Token: e.Token, X: e})
	}
	return list
}

func (c *checker) staticAssertion(n *cc.StaticAssertDeclaration) {
	e := c.value(n.ConstantExpression)
	if c.Config.IgnoreStaticAssert || c.integerConstant(e, "the condition of a static assertion").Sign() != 0 {
		return
	}
	message := "static assertion failed"
	text := c.Index(&n.Token4)
	if c.IsString(text) {
		message += ": " + c.stringLiteral(text).Text
	}
	c.fail(c.Index(&n.Token), message)
}

// initDeclarator returns a statement for a variable of a block.
func (c *checker) initDeclarator(s *specifiers, d declared, n *cc.InitDeclarator) *tree.Stmt {
	isLinked := c.atFileScope() || s.storage == "extern" || d.typ.Kind == ctypes.Function
	if d.typ.IsVariablyModified() {
		if c.atFileScope() || isLinked && s.storage != "typedef" || s.storage == "static" && d.typ.HasVariableSize() {
			c.fail(d.token, "the length of the array "+quoted(d.name)+" is not constant")
		}
		c.addBarrier("the scope of " + quoted(d.name) + ", whose type is variably modified")
	}
	if n.Initializer != nil && (s.storage == "typedef" || d.typ.Kind == ctypes.Function || isLinked && !c.atFileScope()) {
		c.fail(d.token, quoted(d.name)+" cannot have an initializer")
	}
	if s.alignas > 0 && (s.storage == "typedef" || d.typ.Kind == ctypes.Function || s.alignas < d.typ.Align()) {
		c.fail(d.token, "_Alignas cannot be on a typedef or a function, or lower an alignment")
	}
	if s.storage == "typedef" {
		c.typedef(d)
		return nil
	}
	d.typ = c.retyped(d.typ, d.attributes)
	var known *tree.Expr
	if s.isAuto {
		known = c.autoInitializer(d, n.Initializer)
		d.typ = known.Type.Qualified(s.qualifiers)
	}
	if !isLinked {
		return c.local(s, d, n.Initializer, known)
	}
	symbol := c.linkedSymbol(s, d)
	if n.Asm != nil {
		c.asmLabel(symbol, n.Asm)
	}
	if c.atFileScope() {
		c.defineAtFileScope(symbol, s, d, n.Initializer, known)
	}
	return nil
}

func (c *checker) autoInitializer(d declared, n *cc.Initializer) *tree.Expr {
	if n == nil || n.Case != cc.InitializerExpr || d.typ.Kind != ctypes.Int {
		c.fail(d.token, "__auto_type needs a plain name, and an expression for it")
	}
	return c.value(n.AssignmentExpression)
}

func (c *checker) typedef(d declared) {
	t := c.withTypeAttributes(d.typ, d.attributes)
	earlier := c.scope.names[d.name].typedef
	if earlier != nil {
		if !ctypes.Compatible(earlier, t) || earlier.Len != t.Len || t.IsVariablyModified() {
			c.fail(d.token, "conflicting types for "+quoted(d.name))
		}
		if t.Aligned > earlier.Align() {
			raised := earlier.Copy()
			raised.Aligned = t.Aligned
			c.scope.bind(d.name, binding{typedef: raised})
		}
		return
	}
	named := t.Copy()
	named.Typedef = &ctypes.Typedef{Name: d.name, Type: t, AtFileScope: c.atFileScope()}
	c.bindNew(d.token, binding{typedef: named})
	if !c.atFileScope() {
		return
	}
	c.current.Typedefs = append(c.current.Typedefs, named.Typedef)
	switch d.name {
	case "__predefined_size_t":
		c.Target.SizeT = t
	case "__predefined_ptrdiff_t":
		c.Target.PtrDiffT = t
	case "__predefined_wchar_t":
		c.wchar = t
	}
}

// asmLabel gives a symbol another name for the linker. Headers use labels to pick among a
// system library's variants of a function, which Go's libc has under the plain name.
func (c *checker) asmLabel(symbol *tree.Symbol, n *cc.Asm) {
	token := c.Index(&n.Token3)
	label := c.stringAt(token)
	isPlain := label != "" && !strings.ContainsFunc(label, func(r rune) bool { return r != '_' && !isAlphanumeric(r) })
	if isPlain && (!c.InHeader(token) || label[0] != '_') {
		symbol.LinkName = label
	}
}

func isAlphanumeric(r rune) bool {
	return r >= '0' && r <= '9' || r >= 'a' && r <= 'z' || r >= 'A' && r <= 'Z'
}

// linkedSymbol declares a function or a variable that has linkage, perhaps again.
func (c *checker) linkedSymbol(s *specifiers, d declared) *tree.Symbol {
	isFunction := d.typ.Kind == ctypes.Function
	if s.storage == "register" || s.storage == "auto" && c.atFileScope() || s.storage == "static" && !c.atFileScope() {
		c.fail(d.token, quoted(d.name)+" cannot be "+s.storage+" here")
	}
	if isFunction && (s.isThreadLocal || s.storage == "auto") {
		c.fail(d.token, "the function "+quoted(d.name)+" cannot have that storage class")
	}
	symbol := c.Linked[d.name]
	// The program may define a builtin, or declare it in its own way.
	if symbol == nil || c.InPreamble(symbol.Token) && !c.InPreamble(d.token) {
		c.forgetPredeclared(symbol)
		symbol = &tree.Symbol{Name: d.name, LinkName: d.name, Type: d.typ, Token: d.token, Linkage: tree.External, IsStatic: !isFunction}
		if s.storage == "static" {
			symbol.Linkage = tree.Internal
		}
		c.Linked[d.name] = symbol
	} else {
		c.redeclare(symbol, s, d)
	}
	if c.scope.names[d.name].symbol != symbol {
		c.bindNew(d.token, binding{symbol: symbol})
	}
	c.applyToSymbol(symbol, d.attributes)
	symbol.Align = max(symbol.Align, s.alignas)
	symbol.IsThreadLocal = symbol.IsThreadLocal || s.isThreadLocal
	if c.atFileScope() {
		c.current.Symbols = append(c.current.Symbols, symbol)
		c.noteInline(symbol, s)
	}
	return symbol
}

func (c *checker) forgetPredeclared(symbol *tree.Symbol) {
	if symbol != nil {
		delete(c.scope.names, symbol.Name)
	}
}

// noteInline follows C11 6.7.4, or gcc's older rule in which extern means the opposite.
func (c *checker) noteInline(symbol *tree.Symbol, s *specifiers) {
	symbol.IsInline = symbol.IsInline || s.isInline
	if c.hasGNUInline(symbol) {
		symbol.NotJustInline = s.isInline && s.storage != "extern" || !s.isInline && symbol.Body != nil && symbol.NotJustInline
	} else if !s.isInline || s.storage == "extern" {
		symbol.NotJustInline = true
	}
}

func (c *checker) hasGNUInline(symbol *tree.Symbol) bool {
	return symbol.GNUInline || c.Defines("__GNUC_GNU_INLINE__")
}

func (c *checker) redeclare(symbol *tree.Symbol, s *specifiers, d declared) {
	isFunction := d.typ.Kind == ctypes.Function
	// gcc only warns where the earlier type was its own guess.
	wasGuessed := symbol.IsImplicit && (c.builtinLike(d.name) != nil || isFunction && d.typ.Elem.Kind == ctypes.Void)
	switch {
	case wasGuessed:
		symbol.Type = d.typ
	case symbol.IsFunction() != isFunction:
		c.fail(d.token, quoted(d.name)+" is redeclared as a different kind of symbol")
	case !ctypes.Compatible(symbol.Type, d.typ):
		c.fail(d.token, "conflicting types for "+quoted(d.name)+": "+spelled(d.typ)+", after "+spelled(symbol.Type)+" at "+c.Pos(symbol.Token).FileLine())
	case symbol.Body != nil && d.typ.Prototyped && len(d.typ.Params) != len(symbol.Body.Params):
		c.fail(d.token, "the prototype of "+quoted(d.name)+" does not match its definition")
	default:
		symbol.Type = ctypes.Composite(d.typ, symbol.Type)
	}
	symbol.IsImplicit = false
	switch {
	case s.storage == "static" && symbol.Linkage == tree.External && (wasGuessed || symbol.IsInlineOnly()):
		symbol.Linkage = tree.Internal
	case s.storage == "static" && symbol.Linkage == tree.External:
		c.fail(d.token, "a static declaration of "+quoted(d.name)+" follows one that is not static")
	case s.storage == "" && !isFunction && symbol.Linkage == tree.Internal:
		c.fail(d.token, "a declaration of "+quoted(d.name)+" that is not static follows a static one")
	}
}

func (c *checker) defineAtFileScope(symbol *tree.Symbol, s *specifiers, d declared, init *cc.Initializer, known *tree.Expr) {
	if init != nil && symbol.Init != nil {
		c.fail(d.token, "redefinition of "+quoted(d.name))
	}
	isTentative := !symbol.IsFunction() && s.storage != "extern" && !d.attributes.has("weakref")
	if init != nil || symbol.Definition == nil && (isTentative || symbol.Alias != "") {
		symbol.Definition = c.current
		symbol.Token = d.token
	}
	if init != nil {
		c.initialize(symbol, init, known)
	}
}

// completeTentatives gives the variables without an initializer their final types.
func (c *checker) completeTentatives() {
	for _, declaration := range c.Declarations {
		for _, symbol := range declaration.Symbols {
			if symbol.Definition != declaration || symbol.IsFunction() || symbol.Alias != "" {
				continue
			}
			if symbol.Type.Kind == ctypes.Array && !symbol.Type.IsComplete() {
				symbol.Type = ctypes.ArrayOf(symbol.Type.Elem, 1)
			}
			c.requireSize(symbol)
		}
	}
}

func (c *checker) requireSize(symbol *tree.Symbol) {
	if !symbol.Type.IsComplete() {
		c.fail(symbol.Token, "the size of "+quoted(symbol.Name)+" is not known: its type is "+spelled(symbol.Type))
	}
}

// local declares a variable without linkage. The asm label of one only picks a register.
func (c *checker) local(s *specifiers, d declared, init *cc.Initializer, known *tree.Expr) *tree.Stmt {
	symbol := &tree.Symbol{
		Name: d.name, LinkName: d.name, Type: d.typ, Token: d.token, Align: max(s.alignas, c.alignment(d.attributes)),
		IsStatic: s.storage == "static", IsThreadLocal: s.isThreadLocal, IsRegister: s.storage == "register",
	}
	if s.isThreadLocal && !symbol.IsStatic {
		c.fail(d.token, "the thread-local variable "+quoted(d.name)+" must be static or extern")
	}
	c.bindNew(d.token, binding{symbol: symbol})
	statement := &tree.Stmt{Kind: tree.Declare, Token: d.token, Symbol: symbol}
	if init != nil {
		c.initialize(symbol, init, known)
	}
	c.requireSize(symbol)
	if symbol.Type.HasVariableSize() {
		statement.X = c.sizeOf(symbol.Type, d.token)
	}
	if section := d.attributes.find("section"); section != nil && symbol.IsStatic {
		c.applySection(symbol, section)
	}
	cleanup := d.attributes.find("cleanup")
	if cleanup != nil && !symbol.IsStatic {
		symbol.Cleanup = c.cleanupCall(symbol, c.argument(cleanup))
	}
	return statement
}

func (c *checker) cleanupCall(variable *tree.Symbol, token int) *tree.Expr {
	function := c.scope.lookUp(c.Text(token)).symbol
	if function == nil || !function.IsFunction() {
		c.fail(token, "the attribute cleanup needs the name of a function")
	}
	address := node(tree.Address, c.Target.PointerTo(variable.Type), token, nameOf(variable, token))
	return c.callWith(c.rvalue(nameOf(function, token)), []*tree.Expr{address}, token)
}
