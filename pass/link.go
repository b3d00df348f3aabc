package pass

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/inputs"
)

// link makes one Go file of all units.
func (b *build) link() error {
	output := b.command.Output()
	if !strings.HasSuffix(output, ".go") {
		return fmt.Errorf("-o %s: the output must be a .go file; levcc build makes an executable", output)
	}
	all, err := b.reader().Gather()
	if err != nil {
		return err
	}
	source, err := b.linked(all)
	if err != nil {
		return err
	}
	return b.install(source)
}

// linked returns the Go file.
func (b *build) linked(all *inputs.Set) ([]byte, error) {
	switch {
	case len(b.options.modes) > 1:
		return nil, errors.New("-pta takes several modes only under levcc analyze")
	case b.options.verify && b.options.mode() == stock:
		return nil, errors.New("-pta-verify checks a pointer analysis, and -pta=none has none")
	case b.command.Has(ccgoargs.Wrap) && all.HasForeign:
		return nil, errors.New("--wrap cannot change the objects of stock ccgo; compile them with levcc")
	case b.options.mode() == stock || len(all.Units) == 0 || b.command.Has("-header"):
		return b.linkStock(all)
	}
	return b.translate(all)
}

// install writes the Go file, and what goes with it.
func (b *build) install(source []byte) error {
	if err := b.keepObjects(); err != nil {
		return err
	}
	if err := atomicfile.Write(b.command.Output(), b.ccgo.Sign(source), 0o644); err != nil {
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
