package pass

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/inputs"
	"github.com/levcc/levcc/internal/inspect/statistics"
	"github.com/levcc/levcc/internal/inspect/verify"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/optimize"
)

// translate is the pipeline.
func (b *build) translate(all *inputs.Set) (source []byte, err error) {
	err = b.untilDone(func(failed *failures) error {
		source, err = b.translateOnce(all.Clone(), failed)
		return err
	})
	return source, err
}

// translateOnce is one attempt. ccgo compiles the stubs while the bodies are optimized.
func (b *build) translateOnce(all *inputs.Set, failed *failures) ([]byte, error) {
	p, err := b.load(all, cfront.Options{KeepText: true, Warn: func(pos ir.Pos, message string) {
		if failed.attempts == 0 {
			b.warn(pos.String() + ": warning: " + message)
		}
	}})
	if err != nil {
		return nil, err
	}
	host := b.newHost(p, all)
	defer host.wait()
	afterAnalysis := func() {}
	// The checks of -pta-verify add a unit.
	if !b.options.verify {
		host.start()
		afterAnalysis = host.linkSoon
	}
	result, err := b.transform(p, failed, b.progress, afterAnalysis)
	if err != nil {
		return nil, err
	}
	if b.options.verify {
		host.add("levcc_verify.c", result.checks)
		host.start()
	}
	output, err := b.writeGo(p, result, host)
	if again := b.noteUnwritten(failed, p); again != nil {
		return nil, again
	}
	err = cmp.Or(firstUnwritten(p), err)
	if err != nil {
		return nil, err
	}
	return output.Source, b.writePage(p, result, output.Bodies)
}

// firstUnwritten returns an error if the back end has failed on a function even without the optimizer.
func firstUnwritten(p *program) error {
	for _, f := range p.Funcs {
		if f.Unwritten != "" {
			return fmt.Errorf("%s: %s: %s", f.Pos, f.Name, f.Unwritten)
		}
	}
	return nil
}

// transformed is what analysis and optimization leave besides the IR.
type transformed struct {
	// analysis is kept only for the page, since it is large.
	*analysis
	threaded, interruptible bool
	report                  *optimize.Report
	// forms is memory SSA for the page, and checks the unit that -pta-verify needs.
	forms  map[*ir.Func]string
	checks []byte
}

// transform analyzes and optimizes p, but for what has failed before, and writes the dumps to out.
func (b *build) transform(p *program, failed *failures, out io.Writer, afterAnalysis func()) (*transformed, error) {
	if b.options.lost {
		return nil, errors.New("-pta-lost optimizes the program several times; use it with levcc analyze")
	}
	var guesses statistics.Guesses
	if b.explains() {
		guesses = statistics.Guess(p.Program, p.world)
	}
	failed.mark(p)
	if failed.program != "" {
		return b.leaveUnoptimized(p, failed, out)
	}
	optimizer := b.newOptimizer(p)
	err := b.guard(failed, p, "in preparation", optimizer.Prepare)
	if err != nil {
		return nil, err
	}
	err = b.guard(failed, p, "in the optimizer", func() { b.inlineEarly(optimizer) })
	if err != nil {
		return nil, err
	}
	result := &transformed{}
	err = b.guard(failed, p, "in the analysis", func() { result.analysis = b.analyzeForRewrites(p, optimizer) })
	if err != nil {
		return nil, err
	}
	b.stats.Suggestions = guesses.Suggestions(result.oracle.Result)
	err = b.dump(out, p, result.analysis)
	if err != nil {
		return nil, err
	}
	result.forms = b.memoryForms(p, result.analysis)

	afterAnalysis()
	queries := b.listen(result.analysis)
	var refusal error
	err = b.guard(failed, p, "in the optimizer", func() {
		defer b.phase("optimizing", &b.stats.Time.Optimize)()
		result.report, result.checks, refusal = b.rewrite(p, optimizer, result.analysis)
	})
	if err := cmp.Or(b.clientFailure, err, refusal); err != nil {
		return nil, err
	}
	if queries != nil {
		b.progress.Show("")
		err = queries.Write(out)
	}
	b.record(p, result)
	return result, errors.Join(err, b.dumpListing(out, p))
}

