// Package aliasoracle answers the optimizer's questions about memory: whether
// two accesses overlap, and whether an operation may read or write an access.
//
// Passes get those answers along the def-use edges of a [Memory], the memory SSA of
// one function. model.go has the memory model.
//
// Local rules on bases, offsets and captured addresses go first. What they leave
// open goes to the pointer analysis that Config picks, which offsets.go and captures.go
// support under every mode but Basic. An answer never rests on an empty points-to set.
//
// The analysis runs once, before any rewrite. A copied or moved operation is
// judged by the one it came from (ir.Value.Origin), and one without an origin
// by the local rules alone.
//
// The package serves levcc's own passes: its types refer to the internal IR.
// Programs that want alias facts use package pass.
package aliasoracle

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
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

	program *ir.Program
	config  Config
	// captured holds the globals that some pointer may reach in the source. A rewrite may
	// add to them within one function, which View.taken covers.
	captured   map[*ir.Object]bool
	hazards    libc.Hazard
	mustWrites map[*ir.Func][]calleeWrite
	restricts  lineages
	lending    *lending
	// copies holds the calling contexts of each specialized function.
	copies map[*ir.Func]*levpa.Scope
	// unanalyzed has the local rules alone.
	unanalyzed *Oracle
	rungs      rungs
	explains   bool
	// insensitive is the last flow-insensitive result.
	insensitive *pta.Result
	// byConditions is set during a query whose contexts the conditions of the form have settled.
	byConditions bool
	// tamper lets tests change a form before a pass reads it.
	tamper func(*Memory)
}

// New runs the flow-insensitive stage. Clone may follow, and Refine ends the analysis.
func New(program *ir.Program, config Config) *Oracle {
	o := newOracle(program, config)
	if config.Mode == Basic {
		o.markStrays()
		return o
	}
	o.lending = findLending(program, config.World.Models)
	constraints := pta.Build(program, config.World)
	if config.Heap == quda.Site && config.Mode != QUDA {
		o.Result = o.flowInsensitive(constraints, config.Mode)
		return o
	}
	o.Cloning = quda.New(constraints, quda.Options{Model: config.Heap, AllCallees: config.Mode == QUDA, Budget: config.Budget, KeepFirst: config.Explains})
	o.Clone(nil, 0)
	return o
}

// Unanalyzed returns an oracle that has run no analysis at all, for a program on which
// New has failed. It serves reports and the back end, and no rewrites.
func Unanalyzed(program *ir.Program, world pta.World) *Oracle {
	for _, index := range pta.PossibleStrays(program) {
		index.Strays = true
	}
	o := &Oracle{program: program, config: Config{Mode: Basic, World: world}, hazards: world.Hazards(program)}
	o.captured = capturedGlobals(program, world)
	o.unanalyzed = o.rung(nil)
	return o
}

// Clone splits heap objects by some more levels of calls, and answers from the updated
// flow-insensitive result.
func (o *Oracle) Clone(objects []pta.ObjID, levels int) {
	o.Log.memo = memo{}
	if o.Result = o.Cloning.Clone(objects, levels); o.Result == nil {
		o.Result = o.flowInsensitive(o.Cloning.Program, EagerMerge)
		o.Result.Fallbacks = append(o.Cloning.Fallbacks, o.Result.Fallbacks...)
	}
}

func newOracle(program *ir.Program, config Config) *Oracle {
	o := &Oracle{program: program, config: config, mustWrites: map[*ir.Func][]calleeWrite{}}
	o.captured = capturedGlobals(program, config.World)
	o.hazards, o.restricts, o.copies = config.World.Hazards(program), findLineages(program, config.World.Models), map[*ir.Func]*levpa.Scope{}
	o.unanalyzed = o.rung(nil)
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
		if r, o.Andersen = andersen.Solve(constraints, andersen.Options{}, o.config.Budget.Propagation); r == nil {
			fall(Andersen, EagerMerge)
			merging = andersen.Options{Merge: 1, Split: andersen.Never}
		}
	}
	if r == nil && mode != Steens {
		if r, o.Andersen = andersen.Solve(constraints, merging, o.config.Budget.Propagation); r == nil {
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
		o.settled(pta.Build(o.program, o.config.World), Andersen)
		o.Andersen = andersen.Stats{}
	}
}

// Refine runs the last stage that the oracle's mode has.
func (o *Oracle) Refine() {
	o.Log.memo = memo{}
	for o.Result != nil && o.Result.FollowDistances() {
		if o.Cloning == nil {
			o.Result = o.flowInsensitive(o.Result.Program, o.config.Mode)
			continue
		}
		o.Cloning.Amend()
		o.Clone(nil, 0)
	}
	o.insensitive = o.Result
	switch aux := o.Result; o.config.Mode {
	case Steens, EagerMerge:
		if o.Cloning != nil {
			o.Result = o.settled(aux.Program, o.config.Mode)
			o.Result.Fallbacks = append(o.Result.Fallbacks, aux.Fallbacks...)
		}
	case LevPA:
		o.LevPA = levpa.Solve(aux, levpa.Options{Budget: o.config.Budget, KeepForms: o.config.KeepForms})
		o.Result = o.LevPA.Result
	case SFS:
		var stats sfs.Stats
		o.Result, stats = sfs.Solve(aux, o.config.Budget)
		o.SFS = &stats
	}
}

// World returns what lies outside the program.
func (o *Oracle) World() pta.World { return o.config.World }

// Answer is the oracle's verdict.
type Answer uint8

// The answers. Must means the very same bytes.
const (
	No Answer = iota
	May
	Must
)

func (a Answer) String() string { return [...]string{"no", "may", "must"}[a] }

// Access is Size bytes at Addr that the operation At reads or writes.
type Access struct {
	At    *ir.Value
	Addr  *ir.Value
	Size  int64
	Write bool
}

// View answers the queries of one pass about one function. It is valid while
// the pass captures no further address of a variable.
type View struct {
	*Oracle
	f    *ir.Func
	pass string
	// taken holds the objects whose address f, as it now is, uses other than to access them.
	taken map[*ir.Object]bool
	// captures is filled in when it is first needed.
	captures *captures
}

// For returns the view for a pass over f.
func (o *Oracle) For(f *ir.Func, pass string) *View {
	taken := map[*ir.Object]bool{}
	f.EachCaptured(func(object *ir.Object) { taken[object] = true })
	return &View{Oracle: o, f: f, pass: pass, taken: taken, captures: &captures{}}
}

// Serve counts further queries for another pass.
func (v *View) Serve(pass string) { v.pass = pass }

// Of returns what a load reads, or what a store, copy or fill writes.
func (v *View) Of(op *ir.Value) Access {
	return Access{At: op, Addr: op.Args[0], Size: v.f.AccessSize(op), Write: op.Op != ir.OpLoad}
}
