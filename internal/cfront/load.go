package cfront

import (
	"fmt"
	"runtime"
	"slices"

	"github.com/levcc/levcc/internal/cfront/sema"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// Input is one translation unit to read.
type Input struct {
	source.Input
	// GCCLayout places bit-fields as gcc does.
	GCCLayout bool
	// Ignored lists what makes a function ccgo's to write, and not an error.
	Ignored []tree.Feature
	// Wrapped lists the names of the linker's --wrap.
	Wrapped []string
	// LibraryHeight is 0, or for a unit of a shared library more than that of any library which it needs.
	LibraryHeight int
	// Supplies, for a unit of levcc's own, maps names of the C library to its static functions.
	Supplies map[string]string
}

// Options adjust Load.
type Options struct {
	// Hidden lists the functions that -hide replaces with Go code.
	Hidden []string
	// Kept, if set, picks the functions that ccgo is to write. They get no IR, since
	// the user may change their Go.
	Kept func(function *ir.Object) bool
	// Outside, if set, settles the names that no unit defines.
	Outside Outside
	// StrictAliasing gives accesses their tags.
	StrictAliasing bool
	// KeepText makes the stubs.
	KeepText bool
	// Skip, if set, is told of units that do not compile or link, and Load goes on without
	// them. A function that cannot be translated is then unknown code.
	Skip func(file string, err error)
	// Warn, if set, is told what is ignored, and where the Go will not do what gcc's code does.
	Warn func(pos ir.Pos, message string)
	// Progress, if set, is told of each unit as it is translated.
	Progress func(done int)
	// Cancelled, if set, is asked after each unit, and ends the work with its error.
	Cancelled func() error
}

// Load parses the inputs and links them into one program. It returns the
// text of each unit in the order of Program.Units.
func Load(inputs []Input, options Options) (*ir.Program, []*Text, error) {
	l := newLinker(options)
	stop := make(chan struct{})
	defer close(stop)
	for result := range checkAll(inputs, stop) {
		c := <-result
		if options.Cancelled != nil && options.Cancelled() != nil {
			return nil, nil, options.Cancelled()
		}
		for _, w := range c.warnings {
			l.warn(w.pos, w.message)
		}
		if c.err == nil {
			c.err = l.addUnit(c.input, c.unit)
		}
		if c.err != nil && options.Skip == nil {
			return nil, nil, c.err
		}
		if c.err != nil {
			options.Skip(c.input.File, c.err)
		}
		if options.Progress != nil {
			options.Progress(len(l.program.Units))
		}
	}
	if err := l.finish(); err != nil {
		return nil, nil, err
	}
	return l.program, l.texts, nil
}

type warning struct {
	pos     ir.Pos
	message string
}

// checked is what became of an input.
type checked struct {
	input    Input
	unit     *tree.Unit
	warnings []warning
	err      error
}

func check(sources *source.Sources, in Input) (c checked) {
	c = checked{input: in}
	defer func() {
		if c.err != nil && in.Parser.LacksHeaders {
			c.err = fmt.Errorf("%w\n%s: note: %s", c.err, in.File, in.Parser.HeaderAdvice())
		}
	}()
	file, err := sources.Read(in.Input)
	if err != nil {
		c.err = err
		return c
	}
	warn := func(pos ir.Pos, message string) { c.warnings = append(c.warnings, warning{pos, message}) }
	c.unit, c.err = sema.Check(file, sema.Options{GCCLayout: in.GCCLayout, Warn: warn})
	// It is many times larger than the checked tree.
	file.Syntax = nil
	return c
}

// checkAll yields the units in order, working only a few ahead so that their trees do not pile up.
func checkAll(inputs []Input, stop <-chan struct{}) <-chan chan checked {
	results := make(chan chan checked, runtime.GOMAXPROCS(0)-1)
	go func() {
		defer close(results)
		sources := &source.Sources{}
		for _, in := range inputs {
			result := make(chan checked, 1)
			select {
			case results <- result:
			case <-stop:
				return
			}
			go func() { result <- check(sources, in) }()
		}
	}()
	return results
}

// Preprocess checks a unit, and returns it as C that needs no header.
func Preprocess(in Input) ([]byte, error) {
	c := check(&source.Sources{}, in)
	if c.err != nil {
		return nil, c.err
	}
	before, after := c.unit.Frame(c.unit.Enumerators)
	return slices.Concat(before, c.unit.Preprocessed(), after), nil
}
