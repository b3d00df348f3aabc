package optimize

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/optimize/internal/job"
)

// Unlimited is the Options.Limit that allows every rewrite.
const Unlimited = job.Unlimited

// Options adjust an Optimizer.
type Options struct {
	// Off names the passes that do not run.
	Off []string
	// Limit is the number of rewrites to make.
	Limit int
	// Remarks collects the reasons for rewrites made and missed.
	Remarks bool
	// Watched, if set, picks the places where an access that stays gets a remark even if it was no candidate.
	Watched func(ir.Pos) bool
	// Check verifies the IR and memory SSA after every pass, and panics on a
	// fault instead of dropping the function's body.
	Check bool
	Added []Added
}

// Remark explains a rewrite that was made or missed.
type Remark = job.Remark

// Report is what an Optimizer did.
type Report = job.Report

// Optimizer takes one program through the passes. If one fails, the step ends early, and ir.Func.LostBody tells where.
type Optimizer struct {
	run   *job.Run
	off   []string
	added []*pass
	table table
	// idle holds, for each function, the passes that have found nothing since it last changed.
	idle map[*ir.Func]idlePasses
	// rewritten holds the functions that have changed since they were last verified.
	rewritten map[*ir.Func]bool
}

// New returns the optimizer of a program in a world.
func New(program *ir.Program, world pta.World, options Options) *Optimizer {
	settings := job.Settings{Limit: options.Limit, Remarks: options.Remarks, Watched: options.Watched, Check: options.Check}
	o := &Optimizer{
		run: &job.Run{Program: program, World: world, Settings: settings},
		off: options.Off, idle: map[*ir.Func]idlePasses{}, rewritten: map[*ir.Func]bool{},
	}
	o.added = o.passesFor(options.Added)
	o.table = newTable(o.try, o.added)
	return o
}

// InlineEarly runs the passes that need no analysis. What they leave is the program that the analysis must then see.
func (o *Optimizer) InlineEarly() {
	// The oracle traces restrict pointers on the source, since merging equal pointers would hide what is based on what.
	o.runStages(o.table.early, func(f *ir.Func) bool { return len(f.Restricts) == 0 })
	for _, f := range o.run.Program.Funcs {
		f.ForgetOrigins()
	}
}

// Rehearse asks the oracle what Finish would, on copies of the functions that the oracle wants to hear about.
func (o *Optimizer) Rehearse(oracle *aliasoracle.Oracle) { o.rehearse(oracle, Unlimited) }

// Ask is Rehearse with every rewrite refused, so that its queries can be put to another oracle.
func (o *Optimizer) Ask(oracle *aliasoracle.Oracle) { o.rehearse(oracle, 0) }

func (o *Optimizer) rehearse(oracle *aliasoracle.Oracle, limit int) {
	o.run.Oracle = oracle
	// A table of its own keeps what the passes learn here out of Finish.
	passes := inliningDeeply(passesOf(newTable(o.try, o.added).rehearsed))
	for _, f := range o.run.Program.Funcs {
		if job.MayRewrite(f) && isWanted(oracle, f) {
			o.attempt(f, "in a rehearsal of the passes", func() { o.try(o.run.Trial(f, limit), passes) })
		}
	}
}

// inliningDeeply repeats the pass inline. In Finish a callee comes with its own callees inlined, and in a rehearsal as it was.
func inliningDeeply(passes []*pass) []*pass {
	var deep []*pass
	for _, p := range passes {
		if p.name == "inline" {
			deep = append(deep, repeated(p)...)
		} else {
			deep = append(deep, p)
		}
	}
	return deep
}

// isWanted reports whether the oracle wants to hear about f, or about callees that only the late round can inline into it.
func isWanted(oracle *aliasoracle.Oracle, f *ir.Func) bool {
	callsWanted := func(call *ir.Value) bool { return call.Body() != nil && oracle.Wants(call.Body()) }
	return oracle.Wants(f) || len(f.Restricts) > 0 && slices.ContainsFunc(f.Calls(), callsWanted)
}

// Finish runs the passes that come after the analysis.
func (o *Optimizer) Finish(oracle *aliasoracle.Oracle) *Report { return o.finish(oracle, o.table.late) }

// Confirm takes the place of Finish. It calls confirm for each load that could be replaced by a value, and leaves the load.
func (o *Optimizer) Confirm(oracle *aliasoracle.Oracle, confirm func(load, value *ir.Value)) *Report {
	o.run.Confirm = confirm
	return o.finish(oracle, o.table.confirming)
}

func (o *Optimizer) finish(oracle *aliasoracle.Oracle, stages []stage) *Report {
	o.run.Oracle = oracle
	o.markRestricts()
	o.runStages(stages, func(*ir.Func) bool { return true })
	dropMarks(o.run.Program)
	o.run.ReportMisses()
	// A copy, so that the report does not keep the analysis alive.
	return new(o.run.Report)
}
