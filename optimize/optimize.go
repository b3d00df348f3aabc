// Package optimize rewrites the IR so that the Go written from it runs faster.
//
// Passes learn about memory only from aliasoracle and memssa. Every rewrite asks
// one gate first, which counts it, explains it, and can refuse it: that is how
// -pta-off and -pta-bisect work. Each pass's file opens with why the pass is
// legal and what it declines.
//
// The package serves levcc itself: its types refer to the internal IR.
package optimize

import (
	"fmt"
	"maps"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
)

// pass is one transformation of a function.
type pass struct {
	name string
	run  func(*job)
}

// settlingRounds bounds how often the passes after inlining run. A round is skipped once nothing changes.
const settlingRounds = 4

// stages returns the pass table. Each stage runs on all functions, callees first, before the
// next begins. Those that start with propagate or specialize take callers first.
func stages() [][]pass {
	var (
		simplify  = pass{"simplify", simplifyValues}
		thread    = pass{"thread", threadJumps}
		peel      = pass{"peel", peelLoops}
		loads     = pass{"loads", removeLoads}
		stores    = pass{"stores", removeStores}
		constants = pass{"constants", foldConstantLoads}
		scalars   = pass{"scalars", splitLocals}
		library   = []pass{{"strings", expandLiterals}, {"copies", expandCopies}, {"intrinsics", expandIntrinsics}}
		arguments = []pass{{propagate, propagateArguments}, simplify}
	)
	return [][]pass{
		arguments,
		{{"fields", foldConstantFields}, loads, simplify, stores},
		slices.Concat(
			[]pass{constants, {"devirtualize", devirtualize}}, library, []pass{{"inline", inlineCalls}, simplify, {"words", splitUnions}},
			slices.Repeat(slices.Concat([]pass{constants}, library, []pass{scalars, simplify, thread, loads, simplify}), settlingRounds),
		),
		arguments,
		{{"rotate", rotateLoops}, simplify, peel, simplify, peel, simplify, constants, scalars},
		{{specialize, specializeCalls}},
		{
			{"hoist", hoistInvariants}, {"promote", promoteInLoops},
			simplify, {"version", versionLoops}, simplify,
			{"loads", moving(removeLoads)}, simplify, {"hoist", hoistInvariants}, {"stores", moving(removeStores)}, simplify,
		},
		{{"results", returnResults}},
		{
			{"recursion", unfoldRecursion}, {"select", speculateArms}, {"widen", widenCounters}, {"bulk", skipIterations},
			{"unroll", unrollLoops}, simplify, {"idioms", recognizeIdioms}, {"frames", delayFrame},
		},
		{{"arguments", takeWords}},
		{{"arguments", giveWords}, {"words", splitRegrouped}, {"sink", sinkIntoCases}, {"switches", splitSwitches}},
	}
}

// moving lets a pass also move the accesses that are needless on some paths only, and carry
// loaded values around loops. Before the loop passes, that would hide from them what
// they can remove altogether.
func moving(run func(*job)) func(*job) {
	return func(j *job) {
		j.moves = !j.onlyAsks()
		run(j)
		j.moves = false
	}
}

// questioning returns the passes that ask about memory. With the gate shut from the
// start the others do nothing, and a second run asks the same.
func questioning() [][]pass {
	return [][]pass{{{"loads", removeLoads}, {"stores", removeStores}, {"hoist", hoistInvariants}, {"promote", promoteInLoops}}}
}

// confirming returns the passes whose loads a run can check, with those that lead up to them.
// The checks are calls that hide the rest from later passes, so they come last.
func confirming() [][]pass {
	return [][]pass{{{"fields", foldConstantFields}, {"rotate", rotateLoops}}, {{specialize, specializeCalls}}, {{"version", versionLoops}, {"loads", moving(removeLoads)}}}
}

// Passes returns the names that Options.Off takes.
func Passes() []string {
	var names []string
	for _, p := range slices.Concat(stages()...) {
		if !slices.Contains(names, p.name) {
			names = append(names, p.name)
		}
	}
	return names
}

// Unlimited is the Options.Limit that allows every rewrite.
const Unlimited = -1

// Options adjust Run.
type Options struct {
	Off []string
	// Limit is the number of rewrites to make. With 0 the passes only ask their
	// questions, and the program stays as it is.
	Limit int
	// Remarks collects the reasons for rewrites made and missed.
	Remarks bool
	// Check verifies the IR and memory SSA after every pass, and panics on a
	// fault instead of dropping the function's body.
	Check bool
	// Confirm, if set, is called in place of replacing a load by a value. It
	// restricts the run to the passes that can use it.
	Confirm func(load, value *ir.Value)
}

// optimizer is the state of one run.
type optimizer struct {
	program *ir.Program
	oracle  *aliasoracle.Oracle
	options Options
	report  *Report
	inliner *inliner
	// order lists the functions, callees first.
	order       []*ir.Func
	specializer *specializer
	// knownCalls holds the result of findCalls, during one stage.
	knownCalls map[*ir.Func][]*ir.Value
	fields     *aliasoracle.FieldValues
	results    resultMaker
	// loadsSettled holds the functions that have not changed since loads found nothing in them.
	loadsSettled map[*ir.Func]bool
	// rewritten holds the functions that some pass has changed.
	rewritten map[*ir.Func]bool
	// versionBudget is the size that copies of loops may still add.
	versionBudget int
	// called holds the functions that are still called directly after inlining.
	called map[*ir.Func]bool
	// records holds the structs in which words are returned, by size.
	records map[int64]*ir.Type
}

