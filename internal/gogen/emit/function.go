package emit

import (
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/gogen/registers"
	"github.com/levcc/levcc/internal/gogen/structure"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
)

// maxNamedCopies bounds the functions that a note names.
const maxNamedCopies = 6

// function holds the state for one function.
type function struct {
	*File
	*registers.Allocation
	names
	// stored marks the struct values that are on their way from memory to memory.
	stored map[*ir.Value]bool
	// subscripts knows the ranges of numbers.
	subscripts *induction.Subscripts
	// addsToPointers is set once the body has a call of unsafe.Add.
	addsToPointers bool
}

// block emits what belongs to one block. The form of an access depends on the loop around it.
type block struct {
	*function
	in *ir.Block
}

// Declaration returns the declaration of a function.
func (f *File) Declaration(allocation *registers.Allocation, nodes []structure.Node) gotree.Func {
	fn := &function{File: f, Allocation: allocation, stored: storedStructs(allocation.Func), subscripts: induction.SubscriptsIn(allocation.Func)}
	fn.nameEverything()
	opening := fn.opening()
	body := withoutFinalReturn(fn.list(nodes))
	reads := gotree.Reads(body)
	body = slices.Concat(fn.constantDeclarations(reads), fn.variableDeclarations(), fn.addressesTaken(reads), body)
	locals := fn.localDeclarations()
	if fn.ReturnsTwice {
		body = fn.catchLoop(body)
	}
	declaration := gotree.Func{
		Name: gotree.Name(fn.GoName), Type: fn.signature(),
		Body: f.at(slices.Concat(opening, fn.aliasDeclarations, locals, body), fn.End),
	}
	if fn.addsToPointers {
		// C's pointers may lead into Go's memory, which -race would take for a fault.
		declaration.Directive = "go:nocheckptr"
	}
	return declaration
}

func (f *function) signature() gotree.FuncType {
	t := f.funcType(f.GoSig, f.fullType)
	t.Params[0].Name = f.thread
	for i := range f.GoSig.Params {
		if i < len(f.Params) {
			t.Params[i+1].Name = f.variable(f.Params[i])
		} else {
			t.Params[i+1].Name = f.varargs
		}
	}
	t.Result.Name = f.result
	return t
}

// opening returns the statements that come before all declarations.
func (f *function) opening() []gotree.Stmt {
	out := slices.Concat(f.at(nil, f.Pos), f.copiesNote(), f.deferred())
	if f.program.PollsOnEntry(f.Function) {
		out = append(out, f.poll(nil)...)
	}
	if f.AlwaysHasFrame() {
		out = append(out, f.enterFrame()...)
	}
	return out
}

// copiesNote warns whoever would patch this function that not all calls come here.
func (f *function) copiesNote() []gotree.Stmt {
	if len(f.Body.CopiedInto) == 0 || f.Outermost() != f.Function {
		return nil
	}
	names := slices.Compact(slices.Sorted(slices.Values(f.Body.CopiedInto)))
	text := strings.Join(names[:min(len(names), maxNamedCopies)], ", ")
	if more := len(names) - maxNamedCopies; more > 0 {
		text += " and " + strconv.Itoa(more) + " more"
	}
	return []gotree.Stmt{gotree.Comment("Inlined or copied into " + text + ".")}
}

// withoutFinalReturn drops a return of nothing from the end of a body.
func withoutFinalReturn(body []gotree.Stmt) []gotree.Stmt {
	last := len(body) - 1
	if last < 0 || !gotree.Equal(body[last], gotree.Return(nil)) {
		return body
	}
	rest := body[:last]
	if last > 0 && isLine(rest[last-1]) {
		rest = rest[:last-1]
	}
	if len(rest) > 0 && isLabel(rest[len(rest)-1]) {
		return body
	}
	return rest
}

func isLine(s gotree.Stmt) bool {
	_, ok := s.(gotree.Line)
	return ok
}

func isLabel(s gotree.Stmt) bool {
	_, ok := s.(gotree.Label)
	return ok
}
