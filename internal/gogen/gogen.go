package gogen

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/gogen/emit"
	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/gogen/registers"
	"github.com/levcc/levcc/internal/gogen/structure"
	"github.com/levcc/levcc/internal/gogen/trees"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// Options say what the Go must allow for, and what the file is to have.
type Options struct {
	Plan plan.Options
	// Minimize drops what main does not need, as ccgo does. Needed is what must stay besides,
	// and UsedByGo the Go names that other files of the package have.
	Minimize bool
	Needed   []*ir.Object
	UsedByGo []string
	// Lines, if set, adds //line directives.
	Lines *emit.Lines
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

// Write returns the file with the bodies in place. It changes the IR as it goes. If it fails
// on a function, it sets Func.Unwritten and returns nil: the stubs must then be made anew.
func Write(program *ir.Program, file *stub.File, options Options) (*Output, error) {
	p, err := plan.New(program, file, options.Plan)
	if err != nil {
		return nil, err
	}
	prepared := forEach(p.Functions, p.Prepare)
	if !prepared {
		return nil, nil
	}
	if err := p.Complete(); err != nil {
		return nil, err
	}
	emitter := emit.NewFile(p, options.Lines)
	bodies := map[*plan.Function]stub.Declaration{}
	written := forEach(p.Functions, func(fn *plan.Function) {
		allocation := registers.Allocate(trees.Form(p, fn), p.Registers)
		bodies[fn] = file.Declare(fn.GoName, emitter.Declaration(allocation, structure.Recover(allocation)))
	})
	if !written {
		return nil, nil
	}
	out := &Output{Bodies: map[*ir.Func]string{}, Warnings: p.Warnings()}
	for _, fn := range p.Functions {
		if fn.IsWrapper() {
			out.Bodies[fn.Body] += "\n\n"
		}
		out.Bodies[fn.Body] += bodies[fn].Text
	}
	out.Source, out.Undefined, err = file.Splice(edits(p, emitter, bodies, options))
	return out, err
}

// forEach reports whether the step succeeds on every function.
func forEach(functions []*plan.Function, step func(*plan.Function)) bool {
	succeeded := true
	for _, fn := range functions {
		failure := attempt(fn, step)
		if failure != "" {
			fn.Body.Unwritten = ir.InternalError + "in the back end: " + failure
			succeeded = false
		}
	}
	return succeeded
}

// attempt returns what the step panics with, or "".
func attempt(fn *plan.Function, step func(*plan.Function)) (failure string) {
	defer func() {
		if r := recover(); r != nil {
			failure = fmt.Sprint(r)
		}
	}()
	step(fn)
	return ""
}

func edits(p *plan.Program, emitter *emit.File, bodies map[*plan.Function]stub.Declaration, options Options) stub.Edits {
	e := stub.Edits{Bodies: map[stub.Mark][]stub.Declaration{}, Minimize: options.Minimize, KeepTypes: p.Open, Roots: roots(p, options)}
	e.Variables, e.Pointers = emitter.Globals()
	e.Added = emitter.Added()
	e.Redirected = p.Redirections()
	e.InMain = emitter.InMain()
	for _, fn := range p.Functions {
		mark := fn.Body.Mark
		body := bodies[fn]
		body.Optional = fn.Body.Expanded || mark == 0
		switch {
		case mark == 0:
			e.Added = append(e.Added, body)
		case fn.IsWrapper():
			e.Bodies[mark] = slices.Insert(e.Bodies[mark], 0, body)
		default:
			e.Bodies[mark] = append(e.Bodies[mark], body)
		}
	}
	if options.Lines != nil {
		e.Output = options.Lines.Output
	}
	return e
}

// roots returns the Go names that must stay whatever main needs.
func roots(p *plan.Program, options Options) []string {
	names := append(slices.Clone(options.UsedByGo), p.ThreadCloser())
	for _, o := range p.IR.Globals {
		if slices.Contains(p.Entries, o.Name) {
			names = append(names, p.File.Name(o.Mark))
		}
	}
	for _, o := range options.Needed {
		names = append(names, p.File.Name(o.Mark))
	}
	return names
}
