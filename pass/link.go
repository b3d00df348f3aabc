package pass

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/levcc/levcc/internal/host/inputs"
)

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
		source, err = b.translate(all)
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
	return b.writeReports()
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

// compileUnits compiles each unit from its text, or from its source if texts is nil.
func (b *build) compileUnits(units []*inputs.Unit, texts [][]byte) error {
	objects, warnings, err := b.ccgo.CompileAll(units, texts)
	for i, u := range units {
		u.Object = objects[i]
		_, _ = b.progress.Write(warnings[i].Bytes())
	}
	return cmp.Or(b.sources.Err(), err)
}
