package emit

import (
	"go/token"
	"slices"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gogen/helpers"
	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// Lines makes Go's tools attribute bodies to the C source.
type Lines struct {
	// Output is the name of the Go file, and Path gives the way from there to a C file.
	Output string
	Path   func(file string) string
}

// File emits the declarations of one Go file.
type File struct {
	program *plan.Program
	host    *stub.File
	types   *gotypes.Table
	helpers *helpers.Set
	// lines is nil unless there are to be //line directives.
	lines *Lines
	// texts holds the names of the arrays that stand for strings.
	texts map[text]gotree.Name
	// handlerTable names the array into which pointers to handlers lead, and handlers holds their indexes.
	handlerTable gotree.Name
	handlers     map[*ir.Object]int64
	added        []stub.Declaration
}

// NewFile starts on a finished plan.
func NewFile(program *plan.Program, lines *Lines) *File {
	f := &File{
		program: program, host: program.File, types: program.Types, helpers: program.Helpers,
		lines: lines, texts: map[text]gotree.Name{}, added: program.Helpers.Declarations(),
	}
	f.addTexts()
	f.addHandlerTable()
	f.addRelays()
	f.addThreadLocals()
	f.addThreadCloser()
	return f
}

// Added returns the declarations made so far that have no place in ccgo's output.
func (f *File) Added() []stub.Declaration { return slices.Concat(f.added, f.libraryStart()) }

// at appends the directive for a position, if there is to be one.
func (f *File) at(out []gotree.Stmt, pos ir.Pos) []gotree.Stmt {
	if f.lines == nil || pos.Line <= 0 {
		return out
	}
	return append(out, gotree.Line{File: f.lines.Path(pos.File()), Number: int(pos.Line)})
}

// object returns a function or a variable of static storage.
func (f *File) object(o *ir.Object) gotree.Expr {
	name := gotree.Qualified(f.program.NameOf(o))
	if f.program.IsMoved(o.Canonical()) {
		return gotree.Star(name)
	}
	return name
}

// pointerTo returns the unsafe.Pointer to a Go variable, or to a part of one.
func (f *File) pointerTo(variable gotree.Expr) gotree.Expr {
	return gotree.Convert(f.host.InPackage("unsafe", "Pointer"), gotree.AddressOf(variable))
}

// addressOfVariable is pointerTo as a number.
func (f *File) addressOfVariable(variable gotree.Expr) gotree.Expr {
	return convertTo(ir.Ptr, f.pointerTo(variable))
}

func (f *File) unsafeAdd(pointer, distance gotree.Expr) gotree.Expr {
	return gotree.Call(f.host.InPackage("unsafe", "Add"), pointer, distance)
}

// callGeneric returns a call of a helper that must be told a type.
func (f *File) callGeneric(helper string, t, argument gotree.Expr) gotree.Expr {
	return gotree.Call(gotree.Index(f.helpers.Name(helper), t), argument)
}

func offsetBy(x gotree.Expr, n int64) gotree.Expr {
	switch {
	case n > 0:
		return gotree.Infix(x, token.ADD, gotree.Int(n))
	case n < 0:
		return gotree.Infix(x, token.SUB, gotree.Uint(uint64(-n)))
	}
	return x
}

// follow returns the part of x that a path leads to.
func follow(x gotree.Expr, path gotypes.Path) gotree.Expr {
	for _, step := range path.Steps {
		if step.Field != "" {
			x = gotree.Select(x, step.Field)
		} else {
			x = gotree.Index(x, gotree.Int(step.Index))
		}
	}
	return x
}

func panicWith(message string) gotree.Stmt {
	return gotree.Do(gotree.Call(gotree.Name("panic"), gotree.String(message)))
}
