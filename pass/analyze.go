package pass

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront"
)

// Analyze is levcc analyze: it writes the statistics and dumps that the flags
// ask for, and no Go. With several modes in -pta it compares them.
func (t *Task) Analyze() error {
	return t.run(func(b *build) error {
		if len(b.options.modes) > 1 {
			return b.compare()
		}
		p, err := b.loadForAnalysis(b.options.dumping("c") || b.options.html != "")
		if err != nil {
			return err
		}
		if _, err := b.transform(p, b.stdout); err != nil {
			return err
		}
		if err := b.writeStatistics(); err != nil || b.options.stats || len(b.options.dumps) > 0 || b.options.html != "" {
			return err
		}
		return b.stats.writeTable(b.stdout)
	})
}

func (b *build) loadForAnalysis(keepText bool) (*program, error) {
	all, options, err := b.gatherForAnalysis()
	if err != nil {
		return nil, err
	}
	options.KeepText = keepText
	return b.load(all, options)
}

// gatherForAnalysis finds the command's files, or those of its compilation database.
func (b *build) gatherForAnalysis() (all *inputs, options cfront.Options, err error) {
	if slices.Contains(b.options.modes, stock) {
		return nil, options, errors.New("-pta=none has no analysis; -pta=basic has the local rules alone")
	}
	if b.options.verify {
		return nil, options, errors.New("-pta-verify checks a program while it runs; use it with levcc run or levcc build")
	}
	if all, err = b.gather(); err != nil || b.options.database == "" {
		return all, options, err
	}
	// A large project always has a few files that ccgo's front end refuses.
	options.Skip = func(file string, err error) {
		reason, _, _ := strings.Cut(err.Error(), "\n")
		b.warn(fmt.Sprintf("levcc: warning: %s is treated as unknown code: %s", file, reason))
		b.stats.Units.Skipped = append(b.stats.Units.Skipped, skipped{Name: file, Reason: reason})
		all.hasForeign = true
	}
	return all, options, b.addDatabase(all, b.options.database)
}
