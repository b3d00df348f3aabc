package pass

import (
	"slices"
	"sync"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/supply"
)

// outside tells the front end what stands behind the names that the C does not define.
type outside struct {
	*build
	all *inputs.Set
	// libc and packages return tests of a C name. They read many files, which few programs need.
	libc, packages func() func(name string) bool
}

func (b *build) newOutside(all *inputs.Set, libcFiles func() ([]string, error)) *outside {
	return &outside{
		build: b, all: all,
		libc: sync.OnceValue(func() func(string) bool {
			var files []string
			if !b.command.Has("-nostdlib") {
				// The link reports a libc that is missing.
				files, _ = libcFiles()
			}
			return stub.Exports(files)
		}),
		packages: sync.OnceValue(b.command.Without("-ignore-link-errors").DefinedElsewhere),
	}
}

func (o *outside) inLibc(name string) bool { return o.libc()(name) }

// goNames returns those under which Go code may define a C symbol.
func (o *outside) goNames(name string) []string {
	return []string{"X" + name, o.command.GoName(name, ccgoargs.External), o.command.Last("--prefix-undefined") + name, name}
}

// GoFunction implements cfront.Outside. A Go file may well have an open or a min of its
// own, so only a function that is named and starts like libc's takes the place of that.
func (o *outside) GoFunction(name string) string {
	for _, goName := range o.goNames(name) {
		function, found := o.all.Neighbors.Functions[goName]
		if found && (goName == "X"+name && function.TakesTLS() || !o.inLibc(name) && !o.packages()(name)) {
			return goName
		}
	}
	return ""
}

// MayDefine implements cfront.Outside. Of other packages and objects, only the functions are known.
func (o *outside) MayDefine(symbol *ir.Object) bool {
	if o.inLibc(symbol.Name) || o.packages()(symbol.Name) {
		return true
	}
	isBeside := func(name string) bool { return slices.Contains(o.all.Neighbors.Declared, name) }
	return symbol.Kind == ir.Global && (o.all.Packages || o.all.HasForeign || slices.ContainsFunc(o.goNames(symbol.Name), isBeside))
}

// Supply implements cfront.Outside.
func (o *outside) Supply(p *ir.Program, undefined []string) (cfront.Input, error) {
	c := o.command
	if !c.Hosted() || c.Has("--libc") {
		return cfront.Input{}, nil
	}
	isOwn := func(name string) bool {
		isDefined := func(f *ir.Func) bool { return f.Name == name && f.Obj.External() }
		return slices.ContainsFunc(p.Funcs, isDefined) || o.GoFunction(name) != "" || o.packages()(name)
	}
	unit := supply.For(supply.Program{
		GOOS: c.GOOS, GOARCH: c.GOARCH, HasMain: p.Main != nil && c.PackageMain(),
		Undefined: slices.DeleteFunc(undefined, o.packages()), InLibc: o.inLibc, OwnsAllocator: isOwn("malloc") || isOwn("free"),
	})
	if len(unit.Functions) == 0 {
		return cfront.Input{}, nil
	}
	// The user's macros and dialect are not meant for this C.
	flags := o.all.Units[0].Flags.Without("-D", "-U", "-include", "-std", "--predef")
	read := &inputs.Unit{File: supply.File, Flags: flags, FS: overlay.Memory{Files: map[string][]byte{supply.File: unit.Text}}}
	list, err := o.frontInputs([]*inputs.Unit{read}, nil)
	if err != nil {
		return cfront.Input{}, err
	}
	list[0].Supplies = unit.Functions
	return list[0], nil
}
