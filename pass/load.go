package pass

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/cprint"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/pta"
)

// program is the units of a command as IR.
type program struct {
	*ir.Program
	// texts is indexed like Units, if the command writes C.
	texts []*cfront.Text
	world pta.World
	// flat is set when the target and ccgo's flags allow cprint.Printer.Flat.
	flat bool
	// bodies holds the functions that were printed.
	bodies map[*ir.Func]*cprint.Body
}

// frontInputs pairs each unit with a parser, sharing those that are alike.
func frontInputs(units []*inputs.Unit) ([]cfront.Input, error) {
	parsers := map[string]*ccgoargs.Parser{}
	var list []cfront.Input
	for _, u := range units {
		key := strings.Join(u.Flags.Args(), "\x00")
		if parsers[key] == nil {
			parser, err := u.Flags.NewParser()
			if err != nil {
				return nil, err
			}
			parsers[key] = parser
		}
		list = append(list, cfront.Input{File: u.File, Parser: parsers[key], FS: u.FS})
	}
	return list, nil
}

// load translates the units to IR.
func (b *build) load(all *inputs.Set, options cfront.Options) (*program, error) {
	defer b.phase("reading C", &b.stats.Time.Frontend)()
	list, err := frontInputs(all.Units)
	if err != nil {
		return nil, err
	}
	options.Hidden = slices.Concat(b.command.List("-hide"), all.Foreign)
	for _, u := range all.Units {
		options.Hidden = append(options.Hidden, u.Flags.List("-hide")...)
	}
	options.Warn = b.warn
	options.Progress = func(done int) { b.progress.Show(fmt.Sprintf("reading C, %d of %d files", done, len(list))) }
	source, texts, err := cfront.Load(list, options)
	if err = cmp.Or(b.sources.Err(), err); err != nil {
		return nil, err
	}
	if len(source.Units) == 0 {
		return nil, fmt.Errorf("no C files to read")
	}
	p := &program{Program: source, texts: texts, world: pta.World{Entries: b.options.entries, Foreign: all.Packages}}
	// The helper that ccgo adds for flat accesses breaks if C has taken the name unsafe.
	clashes := slices.ContainsFunc(source.Units, func(u *ir.Unit) bool { _, taken := u.Scope["unsafe"]; return taken })
	p.flat = !clashes && b.goarch == "amd64" && !slices.ContainsFunc(all.Units, func(u *inputs.Unit) bool { return u.Flags.Last("--goptr") == "off" || u.Flags.Has("--hot-switch") })
	if b.command.Hosted() && !b.command.Has("--libc") {
		p.world.Models = libc.NewTable()
	}
	// Hidden and undefined functions are Go code in the same package, which can
	// name every external symbol.
	p.world.Open = b.options.world == "open" || b.options.world == "auto" &&
		(source.Main == nil || !b.command.PackageMain() || !b.command.Hosted() || all.HasForeign ||
			len(options.Hidden) > 0 || b.command.Has("-ignore-link-errors"))
	for _, name := range b.options.entries {
		if !slices.ContainsFunc(source.Globals, func(o *ir.Object) bool { return o.Name == name }) {
			return nil, fmt.Errorf("-pta-entry: the program has no function or variable %q", name)
		}
	}
	return p, nil
}
