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
	"github.com/levcc/levcc/internal/pta/quda"
	"github.com/levcc/levcc/optimize"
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
	result, err := b.transform(p, failed, b.stdout, func() {})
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

// setting is an analysis with a heap model.
type setting struct {
	mode aliasoracle.Mode
	heap quda.Model
}

// reportLost is -pta-lost. It optimizes the program again with one kind of fact switched off at a time.
func (b *build) reportLost() error {
	if len(b.options.modes) > 1 || b.options.mode() != aliasoracle.LevPA {
		return errors.New("-pta-lost takes -pta=levpa apart, and no other mode")
	}
	heap := b.options.heapModel(aliasoracle.LevPA)
	full, insensitive := setting{aliasoracle.LevPA, heap}, setting{aliasoracle.Andersen, heap}
	sites, flow := setting{aliasoracle.LevPA, quda.Site}, setting{aliasoracle.SFS, heap}
	made := map[setting][]optimize.Remark{}
	// The full analysis comes last, and leaves its statistics.
	for _, s := range []setting{sites, insensitive, flow, full} {
		remarks, err := b.rewritesUnder(s)
		if err != nil {
			return err
		}
		made[s] = remarks
	}
	b.stats.Lost = []statistics.Lost{
		statistics.Compare("clones", made[full], made[sites]),
		// LevPA cannot have contexts without flow, so flow is judged where there are none.
		statistics.Compare("flow", made[flow], made[insensitive]),
		statistics.Compare("contexts", made[full], made[flow]),
	}
	if err := b.writeStatistics(); err != nil {
		return err
	}
	return statistics.WriteLost(b.stdout, b.stats.Lost, b.options.funcs.MatchString)
}

func (b *build) rewritesUnder(s setting) ([]optimize.Remark, error) {
	b.stats = statistics.Figures{}
	b.options.heap = s.heap
	p, err := b.loadForAnalysis()
	if err != nil {
		return nil, err
	}
	optimizer := b.newOptimizer(p)
	optimizer.Prepare()
	b.inlineEarly(optimizer)
	a := b.analyze(p, s.mode, optimizer.Rehearse)
	if b.options.stats && s.mode == aliasoracle.LevPA {
		a.oracle.Explain()
	}
	report := optimizer.Finish(a.oracle)
	b.stats.Record(p.Program, p.world.Open, a.oracle, report)
	return report.Remarks, firstLoss(p)
}
