package pass

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/host/object"
	"github.com/levcc/levcc/internal/inspect/expect"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// program is the units of a command as IR.
type program struct {
	*ir.Program
	// texts is indexed like Units, if the command writes Go.
	texts []*cfront.Text
	world pta.World
	// units is what it was read from.
	units []cfront.Input
	// watch follows the expectations of levcc check through the optimizer, if it is set.
	watch *expect.Run
	// libcFiles lists the Go files of the C library.
	libcFiles func() ([]string, error)
}

// frontInputs pairs each unit with a parser. skip, unless it is nil, is told of the units whose flags are refused.
func (b *build) frontInputs(units []*inputs.Unit, skip func(file string, err error)) ([]cfront.Input, error) {
	var list []cfront.Input
	for _, u := range units {
		parser, err := u.Flags.NewParser()
		if err != nil && skip != nil {
			skip(u.File, err)
			continue
		} else if err != nil {
			return nil, err
		}
		list = append(list, cfront.Input{
			Input:     source.Input{File: u.File, Parser: parser, FS: u.FS},
			GCCLayout: u.GCCLayout || b.options.layout == gccLayout, Ignored: ignoredFeatures(u.Flags), Wrapped: u.Wrapped, LibraryHeight: u.LibraryHeight,
		})
	}
	return list, nil
}

// ignoredFeatures returns what ccgo is told to pass over in a body.
func ignoredFeatures(flags *ccgoargs.Command) []tree.Feature {
	var ignored []tree.Feature
	if flags.Has("-ignore-asm-errors") {
		ignored = append(ignored, tree.Assembly)
	}
	if flags.Has("-ignore-vector-functions") {
		ignored = append(ignored, tree.Vectors)
	}
	if flags.Has("-ignore-unsupported-atomic-sizes") {
		ignored = append(ignored, tree.WideAtomics)
	}
	return ignored
}

// load translates the units to IR.
func (b *build) load(all *inputs.Set, options cfront.Options) (*program, error) {
	defer b.phase("reading C", &b.stats.Time.Frontend)()
	list, err := b.frontInputs(all.Units, options.Skip)
	if err != nil {
		return nil, err
	}
	options.Hidden = slices.Concat(b.command.List("-hide"), all.Foreign)
	for _, u := range all.Units {
		options.Hidden = append(options.Hidden, u.Flags.List("-hide")...)
	}
	options.StrictAliasing = slices.Contains(b.options.assumptions, strictAliasing)
	options.Kept = b.keeps
	options.Cancelled = b.cancelled
	options.Progress = func(done int) { b.progress.Show(fmt.Sprintf("reading C, %d of %d files", done, len(list))) }
	options.Outside = b.newOutside(all, func() ([]string, error) { return list[0].Parser.LibcFiles() })
	loaded, texts, err := cfront.Load(list, options)
	err = cmp.Or(b.sources.Err(), err)
	if err != nil {
		return nil, err
	}
	if len(loaded.Units) == 0 {
		return nil, fmt.Errorf("no C files to read")
	}
	p := &program{Program: loaded, texts: texts, units: list, libcFiles: list[0].Parser.LibcFiles}
	inGo := options.Hidden
	for _, o := range loaded.Globals {
		if o.InGo != nil {
			inGo = append(inGo, o.Name)
		}
	}
	p.world, err = b.world(loaded, all, inGo)
	return p, err
}

// symbolsOf reads a C file for its external names, which pick the members of archives.
func (b *build) symbolsOf(u *inputs.Unit) (symbols object.Symbols, err error) {
	list, err := b.frontInputs([]*inputs.Unit{u}, nil)
	if err != nil {
		return symbols, err
	}
	loaded, _, err := cfront.Load(list, cfront.Options{})
	err = cmp.Or(b.sources.Err(), err)
	if err != nil {
		return symbols, err
	}
	for _, o := range loaded.Globals {
		if o.External() && o.Canonical().Defined {
			symbols.Defines = append(symbols.Defines, o.Name)
		} else if o.External() && !o.Replaceable {
			// A weak use brings in no member.
			symbols.Uses = append(symbols.Uses, o.Name)
		}
	}
	return symbols, nil
}
