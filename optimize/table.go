package optimize

import (
	"slices"

	"github.com/levcc/levcc/optimize/internal/calls"
	"github.com/levcc/levcc/optimize/internal/job"
	"github.com/levcc/levcc/optimize/internal/loops"
	"github.com/levcc/levcc/optimize/internal/memory"
	"github.com/levcc/levcc/optimize/internal/values"
	"github.com/levcc/levcc/optimize/internal/version"
)

// pass is an entry of the table. A name may stand for several, which -pta-off turns off together.
type pass struct {
	name string
	run  func(*job.Job)
}

// housekeeping is the name of a pass that makes no rewrite, and cannot be turned off.
const housekeeping = ""

// retired is the name of a pass that a release had, and that -pta-off therefore still takes.
const retired = "switches"

// stage is passes that run on one function after another, callees first, before the next stage begins.
type stage struct {
	passes       []*pass
	callersFirst bool
}

// table is the passes for one program. Some of them keep what they learn of it.
type table struct {
	// early comes before the analysis, and so has no pass that asks the oracle. Its passes must keep
	// what the analysis reads off an operation besides its meaning: Tag, InBounds and Spelling.
	early []stage
	// late comes after it, and rehearsed is the part of late that asks what heap cloning may answer.
	late, rehearsed []stage
	// confirming takes the place of late if loads are to be checked at run time. It has the passes that
	// remove them, and those that lead up to that. The checks are calls that hide the rest, so they come last.
	confirming []stage
}

// maxRounds bounds how often passes that feed each other repeat.
const maxRounds = 4

// repeated lets the passes run until none finds anything. The driver skips the rounds after that.
func repeated(passes ...*pass) []*pass { return slices.Repeat(passes, maxRounds) }

func inOrder(lists ...[]*pass) stage { return stage{passes: slices.Concat(lists...)} }

func only(passes ...*pass) stage { return stage{passes: passes} }

func fromCallers(passes ...*pass) stage { return stage{passes: passes, callersFirst: true} }

// withLoops saves the time of a pass in the functions that have none.
func withLoops(run func(*job.Job)) func(*job.Job) {
	return func(j *job.Job) {
		if len(j.Facts().Loops().Loops) > 0 {
			run(j)
		}
	}
}

