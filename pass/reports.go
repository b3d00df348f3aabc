package pass

import (
	"cmp"
	"fmt"
	"io"
	"path/filepath"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/inspect/dump"
	"github.com/levcc/levcc/internal/inspect/statistics"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize"
)

// This file hands internal/inspect what the flags ask to see.

func (b *build) selected(p *program) []*ir.Func { return dump.Select(p.Program, b.options.funcs) }

func (b *build) dump(out io.Writer, p *program, a *analysis) error {
	if len(b.options.dumps) == 0 {
		return nil
	}
	b.progress.Show("")
	err := dump.Analysis(out, b.options.dumps, a.mode, a.oracle, b.selected(p))
	if err != nil || !b.options.dumping("json") {
		return err
	}
	return writeFacts(out, b.publish(p, a), b.options.funcs)
}

// listen follows the optimizer's queries about the functions of -pta-func. It returns the list for -pta-dump=queries, or nil.
func (b *build) listen(a *analysis) *dump.Queries {
	var queries *dump.Queries
	if b.options.dumping("queries") {
		queries = dump.NewQueries(a.oracle)
	}
	if b.explains() && b.options.hasFuncs {
		b.stats.ByFunction = statistics.ByFunction{}
	}
	if queries == nil && b.stats.ByFunction == nil {
		return nil
	}
	a.oracle.Log.Listen = func(q aliasoracle.Query, answer aliasoracle.Answer) {
		// The lines of a function that is inlined are asked about in its callers.
		home := cmp.Or(q.Access.At.InlinedFrom, q.Func)
		if queries != nil && (b.options.funcs.MatchString(q.Func.Name) || b.options.funcs.MatchString(home.Name)) {
			queries.Add(q, answer)
		}
		if b.stats.ByFunction != nil && b.options.funcs.MatchString(q.Func.Name) {
			b.stats.ByFunction.CountQuery(q.Func.Name, answer)
		}
	}
	return queries
}

func (b *build) dumpListing(out io.Writer, p *program) error {
	if !b.options.dumping("c") {
		return nil
	}
	b.progress.Show("")
	return dump.Listing(out, b.selected(p))
}

func (b *build) reportRewrites(p *program, report *optimize.Report) {
	for _, r := range report.Remarks {
		if b.stats.ByFunction != nil && b.options.funcs.MatchString(r.Func) {
			b.stats.ByFunction.CountRemark(r)
		}
	}
	if b.options.remarks {
		for _, line := range dump.Remarks(p.Program, report, b.options.funcs) {
			b.warn(line)
		}
	}
	if b.options.remarksFile != "" {
		b.remarks = dump.Records(p.Program, report, b.options.funcs)
	}
	switch {
	case b.options.bisect == optimize.Unlimited || b.options.bisect == 0:
	case report.Total == b.options.bisect:
		b.warn("levcc: the last rewrite made: " + report.Last.String())
	default:
		b.warn(fmt.Sprintf("levcc: all %d rewrites were made", report.Total))
	}
}

func (b *build) memoryForms(p *program, a *analysis) map[*ir.Func]string {
	if b.options.html == "" {
		return nil
	}
	return dump.MemoryForms(a.oracle, b.selected(p))
}

// writePage shows the Go of the functions that have some, and a listing of the others.
func (b *build) writePage(p *program, result *transformed, bodies map[*ir.Func]string) error {
	if b.options.html == "" {
		return nil
	}
	after := map[*ir.Func]string{}
	for _, f := range b.selected(p) {
		after[f] = bodies[f]
		if after[f] == "" {
			after[f] = f.Listing()
		}
	}
	b.stats.Complete(result.mode, b.options.heapModel(result.mode))
	return dump.Page{
		Title: b.programName(p), Funcs: b.selected(p), Oracle: result.oracle, Figures: &b.stats, Made: result.report, Forms: result.forms, After: after, Sources: b.sources,
	}.Write(b.options.html)
}

// programName returns that of the package, the file with main, or the directory of the sources.
func (b *build) programName(p *program) string {
	switch {
	case !b.command.PackageMain():
		return b.command.Last("--package-name")
	case p.Main != nil:
		return filepath.Base(p.Main.Unit.Name)
	case len(b.command.Inputs()) == 1:
		return filepath.Base(b.command.Inputs()[0])
	}
	dir, _ := filepath.Abs(filepath.Dir(p.Units[0].Name))
	return filepath.Base(dir)
}

// writeReports ends a command with the remarks and the statistics.
func (b *build) writeReports() error {
	// Only now are the included files known.
	if err := b.protectSources(); err != nil {
		return err
	}
	if b.options.remarksFile != "" {
		if err := dump.WriteRecords(b.options.remarksFile, b.remarks); err != nil {
			return err
		}
	}
	return b.writeStatistics()
}

func (b *build) writeStatistics() error {
	b.stats.Complete(b.options.mode(), b.options.heapModel(b.options.mode()))
	b.progress.Show("")
	switch {
	case !b.options.stats:
		return nil
	case b.options.statsFile == "":
		return b.stats.WriteTable(b.stderr)
	}
	return statistics.WriteJSON(b.options.statsFile, &b.stats)
}