func (b *build) newOptimizer(p *program) *optimize.Optimizer {
	options := optimize.Options{Off: b.options.off, Limit: b.options.bisect, Check: b.checked, Added: b.addedPasses()}
	options.Remarks = b.options.remarks || b.options.remarksFile != "" || b.explains() || b.options.lost
	if p.watch != nil {
		options.Remarks = true
		options.Watched = p.watch.Watches
	}
	return optimize.New(p.Program, p.world, options)
}

// inlineEarly runs the passes that come before the analysis, unless the analysis is to be shown in source terms.
func (b *build) inlineEarly(optimizer *optimize.Optimizer) {
	if !b.describesSource {
		defer b.phase("inlining", &b.stats.Time.Optimize)()
		optimizer.InlineEarly()
	}
}

func (b *build) analyzeForRewrites(p *program, optimizer *optimize.Optimizer) *analysis {
	a := b.analyze(p, b.options.mode(), optimizer.Rehearse)
	if b.explains() {
		a.oracle.Explain()
	}
	return a
}

// leaveUnoptimized is transform for a program whose analysis has failed.
func (b *build) leaveUnoptimized(p *program, failed *failures, out io.Writer) (*transformed, error) {
	if b.options.verify {
		return nil, errors.New("-pta-verify has no analysis to check")
	}
	// With every function marked, this only notes what the back end needs.
	b.newOptimizer(p).Prepare()
	a := &analysis{mode: b.options.mode(), oracle: aliasoracle.Unanalyzed(p.Program, p.world)}
	result := &transformed{analysis: a, report: &optimize.Report{}}
	b.record(p, result)
	b.stats.Discard(failed.fallback(a.mode))
	return result, b.dumpListing(out, p)
}

// record takes from the analysis what the reports and the back end need.
func (b *build) record(p *program, result *transformed) {
	if p.watch != nil {
		p.watch.Finish(result.report)
	}
	b.stats.Record(p.Program, p.world.Open, result.oracle, result.report)
	b.warnOfFaults()
	b.reportRewrites(p, result.report)
	result.threaded = result.oracle.Threaded()
	result.interruptible = result.oracle.Interruptible()
	if b.options.html == "" {
		result.analysis = nil
	}
}

// rewrite optimizes p, or instruments it and returns the unit that this needs.
func (b *build) rewrite(p *program, optimizer *optimize.Optimizer, a *analysis) (*optimize.Report, []byte, error) {
	if b.options.verify {
		return instrument(p, optimizer, a)
	}
	return optimizer.Finish(a.oracle), nil, nil
}

// explains reports whether anything will show which facts earn the answers.
func (b *build) explains() bool { return b.explain || b.options.stats || b.options.html != "" }

func (b *build) oracleConfig(p *program, mode aliasoracle.Mode) aliasoracle.Config {
	return aliasoracle.Config{
		Mode: mode, World: p.world, Budget: pta.DefaultBudget(b.options.budget), Merging: b.options.merging, Heap: b.options.heapModel(mode),
		KeepForms: b.options.dumping("summaries"), Explains: b.explains(),
	}
}

// instrument is -pta-verify: in place of the rewrites it adds checks of the facts
// behind them. It returns the unit that the checks call.
func instrument(p *program, optimizer *optimize.Optimizer, a *analysis) (*optimize.Report, []byte, error) {
	if a.oracle.Result == nil {
		return nil, nil, fmt.Errorf("-pta-verify checks a pointer analysis, and -pta=%s has none", a.mode)
	}
	checks := verify.New(a.oracle.Result, a.oracle.Threaded())
	report := optimizer.Confirm(a.oracle, checks.Confirm)
	checks.Separate(a.oracle)
	checks.Instrument()
	for i, epilogue := range checks.Epilogues() {
		p.texts[i].Epilogue = epilogue
	}
	for _, callee := range checks.Callees() {
		p.texts[0].Mark(p.Program, callee)
	}
	return report, checks.Runtime(), nil
}
