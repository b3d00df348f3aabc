package cfront

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"sync"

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
	// inlines holds the inline functions that stock ccgo expands in place, and wanted
	// those that something names and that are not translated yet.
	inlines map[*ir.Object]*cc.FunctionDefinition
	wanted  []*cc.FunctionDefinition
	// stubs holds what the stub of each translated function needs.
	stubs map[*cc.FunctionDefinition]*stubParts
	// hasAtomics reports whether the unit has the keyword _Atomic.
	hasAtomics func() bool
	wideTypes  map[bool]*ir.Type

	scalars  map[scalarShape]*ir.Type
	records  map[*cc.Field]*ir.Type
	typedefs map[*cc.Field]string
	strings  map[string]*ir.Object
	tags     tagTable
	// internals holds static names, and header functions that ccgo expands.
	internals map[string]*ir.Object
	// initializer lowers the static initializers into Unit.Init.
	initializer *body
	// startup lowers into Unit.Startup, and takenOver holds those initializers.
	startup   *body
	takenOver map[*cc.Initializer]bool
	// refused is the first refusal.
	refused error
}

func newUnit(l *linker, in Input, ast *cc.AST) *unit {
	u := &unit{
		Unit:   &ir.Unit{Name: in.File, Scope: map[string]*ir.Object{}},
		linker: l, ast: ast, target: l.program.Target,
		scalars: map[scalarShape]*ir.Type{}, records: map[*cc.Field]*ir.Type{}, typedefs: map[*cc.Field]string{},
		strings: map[string]*ir.Object{}, internals: map[string]*ir.Object{},
	}
	if l.options.StrictAliasing {
		u.tags = tagTable{}
	}
	u.funcs, u.stubs = map[*cc.FunctionDefinition]*ir.Func{}, map[*cc.FunctionDefinition]*stubParts{}
	u.inlines, u.wideTypes = map[*ir.Object]*cc.FunctionDefinition{}, map[bool]*ir.Type{}
	u.takenOver = map[*cc.Initializer]bool{}
	u.hasAtomics = sync.OnceValue(func() bool { return hasToken(ast.TranslationUnit, "_Atomic") })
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
	for name := range u.ast.Scope.Nodes {
		u.Scope[name] = nil
	}
	u.findInlines()
	u.warnOfQualifiers()
	var firstErr error
	for n := u.ast.TranslationUnit; n != nil; n = n.TranslationUnit {
		switch fd, declaration := n.ExternalDeclaration.FunctionDefinition, n.ExternalDeclaration.Declaration; {
		case fd != nil && !expandedByCcgo(fd.Declarator):
			firstErr = cmp.Or(firstErr, u.defineFunction(fd))
		case declaration != nil:
			for d, init := range declarators(declaration) {
				firstErr = cmp.Or(firstErr, u.declare(d, init))
			}
		}
	}
	for ; len(u.wanted) > 0; u.wanted = u.wanted[1:] {
		firstErr = cmp.Or(firstErr, u.defineFunction(u.wanted[0]))
	}
	u.initializer.block.Exit = ir.Return
	u.Init.Tidy()
	if u.startup != nil {
		u.startup.block.Exit = ir.Return
		u.Startup.Promote()
		u.Startup.Tidy()
	}
	return cmp.Or(firstErr, u.refused)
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

func (u *unit) newGlobal(d *cc.Declarator, private *ir.Unit) *ir.Object {
	o := &ir.Object{Kind: ir.Global, Name: d.Name(), Pos: position(d), Unit: private, ReadOnly: true}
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
	if o.ReadOnly = o.ReadOnly && declaresConst(d); o.Kind == ir.Global && o.Type == nil {
		o.Type = &ir.Type{Kind: ir.Exotic, Size: ir.Unbounded}
	}
	return o
}

// use adds to the program an object that the unit names. Headers declare thousands
// that never get this far.
func (u *unit) use(o *ir.Object) {
	if u.linker.homes[o] != nil {
		return
	}
	u.linker.homes[o], u.linker.program.Globals = u.Unit, append(u.linker.program.Globals, o)
	if fd := u.inlines[o]; fd != nil {
		u.wanted = append(u.wanted, fd)
	}
}

// define is use, in the unit whose stubs can best name the object.
func (u *unit) define(o *ir.Object) {
	u.use(o)
	u.linker.homes[o] = u.Unit
}

// enter records a declaration at file scope.
func (u *unit) enter(d *cc.Declarator) *ir.Object {
	o := u.global(d)
	o.Allocates = o.Allocates || allocates(d.Type())
	if u.Scope[o.Name] == nil {
		u.Scope[o.Name] = o
	}
	return o
}

func (u *unit) declare(d *cc.Declarator, init *cc.Initializer) error {
	if d.IsTypename() {
		if r, ok := d.Type().(record); ok && !isVolatile(r) && recordKey(r) != nil && u.typedefs[recordKey(r)] == "" && r.Align() <= maxGoAlignment {
			u.typedefs[recordKey(r)] = d.Name()
		}
		return nil
	}
	o := u.enter(d)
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
	if o.Align = max(o.Align, declaredAlignment(d)); d.IsExtern() && init == nil {
		return nil
	}
	if o.Kind != ir.Global || init != nil && u.linker.initialized[o] {
		return conflict(d, o)
	}
	if !o.Defined || init != nil || o.Type.Size == ir.Unbounded {
		o.Type, o.Pos, o.Defined = t, position(d), true
	}
	u.define(o)
	u.warnOfLosses(d)
	if init != nil {
		u.linker.initialized[o] = true
		u.initializeStatic(o, d.Type(), init)
		u.initializeAtStartup(o, d, init)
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
	u.define(o)
	switch {
	case target == nil || target.Canonical() == o:
		o.Replaceable = true
	case !o.Defined:
		o.AliasOf = target
		target.Replaceable = target.Replaceable || o.Replaceable
		u.use(target)
	}
}

func (u *unit) defineFunction(fd *cc.FunctionDefinition) error {
	d := fd.Declarator
	o := u.enter(d)
	attributes := d.Type().Attributes()
	weak := attributes != nil && attributes.Weak()
	if o.Kind != ir.Function || o.Defined && !weak && !o.Replaceable && !d.IsInline() {
		return conflict(d, o)
	}
	f := &ir.Func{
		Name: o.Name, Obj: o, Unit: u.Unit, Pos: position(d), End: position(&fd.CompoundStatement.Token2), Target: u.target,
		Sig: u.signatureOf(d.Type().(*cc.FunctionType)), Expanded: u.inlines[o] == fd, NoInline: u.hasAttribute(o.Name, "noinline"),
	}
	o.Replaceable = o.Replaceable || weak || o.Defined
	if o.AliasOf = nil; !o.Defined {
		o.Func, o.Pos, o.Defined = f, f.Pos, true
	}
	u.define(o)
	u.warnOfLosses(d)
	if u.lowerFunction(f, fd); takesOldStyleFloat(fd, f.Sig) && u.linker.options.KeepText {
		u.linker.oldStyle = append(u.linker.oldStyle, o)
	}
	if f.Keep == "" && slices.Contains(u.linker.options.Hidden, o.Name) && o.External() {
		f.Keep = "hidden by -hide"
	}
	u.linker.program.Funcs = append(u.linker.program.Funcs, f)
	u.funcs[fd] = f
	return nil
}

func (u *unit) hasAttribute(function, name string) bool {
	return slices.ContainsFunc(u.ast.Scope.Nodes[function], func(n cc.Node) bool {
		d, ok := n.(*cc.Declarator)
		return ok && declaresAttribute(d, name)
	})
}

// untranslatable aborts the translation of a function.
type untranslatable string

func unsupported(what string) { panic(untranslatable("uses " + what)) }

// refusal aborts the translation of a unit, over something that ccgo would get wrong in silence.
type refusal struct {
	pos     ir.Pos
	message string
}

// attempt runs lower and returns why it gave up, or "".
func (u *unit) attempt(lower func()) (reason string) {
	defer func() {
		switch r := recover().(type) {
		case nil:
		case untranslatable:
			reason = string(r)
		case refusal:
			reason, u.refused = r.message, cmp.Or(u.refused, errors.New(r.pos.String()+": "+r.message))
		default:
			reason = ir.InternalError + firstLine(fmt.Sprint(r))
		}
	}()
	lower()
	return ""
}

func (u *unit) lowerFunction(f *ir.Func, fd *cc.FunctionDefinition) {
	b := newBody(u, f)
	reason := u.linker.options.Declined[f.Pos]
	if reason == "" {
		reason = u.attempt(func() { b.function(fd) })
	}
	if kept := u.linker.options.Kept; kept != nil && kept(f.Obj) {
		reason, f.Obj.Replaceable = "kept by -pta-keep", true
	}
	if u.stubs[fd] = &b.stub; reason != "" {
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
			u.use(o)
			list = append(list, o)
		}
		return true
	})
	return list
}
