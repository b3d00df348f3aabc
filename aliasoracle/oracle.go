package aliasoracle

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/andersen"
	"github.com/levcc/levcc/internal/pta/levpa"
	"github.com/levcc/levcc/internal/pta/quda"
	"github.com/levcc/levcc/internal/pta/sfs"
	"github.com/levcc/levcc/internal/pta/steens"
)

// Mode names an analysis.
type Mode string

// The modes.
const (
	Basic      Mode = "basic"
	Steens     Mode = "steens"
	EagerMerge Mode = "eagermerge"
	Andersen   Mode = "andersen"
	SFS        Mode = "sfs"
	QUDA       Mode = "quda"
	LevPA      Mode = "levpa"
)

// Config picks and bounds the analysis.
type Config struct {
	Mode   Mode
	World  pta.World
	Budget pta.Budget
	// Merging is the member of the K-Merge family that EagerMerge runs.
	Merging andersen.Options
	Heap    quda.Model
	// KeepForms retains LevPA's SSA forms for dumps.
	KeepForms bool
	// Explains keeps what Explain would otherwise have to solve again.
	Explains bool
}

// Oracle holds the analysis of one program.
type Oracle struct {
	// Result is nil under Basic, and LevPA under every other mode but its own.
	Result *pta.Result
	LevPA  *levpa.Analysis
	// Andersen and SFS count the work of those solvers, where they ran.
	Andersen andersen.Stats
	SFS      *sfs.Stats
	// Cloning is set when callees are copied for their call sites.
	Cloning *quda.Analysis
	// Log counts the queries.
	Log Log

	*programFacts
	cache cache
	// unanalyzed has the local rules alone.
	unanalyzed *Oracle
	// insensitive is the last flow-insensitive result.
	insensitive *pta.Result
	stages      stages
	explains    bool
	// listener is set during OpenQueries.
	listener *listener
	// tamper lets tests change a form before a pass reads it.
	tamper func(*Memory)
}

// programFacts is what holds whichever analysis answers.
type programFacts struct {
	program *ir.Program
	config  Config
	// captured holds the globals that some pointer may reach in the analyzed program. A rewrite may
	// add to them within one function, which View.taken covers.
	captured  map[*ir.Object]bool
	hazards   libc.Hazard
	restricts lineages
	captures  *modref.Captures
	// uses is nil until a client asks.
	uses *modref.Uses
	// scopes holds the calling contexts of each specialized function.
	scopes map[*ir.Func]*levpa.Scope
}

// New runs the flow-insensitive stage. Clone may follow, and Refine ends the analysis.
func New(program *ir.Program, config Config) *Oracle {
	o := newOracle(program, config)
	o.restricts = findLineages(program, config.World.Models)
	if config.Mode == Basic {
		o.markStrays()
		return o
	}
	o.captures = modref.FindCaptures(program, config.World.Models)
	constraints := pta.Build(program, config.World)
	if config.Heap == quda.Site && config.Mode != QUDA {
		o.setResult(o.flowInsensitive(constraints, config.Mode))
		return o
	}
	o.Cloning = quda.New(constraints, quda.Options{
		Model: config.Heap, AllCallees: config.Mode == QUDA, ContextsFollow: config.Mode == LevPA, Budget: config.Budget, KeepFirst: config.Explains,
	})
	o.Clone(nil, 0)
	return o
}

// Unanalyzed returns an oracle that has run no analysis at all, for a program on which
// New has failed. It serves reports and the back end, and no rewrites.
func Unanalyzed(program *ir.Program, world pta.World) *Oracle {
	for _, index := range pta.PossibleStrays(program) {
		index.Strays = true
	}
	return newOracle(program, Config{Mode: Basic, World: world})
}