// job is one pass over one function.
type job struct {
	*optimizer
	f       *ir.Func
	pass    string
	changed bool
	// reshaped is set when blocks were added that may have stayed empty.
	reshaped bool
	// moves is set by moving.
	moves bool
	// built is kept while f stays as it is.
	built *form
	// wishing is set while the passes only look for what a copy of f could gain.
	wishing *wishing
}

// Run optimizes every function that need not keep its source. If a pass fails, it stops
// early, and ir.Func.LostBody tells where.
func Run(program *ir.Program, oracle *aliasoracle.Oracle, options Options) *Report {
	o := &optimizer{program: program, oracle: oracle, options: options, report: &Report{ByPass: map[string]int{}}}
	o.rewritten = map[*ir.Func]bool{}
	cycles := callOrder(program)
	o.order, o.loadsSettled = slices.Concat(cycles...), map[*ir.Func]bool{}
	o.versionBudget = versionAllowance
	for _, f := range program.Funcs {
		o.versionBudget += f.Size() * versionGrowthPercent / 100
	}
	o.inliner, o.records = newInliner(program, cycles), map[int64]*ir.Type{}
	o.results = resultMaker{map[*ir.Func][]reference{}, map[resultKey]*ir.Func{}}
	table := stages()
	if options.Confirm != nil {
		table = confirming()
	}
	if options.Limit == 0 {
		table = questioning()
	} else {
		o.markRestricts()
		defer unmarkRestricts(program)
	}
	for _, stage := range table {
		o.knownCalls = nil
		for _, f := range o.orderFor(stage) {
			if mayRewrite(f) && oracle.Wants(f) {
				o.runStage(f, stage)
			}
		}
		if o.hasFailed() {
			return o.report
		}
	}
	o.verifyRewritten()
	return o.report
}

func (o *optimizer) orderFor(stage []pass) []*ir.Func {
	order := slices.Clone(o.order)
	if stage[0].name == specialize || stage[0].name == propagate {
		slices.Reverse(order)
	}
	return order
}

func (o *optimizer) runStage(f *ir.Func, stage []pass) {
	j := &job{optimizer: o, f: f}
	defer f.CacheDominators()()
	// idle holds the passes that have found nothing since the last change. loads is costly, and follows
	// its own changes as it goes, so neither those nor their tidying by simplify count for it.
	idle := map[string]bool{}
	for _, p := range stage {
		if idle[p.name] || slices.Contains(o.options.Off, p.name) {
			continue
		}
		o.attempt(f, "in pass "+p.name, func() { j.runPass(p) })
		if f.LostBody() {
			return
		}
		if j.changed {
			delete(o.loadsSettled, f)
			maps.DeleteFunc(idle, func(name string, _ bool) bool { return name != "loads" || p.name != "simplify" })
		}
		idle[p.name] = !j.changed || p.name == "loads"
	}
}

func (j *job) runPass(p pass) {
	j.pass = p.name
	j.changed = false
	j.reshaped = false
	p.run(j)
	if !j.changed && !j.reshaped {
		return
	}
	j.f.Tidy()
	j.built = nil
	j.rewritten[j.f] = true
	if j.options.Check {
		j.must(j.f.Verify())
	}
}

func (j *job) must(err error) {
	if err != nil {
		panic(fmt.Errorf("after pass %s: %w", j.pass, err))
	}
}

// form is the memory SSA of a function, with what it was built from.
type form struct {
	view  *aliasoracle.View
	dom   *ir.DomTree
	check func(error)
	ssa   *aliasoracle.Memory
}

// memory builds the form when a pass first needs it.
func (f *form) memory() *aliasoracle.Memory {
	if f.ssa == nil {
		if f.ssa = f.view.Memory(f.dom); f.check != nil {
			f.check(f.ssa.Form().Verify())
		}
	}
	return f.ssa
}

func (j *job) currentForm() *form {
	if j.built == nil {
		if j.built = (&form{view: j.newView(), dom: j.f.Dominators()}); j.options.Check {
			j.built.check = j.must
		}
	}
	j.built.view.Serve(j.pass)
	return j.built
}

func (j *job) newView() *aliasoracle.View { return j.oracle.For(j.f, j.pass) }

// callOrder returns the cycles of direct calls, callees first.
func callOrder(program *ir.Program) [][]*ir.Func {
	index := map[*ir.Func]int32{}
	for i, f := range program.Funcs {
		index[f] = int32(i)
	}
	var cycles [][]*ir.Func
	for _, component := range graph.Components(len(program.Funcs), func(i int32) []int32 {
		var successors []int32
		for _, callee := range directCallees(program.Funcs[i]) {
			successors = append(successors, index[callee])
		}
		return successors
	}) {
		var cycle []*ir.Func
		for _, i := range component {
			cycle = append(cycle, program.Funcs[i])
		}
		cycles = append(cycles, cycle)
	}
	return cycles
}

func directCallees(f *ir.Func) []*ir.Func {
	var callees []*ir.Func
	for v := range f.Values() {
		if v.Op == ir.OpCall && v.Callee().Body() != nil {
			callees = append(callees, v.Callee().Body())
		}
	}
	return callees
}
