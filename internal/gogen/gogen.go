// Package gogen writes IR functions as Go, in the place of their stubs in ccgo's output.
//
// The conventions are ccgo's, so that its code and the library call these bodies and are
// called by them: a pointer is a uintptr, each function takes the thread's *libc.TLS
// first, and memory whose address travels lives in a frame that the TLS hands out.
//
// Program-wide steps come first: entries.go, calls.go, setjmp.go, pointers.go and frames.go.
// Then each function is printed. trees.go and variables.go leave SSA form, pressure.go spares
// Go's register allocator, structure.go recovers the statements, and statements.go
// lays them out.
package gogen

import (
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// Options say what the Go must allow for.
type Options struct {
	// Flat writes addresses as offsets from nil; see access.go.
	Flat bool
	// UnalignedAtomics is set if sync/atomic takes a word at any address.
	UnalignedAtomics bool
	// Registers is zero where the choice of registers is left to Go; see pressure.go.
	Registers Registers
	// CountedFrames is set if libc frees a frame without being told its size.
	CountedFrames bool
	// Open is set when Go code may use external symbols, and Entries are the others that it uses.
	Open    bool
	Entries []string
	// Foreign is set when the program links code that stock ccgo may have written.
	Foreign bool
	// Threaded and Interruptible are set when there may be threads, and signal handlers.
	Threaded, Interruptible bool
	// Minimize drops what main does not need, as ccgo does. Needed is what must stay besides,
	// and UsedByGo the Go names that other files of the package have.
	Minimize bool
	Needed   []*ir.Object
	UsedByGo []string
	// LinkerAlignment is the most that Go's linker aligns a variable to. Inspected is the result
	// of the function of that name, from before the optimizer.
	LinkerAlignment int64
	Inspected       map[*ir.Object]bool
	// UndefinedPrefix starts the Go name of a symbol that nothing defines.
	UndefinedPrefix string
	// Lines, if set, adds //line directives.
	Lines *Lines
}

// Output is a finished Go file.
type Output struct {
	Source []byte
	// Bodies holds the Go of each function, before gofmt.
	Bodies map[*ir.Func]string
	// Undefined lists the C names that the file uses and nothing defines.
	Undefined []string
	Warnings  []string
}

// generator holds the state for one program.
type generator struct {
	Options
	program *ir.Program
	file    *stub.File
	// functions lists the bodies and their wrappers.
	functions []*function
	of        map[*ir.Func]*function
	structs   structTable
	data      dataTable
	added     []stub.Declaration
	// helpers maps the names in the runtime directory to those in the file.
	helpers  map[string]string
	pollPlan pollPlan
	// unsafe is the file's name for that package.
	unsafe string
}

// Write returns the file with the bodies in place. It changes the IR as it goes. If it fails
// on a function, it sets Func.Keep and returns nil: the stubs must then be made anew.
func Write(program *ir.Program, file *stub.File, options Options) (*Output, error) {
	g := &generator{
		Options: options, program: program, file: file, of: map[*ir.Func]*function{}, helpers: map[string]string{},
		structs: newStructTable(), unsafe: file.Import("unsafe"),
	}
	g.reserveUndefined()
	g.addRuntime()
	g.findFunctions()
	g.nameData()
	if err := g.checkJumps(); err != nil {
		return nil, err
	}
	if err := g.measureLocals(); err != nil {
		return nil, err
	}
	if !g.each(g.prepare) {
		return nil, nil
	}
	cycles := g.callCycles(func(*function) bool { return true })
	g.findGoPointers(cycles)
	g.planFrames(cycles)
	g.planPolls(cycles)
	findLeaks(cycles)
	g.addEntries()
	g.passUnionsWhole()
	if err := g.checkFrameCount(); err != nil {
		return nil, err
	}
	if !g.each(func(fn *function) { fn.text = newPrinter(g, fn).print() }) {
		return nil, nil
	}
	out := &Output{Bodies: map[*ir.Func]string{}}
	var err error
	out.Source, out.Undefined, err = file.Splice(g.edits(out), options.UndefinedPrefix)
	if options.Lines != nil {
		out.Source = options.Lines.finish(out.Source)
	}
	return out, err
}

// each reports whether the step succeeds on every function.
func (g *generator) each(step func(*function)) bool {
	ok := true
	for _, fn := range g.functions {
		func() {
			defer func() {
				if r := recover(); r != nil {
					fn.source.Keep, ok = fmt.Sprint(ir.InternalError, "in the back end: ", r), false
				}
			}()
			defer fn.CacheDominators()()
			step(fn)
		}()
	}
	return ok
}

func (g *generator) edits(out *Output) stub.Edits {
	edits := stub.Edits{Bodies: map[stub.Mark][]stub.Declaration{}, Minimize: g.Minimize, KeepTypes: g.Open, Roots: slices.Clone(g.UsedByGo)}
	for _, fn := range g.functions {
		f := fn.source
		declaration := stub.Declaration{Name: fn.name, Text: fn.text, Optional: f.Expanded || f.Mark == 0}
		switch {
		case f.Mark == 0:
			g.added = append(g.added, declaration)
		case fn.Func == f:
			edits.Bodies[f.Mark] = append(edits.Bodies[f.Mark], declaration)
		default:
			edits.Bodies[f.Mark] = slices.Insert(edits.Bodies[f.Mark], 0, declaration)
		}
		out.Bodies[f] = strings.TrimSpace(out.Bodies[f] + "\n\n" + fn.text)
	}
	for _, o := range g.program.Globals {
		if slices.Contains(g.Entries, o.Name) {
			edits.Roots = append(edits.Roots, g.file.Name(o.Mark))
		}
	}
	for _, o := range g.Needed {
		edits.Roots = append(edits.Roots, g.file.Name(o.Mark))
	}
	edits.Variables = g.variables()
	out.Warnings = g.retyped()
	edits.Added = g.added
	return edits
}
