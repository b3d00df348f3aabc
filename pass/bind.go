package pass

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/bind"
	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/inspect/statistics"
)

// Bind is levcc bind: it writes the package that -o names, in which Go calls what the headers of -pta-api declare.
func (t *Task) Bind() error {
	if len(t.args) == 0 {
		return errors.New("invalid arguments")
	}
	request, err := bind.NewRequest(t.goos, t.goarch, t.args[1:])
	if err != nil {
		return err
	}
	translating := *t
	translating.args = append(t.args[:1:1], request.Translate...)
	return translating.run(func(b *build) error { return b.bind(request) })
}

func (b *build) bind(request *bind.Request) error {
	switch {
	case len(b.options.api) == 0:
		return errors.New("levcc bind needs the headers, as in -pta-api=zlib.h")
	case b.options.mode() == stock || b.options.world == "closed" || b.options.layout != gccLayout || b.options.database != "":
		return errors.New("levcc bind takes none of -pta=none, -pta-world=closed, -pta-layout=ccgo and -p")
	}
	all, err := b.reader().Gather()
	if err != nil {
		return err
	}
	if len(all.Units) == 0 {
		return errors.New("levcc bind needs C files, or objects or archives that levcc has compiled")
	}
	b.obeyed = []string{"have Go code call CloseTLS"}
	library := bind.Library{Warn: b.warn}
	library.Headers, err = b.readHeaders(all)
	if err != nil {
		return err
	}
	wrappers, text := bind.InlineWrappers(library.Headers)
	entries := b.options.entries
	b.options.entries = slices.Concat(entries, wrappers)
	err = b.translateLibrary(&library, b.withUnit(all, text))
	if err != nil && len(wrappers) > 0 {
		// An inline function may need what the files lack, and a header may define what only one unit can.
		library.InlineFailure, _, _ = strings.Cut(err.Error(), "\n")
		b.options.entries = entries
		err = b.translateLibrary(&library, all)
	}
	if err != nil {
		return err
	}
	if err := request.Write(library); err != nil {
		return err
	}
	return b.writeReports()
}

func (b *build) readHeaders(all *inputs.Set) (*cfront.Headers, error) {
	list, err := b.frontInputs([]*inputs.Unit{b.headerUnit(b.headerFlags(all), apiUnit, "")}, nil)
	if err != nil {
		return nil, err
	}
	isOwn := func(file string) bool {
		isNamed := func(header string) bool {
			return strings.HasSuffix("/"+filepath.ToSlash(file), "/"+strings.TrimPrefix(filepath.ToSlash(filepath.Clean(header)), "/"))
		}
		return !list[0].Parser.IsSystemHeader(file) || slices.ContainsFunc(b.options.api, isNamed)
	}
	headers, err := cfront.ReadHeaders(list[0], isOwn)
	if err != nil {
		return nil, cmp.Or(b.sources.Err(), b.headerError(err))
	}
	return headers, nil
}

// withUnit adds one that has the text after the headers, unless the text is empty.
func (b *build) withUnit(all *inputs.Set, text string) *inputs.Set {
	if text == "" {
		return all
	}
	more := all.Clone()
	unit := b.headerUnit(b.headerFlags(all), "levcc_inline.c", text)
	more.Units = append(more.Units, unit)
	more.List = append(more.List, &inputs.Input{Units: []*inputs.Unit{unit}})
	return more
}

// translateLibrary asks its questions of the functions as the source has them, and then compiles those afresh.
func (b *build) translateLibrary(library *bind.Library, all *inputs.Set) error {
	p, err := b.load(all, cfront.Options{})
	if err != nil {
		return err
	}
	b.newOptimizer(p).Prepare()
	library.Parameters = parametersOf(b.publish(p, b.analyze(p, b.options.mode(), func(*aliasoracle.Oracle) {})), externalFunctions(p))
	b.stats = statistics.Figures{}
	source, err := b.linked(all)
	library.Translation = b.ccgo.Sign(source)
	return err
}

// externalFunctions returns their names for Program.Function, by their plain ones. Static functions may have those too.
func externalFunctions(p *program) map[string]string {
	names := map[string]string{}
	for _, o := range p.Globals {
		if o.External() && o.Canonical().Func != nil {
			names[o.Name] = o.Pos.FileLine() + ":" + o.Name
		}
	}
	return names
}

// parametersOf asks only what any client can. A question that fails promises nothing, so its error is not needed.
func parametersOf(program *Program, names map[string]string) map[string][]bind.Facts {
	found := map[string][]bind.Facts{}
	for name, qualified := range names {
		function, err := program.Function(qualified)
		if err != nil {
			continue
		}
		found[name] = nil
		effects, _ := function.Effects()
		for i, param := range function.Params {
			loan, _ := function.Loan(i)
			facts := bind.Facts{
				Name: param.Text, Reads: loan.MayRead, Writes: loan.MayWrite, NeedsNUL: loan.NeedsNUL,
				Compares: loan.MayCompare, Scans: loan.MayScan, Width: loan.Width,
			}
			if loan.Obstacle != "" {
				facts.Obstacle = fmt.Sprintf("%s:%d %s", filepath.Base(loan.Position.File), loan.Position.Line, loan.Obstacle)
			}
			for _, extent := range effects.MustWrite {
				if extent.Base == param {
					facts.Overwritten = append(facts.Overwritten, bind.Range{Start: extent.Offset, End: extent.Offset + extent.Size})
				}
			}
			found[name] = append(found[name], facts)
		}
	}
	return found
}
