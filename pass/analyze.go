package pass

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/inspect/statistics"
)

// Analyze is levcc analyze: it writes the statistics and dumps that the flags
// ask for, and no Go. With several modes in -pta it compares them.
func (t *Task) Analyze() error {
	return t.run(func(b *build) error {
		if b.options.lost {
			return b.reportLost()
		}
		if len(b.options.modes) > 1 {
			return b.compare()
		}
		// With nothing else to show, the statistics go to standard output.
		b.explain = len(b.options.dumps) == 0
		b.describesSource = slices.ContainsFunc(b.options.dumps, func(kind string) bool { return kind != "c" && kind != "queries" })
		if err := b.untilDone(b.analyzeOnce); err != nil {
			return err
		}
		if err := b.writeReports(); err != nil || b.options.stats || len(b.options.dumps) > 0 || b.options.html != "" {
			return err
		}
		return b.stats.WriteTable(b.stdout)
	})
}

func (b *build) analyzeOnce(failed *failures) error {
	p, err := b.loadForAnalysis()
	if err != nil {
		return err
	}
	result, err := b.transform(p, failed, b.stdout)
	if err != nil {
		return err
	}
	return b.writePage(p, result, nil)
}

func (b *build) loadForAnalysis() (*program, error) {
	all, options, err := b.gatherForAnalysis()
	if err != nil {
		return nil, err
	}
	return b.load(all, options)
}

// gatherForAnalysis finds the command's files, or those of its compilation database.
func (b *build) gatherForAnalysis() (all *inputs.Set, options cfront.Options, err error) {
	if slices.Contains(b.options.modes, stock) {
		return nil, options, errors.New("-pta=none has no analysis; -pta=basic has the local rules alone")
	}
	if b.options.verify {
		return nil, options, errors.New("-pta-verify checks a program while it runs; use it with levcc run or levcc build")
	}
	reader := b.reader()
	// Only -o says which Go files would share the program's package.
	reader.Output = b.command.Last("-o")
	all, err = reader.Gather()
	if err != nil || b.options.database == "" {
		return all, options, err
	}
	// A large project always has a few files that ccgo's front end refuses.
	options.Skip = func(file string, err error) {
		reason, _, _ := strings.Cut(err.Error(), "\n")
		if skipped := (statistics.Skipped{Name: file, Reason: reason}); !slices.Contains(b.stats.Units.Skipped, skipped) {
			b.warn(fmt.Sprintf("levcc: warning: %s is treated as unknown code: %s", file, reason))
			b.stats.Units.Skipped = append(b.stats.Units.Skipped, skipped)
		}
		all.HasForeign = true
	}
	return all, options, reader.AddDatabase(all, b.options.database, options.Skip)
}

func (b *build) compare() error {
	if b.options.remarksFile != "" {
		return errors.New("-pta-remarks=FILE takes one mode in -pta")
	}
	var rows []statistics.Comparison
	for _, mode := range b.options.modes {
		row, err := b.compareMode(mode)
		if err != nil {
			return err
		}
		rows = append(rows, row)
	}
	b.progress.Show("")
	if b.options.statsFile != "" {
		if err := statistics.WriteJSON(b.options.statsFile, rows); err != nil {
			return err
		}
	}
	return statistics.WriteComparison(b.stdout, rows)
}

// compareMode reads the program anew, since counting rewrites changes it.
func (b *build) compareMode(mode aliasoracle.Mode) (statistics.Comparison, error) {
	b.stats = statistics.Figures{}
	p, err := b.loadForAnalysis()
	if err != nil {
		return statistics.Comparison{}, err
	}
	optimizer := b.newOptimizer(p)
	optimizer.Prepare()
	b.inlineEarly(optimizer)
	baseline := aliasoracle.New(p.Program, b.oracleConfig(p, aliasoracle.Basic))
	baseline.Log.Keep = true
	optimizer.Ask(baseline)

	before := statistics.LiveMegabytes()
	a := b.analyze(p, mode, optimizer.Rehearse)
	row := statistics.Comparison{Memory: max(0, statistics.LiveMegabytes()-before), Fixed: a.oracle.Replay(baseline.Log.Queries)}
	if b.options.stats {
		a.oracle.Explain()
	}
	done := b.phase("optimizing", &b.stats.Time.Optimize)
	report := optimizer.Finish(a.oracle)
	done()
	b.stats.Record(p.Program, p.world.Open, a.oracle, report)
	b.stats.Complete(mode, b.options.heapModel(mode))
	row.Figures = b.stats
	return row, firstLoss(p)
}