// newTable takes the way to run some passes on a trial copy of a function, and the passes that a client adds.
func newTable(try func(*job.Job, []*pass), added []*pass) table {
	forwarder := memory.NewLoads()
	var (
		simplify   = &pass{"simplify", values.Simplify}
		chains     = &pass{"simplify", values.ShortenChains}
		mergePhis  = &pass{"simplify", values.MergePhis}
		thread     = &pass{"thread", values.ThreadJumps}
		intrinsics = &pass{"intrinsics", values.ExpandIntrinsics}
		fields     = &pass{"fields", new(memory.FieldFolder).Run}
		constants  = &pass{"constants", memory.FoldConstants}
		strings    = &pass{"strings", memory.ExpandLiterals}
		copies     = &pass{"copies", memory.ExpandCopies}
		scalars    = &pass{"scalars", memory.SplitLocals}
		loads      = &pass{"loads", forwarder.Remove}
		stores     = &pass{"stores", memory.RemoveStores}
		moveLoads  = &pass{"loads", forwarder.Move}
		moveStores = &pass{"stores", memory.MoveStores}
		hoist      = &pass{"hoist", memory.Hoist}
		promote    = &pass{"promote", memory.Promote}
		empty      = &pass{"empty", loops.RemoveEmpty}
		rotate     = &pass{"rotate", loops.Rotate}
		unrotate   = &pass{"rotate", withLoops(loops.Unrotate)}
		peel       = &pass{"peel", loops.Peel}
		versioning = &pass{"version", version.New().Run}
	)
	propagate := func() stage { return fromCallers(&pass{"propagate", new(calls.Propagator).Run}, simplify) }
	earlyInliner, lateInliner := calls.NewInliners()
	templates := calls.NewTemplateCopier()
	specializer := calls.NewSpecializer(func(trial *job.Job) { try(trial, []*pass{loads, stores, hoist, promote}) })
	specialize := fromCallers(&pass{"specialize", specializer.Run})

	early := []stage{
		only(chains),
		propagate(),
		inOrder([]*pass{{"inline", earlyInliner.Run}, chains, simplify}, repeated(scalars, simplify, thread)),
	}
	straighten := []stage{
		only(fields, chains, loads, simplify, stores),
		fromCallers(&pass{"stores", new(memory.UnreadStores).Run}),
		inOrder(
			[]*pass{constants, {"devirtualize", calls.Devirtualize}, strings, copies, intrinsics},
			[]*pass{{"inline", lateInliner.Run}, chains, simplify, {"words", memory.SplitUnions}},
			repeated(constants, strings, copies, intrinsics, scalars, simplify, thread, loads, simplify),
			[]*pass{stores}, added, []*pass{empty, {housekeeping, memory.DropExpiries}},
		),
		propagate(),
		fromCallers(&pass{"templates", templates.Run}),
		only(
			&pass{"simplify", templates.InCopies(values.Simplify)}, &pass{"inline", templates.InCopies(lateInliner.Run)},
			&pass{housekeeping, templates.InCopies(memory.DropExpiries)}, simplify,
		),
		only(rotate, simplify, peel, simplify, peel, simplify, constants, simplify, scalars, mergePhis),
	}
	moveAccesses := only(hoist, promote, simplify, versioning, simplify, moveLoads, simplify, hoist, moveStores, empty, simplify)
	fitGo := []stage{
		only(&pass{"loads", withLoops(forwarder.Remove)}, mergePhis, simplify, &pass{"results", calls.NewResultMaker().Run}),
		only(
			&pass{"recursion", calls.UnfoldRecursion}, &pass{"select", values.MergeStores}, mergePhis, &pass{"select", values.SpeculateArms},
			&pass{"widen", loops.NewWidener().Run},
			&pass{"bulk", loops.SkipIterations}, &pass{"unroll", loops.Unroll}, simplify,
			&pass{"idioms", values.RecognizeIdioms}, &pass{"carries", values.UseCarries},
			&pass{"copies", memory.FitCopies}, &pass{"classes", values.LookUpClasses}, &pass{"classes", values.LookUpSpans},
			&pass{"frames", calls.DelayFrame},
		),
		only(&pass{"unwind", calls.NewUnwinder().Run}),
		only(&pass{"handlers", new(calls.HandlerJoiner).Run}),
		only(&pass{"arguments", new(calls.WordPasser).Run}),
		only(
			&pass{"arguments", calls.SendWords}, &pass{"words", memory.SplitPassedStructs}, simplify,
			// The second run is for the loops around those of the first.
			unrotate, unrotate, &pass{"sink", values.SinkIntoCases},
			&pass{"shortcuts", values.TakeShortcuts}, &pass{"layout", values.ShowGuesses},
		),
	}
	return table{
		early:      early,
		late:       slices.Concat(straighten, []stage{specialize, moveAccesses}, fitGo),
		rehearsed:  slices.Concat(straighten, []stage{moveAccesses}),
		confirming: []stage{only(fields, rotate), specialize, inOrder([]*pass{versioning, moveLoads}, added)},
	}
}

func passesOf(stages []stage) []*pass {
	var all []*pass
	for _, s := range stages {
		all = append(all, s.passes...)
	}
	return all
}

// Passes returns the names that -pta-off takes.
func Passes() []string {
	t := newTable(nil, nil)
	var names []string
	for _, p := range passesOf(slices.Concat(t.early, t.late)) {
		if p.name != housekeeping && !slices.Contains(names, p.name) {
			names = append(names, p.name)
		}
	}
	return append(names, retired)
}
