package emit

// Static data is written as Go literals, which Go's compiler lays out in the executable. What
// no literal can say is stored by an init function: the address of a function, an address that
// would make a variable depend on itself, a NaN, and bytes that the Go type has no field for.

import (
	"go/token"
	"go/types"
	"slices"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gogen/helpers"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// maxPatches is the most statements in one init function: Go compiles a long one in more than linear time.
const maxPatches = 200

// text tells apart wide and narrow strings that have the same bytes.
type text struct {
	bytes string
	align int64
}

func textOf(o *ir.Object) text { return text{o.Bytes, o.Type.Align} }

// addTexts declares arrays for the strings that data points to, and for wide ones: a Go string has no alignment.
func (f *File) addTexts() {
	for _, body := range f.program.IR.Bodies() {
		for o := range body.Addresses() {
			if o.Kind == ir.String && (body.Obj == nil || o.Type.Align > 1) {
				f.textArray(o)
			}
		}
	}
}

// textArray returns an array for a string. Go can lay out its address, and not that of a Go string.
func (f *File) textArray(o *ir.Object) gotree.Name {
	if name := f.texts[textOf(o)]; name != "" {
		return name
	}
	name := gotree.Name(f.host.Names.Fresh(helpers.Prefix + "text"))
	f.texts[textOf(o)] = name
	w := &literalWriter{File: f, owner: o, data: &ir.Data{}}
	copy(w.data.Numbers.Reserve(0, o.Type.Size), o.Bytes)
	t := gotypes.Block(o.Type.Size, o.Type.Align)
	f.added = append(f.added, f.host.Offer(string(name), gotree.Var(name, nil, w.outermost(t, f.fullType(t)))))
	return name
}

// Globals returns, by name, what replaces ccgo's declarations of variables, and which of them
// become pointers. It adds the variables that ccgo does not declare.
func (f *File) Globals() (declarations map[string]stub.Declaration, pointers map[string]bool) {
	declarations = map[string]stub.Declaration{}
	pointers = map[string]bool{}
	for _, o := range f.program.IR.Globals {
		if o.Kind != ir.Global || !o.Defined {
			continue
		}
		if f.program.IsLiteral(o) {
			t := f.types.Of(o.Type)
			literal := f.global(o, t, f.fullType(t))
			f.added = append(f.added, literal)
			continue
		}
		name := f.host.Name(o.Mark)
		if f.program.IsMoved(o) {
			pointers[name] = true
		}
		spelled := f.host.DeclaredType(name)
		if spelled != nil && (o.Data != nil || f.program.IsOverAligned(o) || f.program.IsMoved(o)) {
			declarations[name] = f.global(o, f.program.DeclaredType(o), spelled)
		}
	}
	return declarations, pointers
}

// global declares a variable, with the functions that finish its value. t is nil if only its spelling is known.
func (f *File) global(o *ir.Object, t types.Type, spelled gotree.Expr) stub.Declaration {
	w := &literalWriter{File: f, owner: o, data: o.Data, patches: f.alignmentChecks(o)}
	var value gotree.Expr
	switch {
	case o.Data == nil:
	case t == nil || f.types.Size(t) < o.Type.Size:
		w.patch(0, o.Type.Size)
	default:
		value = w.outermost(t, spelled)
	}
	name := gotree.Name(f.program.NameOf(o))
	var declarations []gotree.Stmt
	_, hasType := value.(gotree.Composite)
	switch {
	case f.program.IsMoved(o):
		declarations = f.alignedStorage(name, o, spelled)
		if value != nil {
			w.patches = slices.Insert(w.patches, 0, gotree.Assign(gotree.Star(name), value))
		}
	case hasType:
		declarations = []gotree.Stmt{gotree.Var(name, nil, value)}
	default:
		declarations = []gotree.Stmt{gotree.Var(name, spelled, value)}
	}
	for patches := range slices.Chunk(w.patches, maxPatches) {
		declarations = append(declarations, gotree.Func{Name: "init", Body: patches})
	}
	return f.host.Declare(string(name), declarations...)
}

// alignedStorage declares a pointer into storage that has room to align o.
func (f *File) alignedStorage(name gotree.Name, o *ir.Object, t gotree.Expr) []gotree.Stmt {
	storage := gotree.Name(f.host.Names.Fresh(helpers.Prefix + "storage_" + string(name)))
	skipped := gotree.Infix(gotree.Prefix(token.SUB, f.addressOfVariable(storage)), token.AND, gotree.Int(o.Alignment()-1))
	return []gotree.Stmt{
		gotree.Var(name, nil, gotree.Convert(gotree.Star(t), f.unsafeAdd(f.pointerTo(storage), skipped))),
		gotree.Var(storage, bytesType(o.Type.Size+o.Alignment()), nil),
	}
}

func bytesType(length int64) gotree.Expr { return gotree.ArrayOf(length, gotree.Name("byte")) }

// alignmentChecks tests the linker's habit, where the program relies on it.
func (f *File) alignmentChecks(o *ir.Object) []gotree.Stmt {
	if !f.program.ReliesOnLinker(o) {
		return nil
	}
	rest := gotree.Infix(f.addressOfVariable(f.object(o)), token.REM, gotree.Int(o.Alignment()))
	complaint := panicWith("levcc: Go's linker has not aligned " + f.program.NameOf(o))
	return []gotree.Stmt{gotree.When(gotree.Infix(rest, token.NEQ, zero), complaint)}
}

// addressInData returns an address, if possible as that of a part of a variable, which Go lays out.
func (f *File) addressInData(address ir.Relocation) gotree.Expr {
	target := address.Target
	var variable gotree.Expr
	var t types.Type
	switch target.Kind {
	case ir.Function:
		return offsetBy(f.addressOfFunction(target), address.Addend)
	case ir.String:
		variable = f.textArray(target)
		t = gotypes.Block(target.Type.Size, target.Type.Align)
	default:
		variable = f.object(target)
		t = f.program.DeclaredType(target)
	}
	path := gotypes.Path{Rest: address.Addend}
	if t != nil {
		path = f.types.PathTo(t, address.Addend, nil)
	}
	return offsetBy(f.addressOfVariable(follow(variable, path)), path.Rest)
}
