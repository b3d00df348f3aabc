package pass

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/inspect/statistics"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// linkWithRetry is link. ccgo predefines __SIZEOF_INT128__ but cannot use that type in a
// body that keeps its source, so a program that fails on it gets a second try without the macro.
func (b *build) linkWithRetry() error {
	const macro = "__SIZEOF_INT128__"
	err := b.link()
	if err == nil || b.options.mode() == stock || !strings.Contains(err.Error(), "__int128") || slices.Contains(b.command.All("-U"), macro) {
		return err
	}
	b.command.Options, b.stats = append(b.command.Options, ccgoargs.Option{Name: "-U", Value: macro}), statistics.Figures{}
	if b.link() != nil {
		return err
	}
	b.warn("levcc: warning: ccgo cannot compile __int128, so this was compiled with -U" + macro + "; pass that flag to save time")
	return nil
}

// link makes one Go file of all units.
func (b *build) link() error {
	output := b.command.Output()
	if !strings.HasSuffix(output, ".go") {
		return fmt.Errorf("-o %s: the output must be a .go file; levcc build makes an executable", output)
	}
	if len(b.options.modes) > 1 {
		return errors.New("-pta takes several modes only under levcc analyze")
	}
	all, err := b.reader().Gather()
	if err != nil {
		return err
	}
	var source []byte
	switch {
	case b.options.verify && b.options.mode() == stock:
		return errors.New("-pta-verify checks a pointer analysis, and -pta=none has none")
	case b.options.mode() == stock || len(all.Units) == 0 || b.command.Has("-header"):
		source, err = b.linkStock(all)
	default:
		source, err = b.linkOptimized(all)
	}
	if err != nil {
		return err
	}
	if err := b.keepObjects(); err != nil {
		return err
	}
	if err := b.ccgo.Install(source, output, nil); err != nil {
		return err
	}
	return b.writeStatistics()
}

// linkStock has ccgo do all the work.
func (b *build) linkStock(all *inputs.Set) ([]byte, error) {
	defer b.phase("running ccgo", &b.stats.Time.Ccgo)()
	if len(all.Units) > 0 {
		// ccgo's own complaints about a missing tool are hard to read.
		if _, err := all.Units[0].Flags.NewParser(); err != nil {
			return nil, err
		}
	}
	if err := b.compileUnits(all.Units, nil); err != nil {
		return nil, err
	}
	return b.ccgo.Link(all, nil)
}

// linkOptimized runs the pipeline, and does with less of it where that fails.
func (b *build) linkOptimized(all *inputs.Set) ([]byte, error) {
	declined := map[ir.Pos]string{}
	for {
		source, err := b.translate(all.Clone(), declined)
		if _, rejected := errors.AsType[*rejection](err); rejected && !b.options.verify && !b.checked {
			return b.linkUnoptimized(all, err)
		}
		if !errors.Is(err, errDeclined) {
			return source, err
		}
		b.stats = statistics.Figures{}
	}
}

func (b *build) linkUnoptimized(all *inputs.Set, rejection error) ([]byte, error) {
	source, err := b.linkStock(all)
	// ccgo may also refuse bodies here, which are not the cause. But some of its errors name no place.
	if err != nil && strings.Contains(rejection.Error(), ":") {
		return nil, rejection
	} else if err != nil {
		return nil, err
	}
	reason, _, _ := strings.Cut(rejection.Error(), "\n")
	b.warn("levcc: warning: ccgo rejected the stubs, so nothing is optimized: " + reason)
	b.stats.Discard(pta.Fallback{Analysis: "optimizer", Scope: "the program", Reason: "ccgo rejected the stubs: " + reason, To: "none"})
	return source, nil
}

// compileUnits compiles each unit from its text, or from its source if texts is nil.
func (b *build) compileUnits(units []*inputs.Unit, texts [][]byte) error {
	objects, warnings, err := b.ccgo.CompileAll(units, texts)
	for i, u := range units {
		u.Object = objects[i]
		_, _ = b.progress.Write(warnings[i].Bytes())
	}
	return cmp.Or(b.sources.Err(), err)
}
