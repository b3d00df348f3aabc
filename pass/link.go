package pass

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/inspect/statistics"
	"github.com/levcc/levcc/internal/pta"
)

// linkWithRetry is link. ccgo predefines __SIZEOF_INT128__ but has no arithmetic on
// that type, so a program that fails on it gets a second try without the macro.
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

// link optimizes all units together and has ccgo make one Go file of them.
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
	if b.options.verify && b.options.mode() == stock {
		return errors.New("-pta-verify checks a pointer analysis, and -pta=none has none")
	}
	var texts [][]byte
	if b.options.mode() != stock && len(all.Units) > 0 && !b.command.Has("-header") {
		texts, err = b.optimizeUnits(all)
		// Without this, ccgo's garbage would pile up to twice the size of the analysis.
		runtime.GC()
	} else if len(all.Units) > 0 {
		// ccgo's own complaints about a missing tool are hard to read.
		_, err = all.Units[0].Flags.NewParser()
	}
	if err != nil {
		return err
	}
	done := b.phase("running ccgo", &b.stats.Time.Ccgo)
	if err := b.compileUnits(all.Units, texts); err != nil {
		return err
	}
	if err := b.ccgo.Link(all, output, b.undefined); err != nil {
		return err
	}
	done()
	return b.writeStatistics()
}

// compileUnits compiles each unit from its new text, or from its source if
// texts is nil or ccgo rejects one of them.
func (b *build) compileUnits(units []*inputs.Unit, texts [][]byte) error {
	objects, warnings, err := b.ccgo.CompileAll(units, texts)
	if err != nil && texts != nil && !b.options.verify && !b.checked {
		rejection := err
		if objects, warnings, err = b.ccgo.CompileAll(units, nil); err == nil {
			reason, _, _ := strings.Cut(rejection.Error(), "\n")
			b.warn("levcc: warning: ccgo rejected the optimized C, so nothing is optimized: " + reason)
			b.stats.Discard(pta.Fallback{Analysis: "optimizer", Scope: "the program", Reason: "ccgo rejected the optimized C: " + reason, To: "none"})
		}
	}
	for i, u := range units {
		u.Object = objects[i]
		_, _ = b.progress.Write(warnings[i].Bytes())
	}
	return cmp.Or(b.sources.Err(), err)
}
