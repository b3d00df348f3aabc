package cfront

import (
	"fmt"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// unit translates one translation unit.
type unit struct {
	*ir.Unit
	linker *linker
	ast    *cc.AST
	target ir.Target
	funcs  map[*cc.FunctionDefinition]*ir.Func

	scalars  map[scalarShape]*ir.Type
	records  map[*cc.Field]*ir.Type
	typedefs map[*cc.Field]string
	strings  map[string]*ir.Object
	tags     tagTable
	// internals holds static names, and header functions that ccgo expands.
	internals map[string]*ir.Object
	// initializer lowers the static initializers into Unit.Init.
	initializer *body
}

func newUnit(l *linker, in Input, ast *cc.AST) *unit {
	u := &unit{
		Unit:   &ir.Unit{Name: in.File, Scope: map[string]*ir.Object{}, Order: map[string]int{}, Types: map[string]*ir.Type{}},
		linker: l, ast: ast, target: l.program.Target,
		scalars: map[scalarShape]*ir.Type{}, records: map[*cc.Field]*ir.Type{}, typedefs: map[*cc.Field]string{},
		strings: map[string]*ir.Object{}, internals: map[string]*ir.Object{},
	}
	u.funcs = map[*cc.FunctionDefinition]*ir.Func{}
	if l.options.StrictAliasing {
		u.tags = tagTable{}
	}
	u.Init = &ir.Func{
		Name: "<initializers of " + in.File + ">", Unit: u.Unit, Target: u.target, Pos: ir.MakePos(in.File, 1, 1),
		Sig: &ir.Signature{Result: u.typeOf(ast.Void)}, Synthetic: true,
	}
	u.initializer = newBody(u, u.Init)
	u.initializer.static = true
	return u
}

func position(n cc.Node) ir.Pos {
	p := n.Position()
	return ir.MakePos(p.Filename, p.Line, p.Column)
}

func (u *unit) translate() error {
	u.Tags = map[string]bool{}
	for name, nodes := range u.ast.Scope.Nodes {
		u.Scope[name] = nil
		for _, n := range nodes {
			if _, ok := n.(*cc.StructOrUnionSpecifier); ok {
				u.Tags[name] = true
			}
		}
	}
	var declarations []*cc.ExternalDeclaration
	for n := u.ast.TranslationUnit; n != nil; n = n.TranslationUnit {
		declarations = append(declarations, n.ExternalDeclaration)
		if fd := n.ExternalDeclaration.FunctionDefinition; fd != nil && u.expandedByCcgo(fd.Declarator) {
			u.internals[fd.Declarator.Name()] = u.newGlobal(fd.Declarator, u.Unit)
		}
	}
	var firstErr error
	for order, n := range declarations {
		var err error
		switch {
		case n.FunctionDefinition != nil:
			err = u.defineFunction(n.FunctionDefinition, order)
		case n.Declaration != nil:
			for d, init := range declarators(n.Declaration) {
				if err == nil {
					err = u.declare(d, init, order)
				}
			}
		}
		if firstErr == nil {
			firstErr = err
		}
	}
	u.initializer.block.Exit = ir.Return
	u.Init.Tidy()
	return firstErr
}

// declarators yields what a declaration declares, with the initializers.
func declarators(n *cc.Declaration) func(func(*cc.Declarator, *cc.Initializer) bool) {
	return func(yield func(*cc.Declarator, *cc.Initializer) bool) {
		if n.Case == cc.DeclarationAuto {
			yield(n.Declarator, n.Initializer)
			return
		}
		for l := n.InitDeclaratorList; l != nil && yield(l.InitDeclarator.Declarator, l.InitDeclarator.Initializer); {
			l = l.InitDeclaratorList
		}
	}
}

func (u *unit) expandedByCcgo(d *cc.Declarator) bool {
	attributes := d.Type().Attributes()
	file := d.Position().Filename
	return attributes.AlwaysInline() || attributes.GNUInline() ||
		d.IsInline() && (strings.HasSuffix(file, ".h") || strings.HasSuffix(file, ".inl"))
}

func (u *unit) newGlobal(d *cc.Declarator, private *ir.Unit) *ir.Object {
	o := &ir.Object{Kind: ir.Global, Name: d.Name(), Pos: position(d), Unit: private}
	if d.Type().Kind() == cc.Function {
		o.Kind = ir.Function
	}
	return o
}

// global returns the object that a declarator with linkage names.
func (u *unit) global(d *cc.Declarator) *ir.Object {
	name := d.Name()
	o := u.internals[name]
	switch {
	case o != nil:
	case d.Linkage() == cc.Internal:
		o = u.newGlobal(d, u.Unit)
		u.internals[name] = o
	default:
		if o = u.linker.externals[name]; o == nil {
			o = u.newGlobal(d, nil)
			o.Replaceable = slices.Contains(u.linker.options.Hidden, name)
			u.linker.externals[name] = o
		}
	}
	if o.Kind == ir.Global && o.Type == nil {
		o.Type = &ir.Type{Kind: ir.Exotic, Size: ir.Unbounded}
	}
	return o
}

// enter records a declaration at file scope.
func (u *unit) enter(d *cc.Declarator, order int) *ir.Object {
	o := u.global(d)
	o.Allocates = o.Allocates || allocates(d.Type())
	if u.Scope[o.Name] == nil {
		u.Scope[o.Name], u.Order[o.Name] = o, order
	}
	return o
}

func (u *unit) declare(d *cc.Declarator, init *cc.Initializer, order int) error {
	if d.IsTypename() {
		if r, ok := d.Type().(record); ok && !isVolatile(r) && recordKey(r) != nil && u.typedefs[recordKey(r)] == "" {
			u.typedefs[recordKey(r)] = d.Name()
		}
		return nil
	}
	o := u.enter(d, order)
	if attributes := d.Type().Attributes(); attributes != nil {
		o.Replaceable = o.Replaceable || attributes.Weak()
		if attributes.Alias() != "" {
			u.alias(o, attributes)
			return nil
		}
	}
	if d.Type().Kind() == cc.Function {
		return nil
	}
	t := u.typeOf(d.Type())
	if seen := u.Types[o.Name]; seen == nil && !isVolatile(d.Type()) {
		u.Types[o.Name] = t
	} else if seen == nil || seen.Size != t.Size {
		// Volatile, or incomplete for earlier functions: not to be used by name.
		u.Types[o.Name] = &ir.Type{Kind: ir.Exotic, Size: t.Size}
	}
	if d.IsExtern() && init == nil {
		return nil
	}
	if o.Kind != ir.Global || init != nil && u.linker.initialized[o] {
		return conflict(d, o)
	}
	if !o.Defined || init != nil || o.Type.Size == ir.Unbounded {
		o.Type, o.Pos, o.Defined = t, position(d), true
	}
	u.linker.list(o)
	if init != nil {
		u.linker.initialized[o] = true
		u.initializeStatic(o, d.Type(), init)
	}
	return nil
}

func conflict(d *cc.Declarator, o *ir.Object) error {
	return fmt.Errorf("%s: conflicting definition of %s; the other one is at %s", position(d), o.Name, o.Pos)
}

func (u *unit) alias(o *ir.Object, attributes *cc.Attributes) {
	target := u.linker.externals[attributes.Alias()]
	if d := attributes.AliasDecl(); d != nil {
		target = u.global(d)
	}
	u.linker.list(o)
	switch {
	case target == nil || target.Canonical() == o:
		o.Replaceable = true
	case !o.Defined:
		o.AliasOf = target
		target.Replaceable = target.Replaceable || o.Replaceable
		u.linker.list(target)
	}
}

func (u *unit) defineFunction(fd *cc.FunctionDefinition, order int) error {
	d := fd.Declarator
	o := u.enter(d, order)
	attributes := d.Type().Attributes()
	weak := attributes != nil && attributes.Weak()
	expanded := u.expandedByCcgo(d)
	if o.Kind != ir.Function || o.Defined && !weak && !o.Replaceable && !d.IsInline() {
		return conflict(d, o)
	}
	f := &ir.Func{
		Name: o.Name, Obj: o, Unit: u.Unit, Pos: position(d), End: position(&fd.CompoundStatement.Token2), Target: u.target,
		Order: order, Horizon: order,
		Sig: u.signatureOf(d.Type().(*cc.FunctionType)), Expanded: expanded,
		NoInline: u.hasAttribute(o.Name, "noinline"), Fixed: fd.DeclarationList != nil || definesType(fd),
	}
	f.Sig.Direct, f.Sig.FileScope = true, u.Unit
	f.GoPointers = o.Name != "main" && fd.DeclarationList == nil && !weak && !expanded && !slices.ContainsFunc(parameters(d.Type().(*cc.FunctionType)), func(p *cc.Parameter) bool { return p.Declarator == nil })
	o.Replaceable = o.Replaceable || weak || o.Defined
	if o.AliasOf = nil; !o.Defined {
		o.Func, o.Pos, o.Defined = f, f.Pos, true
	}
	u.linker.list(o)
	u.lowerFunction(f, fd)
	switch {
	case f.Keep != "":
	case expanded:
		f.Keep = ir.ExpandedInPlace
	case slices.Contains(u.linker.options.Hidden, o.Name):
		f.Keep = "hidden by -hide"
	}
	u.linker.program.Funcs = append(u.linker.program.Funcs, f)
	u.funcs[fd] = f
	return nil
}

func (u *unit) hasAttribute(function, name string) bool {
	return slices.ContainsFunc(u.ast.Scope.Nodes[function], func(n cc.Node) bool {
		d, ok := n.(*cc.Declarator)
		if !ok || d.Type().Attributes() == nil {
			return false
		}
		return d.Type().Attributes().IsAttrSet(name) || d.Type().Attributes().IsAttrSet("__"+name+"__")
	})
}

// definesType reports whether the heading of fd could not be repeated.
func definesType(fd *cc.FunctionDefinition) bool {
	for s := fd.DeclarationSpecifiers; s != nil; s = s.DeclarationSpecifiers {
		if t := s.TypeSpecifier; t != nil && (t.StructOrUnionSpecifier != nil && t.StructOrUnionSpecifier.Case == cc.StructOrUnionSpecifierDef ||
			t.EnumSpecifier != nil && t.EnumSpecifier.Case == cc.EnumSpecifierDef) {
			return true
		}
	}
	return fd.DeclarationSpecifiers == nil
}

// untranslatable aborts the translation of a function.
type untranslatable string

func unsupported(what string) { panic(untranslatable("uses " + what)) }

// attempt runs lower and returns why it gave up, or "".
func attempt(lower func()) (reason string) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case untranslatable:
			reason = string(r)
		default:
			reason = ir.InternalError + firstLine(fmt.Sprint(r))
		}
	}()
	lower()
	return ""
}

func (u *unit) lowerFunction(f *ir.Func, fd *cc.FunctionDefinition) {
	reason := attempt(func() { newBody(u, f).function(fd) })
	if kept := u.linker.options.Kept; kept != nil && kept(f.Obj) {
		reason, f.Obj.Replaceable = "kept by -pta-keep", true
	}
	if reason != "" {
		f.Keep, f.Blocks, f.Locals, f.Params = reason, nil, nil, nil
		f.Mentions = append(u.mentions(fd.CompoundStatement), f.Statics...)
	}
}

// mentions returns the globals that n may name, erring towards more.
func (u *unit) mentions(n cc.Node) []*ir.Object {
	var list []*ir.Object
	walk(n, func(n cc.Node) bool {
		if d := declaratorOf(n); d != nil && d.Linkage() != cc.None {
			o := u.global(d)
			u.linker.list(o)
			list = append(list, o)
		}
		return true
	})
	return list
}
