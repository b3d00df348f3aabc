package cfront

import (
	"slices"
	"strconv"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// maxGoAlignment is the most that Go aligns anything to.
const maxGoAlignment = 8

// Text is the preprocessed source of a unit, with a stub for each body that the IR has.
type Text struct {
	Unit *ir.Unit
	// Epilogue is C to put after the declarations.
	Epilogue string

	// The syntax tree is many times larger than its text, and is not kept.
	declarations, macros []byte
	marks                string
}

// Render returns C that needs no header. Unless it is linkable, linking it is an error.
func (t *Text) Render(linkable bool) []byte {
	return slices.Concat([]byte(stub.Prologue(linkable)), t.declarations, []byte(stub.Index(t.marks)+t.Epilogue), t.macros)
}

// Mark makes the stubs mention a function or variable of the file scope, or an external one.
func (t *Text) Mark(program *ir.Program, o *ir.Object) {
	o.Mark = program.NewMark()
	statement := stub.Name(o.Mark, o.Name)
	// The declaration of an undefined function may have types that ccgo refuses.
	switch {
	case t.Unit.Scope[o.Name] == o && (o.Kind != ir.Function || o.Defined || !o.External() || o.AliasOf != nil):
	case o.Kind == ir.Function:
		statement = "{ extern int " + o.Name + "(); " + statement + " }"
	default:
		statement = "{ extern char " + o.Name + "; " + statement + " }"
	}
	t.marks += statement + "\n"
}

func (l *linker) markGlobals(texts []*Text) {
	byUnit := map[*ir.Unit]*Text{}
	for _, t := range texts {
		byUnit[t.Unit] = t
	}
	for _, o := range l.program.Globals {
		switch t := byUnit[l.homes[o]]; {
		case t == nil || o.Owner != nil || o.Name == literalName:
		case o.Func != nil && o.Func.Mark != 0 && !o.Replaceable:
			o.Mark = o.Func.Mark
		default:
			t.Mark(l.program, o)
		}
	}
}

// stubParts is what the stub of a function needs to know of its body.
type stubParts struct {
	// types mentions the structs that this body is the first to use.
	types string
	// statics holds the marks of the static locals, and edits what their initializers
	// cannot say outside the body.
	statics map[*cc.Declarator]stub.Mark
	edits   tokenEdits
	// function is the name for __func__, while a static initializer is lowered.
	function string
}

// markType lets the back end use ccgo's Go type for a struct. It also makes ccgo declare one
// that is defined inside another, and warn about its layout, as it would for the real body.
func (b *body) markType(t *ir.Type) {
	for t.Kind == ir.Array {
		t = t.Elem
	}
	if b.static || t.Name == "" || t.Mark != 0 || t.Size == 0 || t.Size >= ir.Unbounded || t.Align > maxGoAlignment {
		return
	}
	t.Mark = b.linker.program.NewMark()
	specifiers, declarator := stub.Type(t.Mark, t.Name)
	b.stub.types += "\n" + specifiers + lineDirective(b.pos.File(), int(b.pos.Line)) + strings.Repeat(" ", max(0, min(int(b.pos.Col)-1, 200))) + declarator
}

func (b *body) markStatic(d *cc.Declarator, o *ir.Object, init *cc.Initializer) {
	if b.stub.statics == nil {
		b.stub.statics, b.stub.edits = map[*cc.Declarator]stub.Mark{}, tokenEdits{}
	}
	o.Mark = b.linker.program.NewMark()
	b.stub.statics[d] = o.Mark
	for x := range nodesIn[*cc.UnaryExpression](init) {
		if x.Case == cc.UnaryExpressionLabelAddr {
			b.stub.edits.replace(tokensOf(x), "((void *)"+strconv.FormatInt(b.labelAddress(x.Token2.SrcStr()), 10)+")")
		}
	}
}

func (u *unit) stubText(in Input) *Text {
	t := &Text{Unit: u.Unit}
	t.declarations, t.macros = frame(in, u.ast)
	// ccgo's --goptr would change a stub's parameters for a caller that keeps its source.
	pin := slices.ContainsFunc(u.linker.program.Funcs, func(f *ir.Func) bool { return f.Unit == u.Unit && f.Keep != "" })
	var lateTypes string
	for n := u.ast.TranslationUnit; n != nil; n = n.TranslationUnit {
		t.declarations = append(t.declarations, u.stubOf(n.ExternalDeclaration, pin)...)
		fd := n.ExternalDeclaration.FunctionDefinition
		switch parts := u.stubs[fd]; {
		case parts == nil:
		case u.funcs[fd].Expanded:
			// It was translated last, and may know its types by later names.
			lateTypes += parts.types
		default:
			t.declarations = append(t.declarations, parts.types...)
		}
	}
	t.declarations = append(t.declarations, lateTypes...)
	return t
}

func (u *unit) stubOf(n *cc.ExternalDeclaration, pin bool) []byte {
	fd := n.FunctionDefinition
	f := u.funcs[fd]
	switch {
	case fd == nil && n.Declaration != nil && u.declaresInlineInUse(n.Declaration), f != nil && f.Keep != "" && f.Expanded:
		return source(n, makeStatic)
	case n.Declaration != nil:
		return source(n, func(_ []*cc.Token, edits tokenEdits) { u.dropInitializers(n.Declaration, edits) })
	case fd == nil || f != nil && f.Keep != "":
		return source(n, nil)
	case f == nil:
		// ccgo skips an inline function that nothing uses, but its heading may define a type.
		return append(spell(headingOf(fd), nil), "{}"...)
	}
	f.Mark = u.linker.program.NewMark()
	heading := headingOf(fd)
	text := slices.Concat(spell(heading, headingEdits(fd, f, heading)), []byte(" {"), u.stubs[fd].declarations(fd), []byte(stub.Body(f.Mark)))
	for _, param := range f.Params {
		if pin && param.Kind == ir.Ptr && param.Name != "" && f.Name != "main" {
			text = append(text, stub.Pin(param.Name)...)
		}
	}
	return append(text, '}')
}

func (u *unit) declaresInlineInUse(n *cc.Declaration) bool {
	l := n.InitDeclaratorList
	return l != nil && l.InitDeclaratorList == nil && u.isInlineInUse(l.InitDeclarator.Declarator)
}

// headingEdits makes a heading one that ccgo takes.
func headingEdits(fd *cc.FunctionDefinition, f *ir.Func, heading []*cc.Token) tokenEdits {
	edits := tokenEdits{}
	for n := range nodesIn[*cc.ParameterDeclaration](fd.Declarator) {
		if d := n.Declarator; d != nil && isVariablyModified(d.Type()) {
			edits.replace(tokensOf(n), "void *"+d.Name())
		}
	}
	isUsual := func(sig *ir.Signature) bool {
		return sig.Result.Kind == ir.I32 && (len(sig.Params) == 0 || len(sig.Params) == 2 && sig.Params[0].Kind == ir.I32 && sig.Params[1].Kind == ir.Ptr)
	}
	if f.Expanded {
		makeStatic(heading, edits)
	} else if f.Name == "main" && f.Obj.External() && !isUsual(f.Sig) {
		edits.replace(heading, "int main(void)")
	}
	return edits
}