// Clone splits heap objects by some more levels of calls, and answers from the updated
// flow-insensitive result.
func (o *Oracle) Clone(objects []pta.ObjID, levels int) {
	r := o.Cloning.Clone(objects, levels)
	if r == nil {
		r = o.flowInsensitive(o.Cloning.Program, EagerMerge)
		r.Fallbacks = append(o.Cloning.Fallbacks, r.Fallbacks...)
	}
	o.setResult(r)
}

func newOracle(program *ir.Program, config Config) *Oracle {
	o := &Oracle{programFacts: &programFacts{
		program: program, config: config, captured: capturedGlobals(program, config.World), hazards: config.World.Hazards(program),
		scopes: map[*ir.Func]*levpa.Scope{},
	}}
	o.unanalyzed = o.answeringFrom(nil)
	o.dropCache()
	return o
}

// flowInsensitive runs the first stage, and falls down the ladder past its budget.
func (o *Oracle) flowInsensitive(constraints *pta.Program, mode Mode) *pta.Result {
	var fallbacks []pta.Fallback
	fall := func(from, to Mode) {
		fallbacks = append(fallbacks, pta.Fallback{
			Analysis: string(from), Scope: "the program", Reason: "more steps than the propagation budget", To: string(to),
		})
	}
	var r *pta.Result
	merging := o.config.Merging
	if mode != Steens && mode != EagerMerge {
		r, o.Andersen = andersen.Solve(constraints, andersen.Options{}, o.config.Budget.Propagation)
		if r == nil {
			fall(Andersen, EagerMerge)
			merging = andersen.Options{Merge: 1, Split: andersen.Never}
		}
	}
	if r == nil && mode != Steens {
		r, o.Andersen = andersen.Solve(constraints, merging, o.config.Budget.Propagation)
		if r == nil {
			fall(EagerMerge, Steens)
		}
	}
	if r == nil {
		r = steens.Solve(constraints).Result()
	}
	r.Fallbacks = fallbacks
	return r
}

// settled is flowInsensitive, with the pointers that move between objects followed.
func (o *Oracle) settled(constraints *pta.Program, mode Mode) *pta.Result {
	for {
		if r := o.flowInsensitive(constraints, mode); !r.FollowDistances() {
			return r
		}
	}
}

// markStrays finds the indexes that may leave a named object, which the local rules
// must know even where they are all that is used.
func (o *Oracle) markStrays() {
	if len(pta.PossibleStrays(o.program)) > 0 {
		markStraysOf(o.settled(pta.Build(o.program, o.config.World), Andersen))
		o.Andersen = andersen.Stats{}
	}
}

// markStraysOf readies the IR for the local rules. The analyses keep this fact beside it.
func markStraysOf(r *pta.Result) {
	for index := range r.Strays {
		index.Strays = true
	}
}

// Refine runs the last stage that the oracle's mode has.
func (o *Oracle) Refine() {
	o.refine()
	if o.Result == nil {
		return
	}
	markStraysOf(o.Result)
	for _, index := range o.Result.GuardedIndexes() {
		index.Guarded = true
	}
}

func (o *Oracle) refine() {
	for o.Result != nil && o.Result.FollowDistances() {
		if o.Cloning == nil {
			o.setResult(o.flowInsensitive(o.Result.Program, o.config.Mode))
			continue
		}
		o.Cloning.Amend()
		o.Clone(nil, 0)
	}
	o.insensitive = o.Result
	switch aux := o.Result; o.config.Mode {
	case Steens, EagerMerge:
		if o.Cloning != nil {
			o.setResult(o.settled(aux.Program, o.config.Mode))
			o.Result.Fallbacks = append(o.Result.Fallbacks, aux.Fallbacks...)
		}
	case LevPA:
		o.LevPA = levpa.Solve(aux, levpa.Options{Budget: o.config.Budget, KeepForms: o.config.KeepForms})
		o.setResult(o.LevPA.Result)
	case SFS:
		result, stats := sfs.Solve(aux, o.config.Budget)
		o.setResult(result)
		o.SFS = &stats
	}
}

// World returns what lies outside the program.
func (o *Oracle) World() pta.World { return o.config.World }
