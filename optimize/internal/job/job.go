package job

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/optimize/internal/edit"
)

// Unlimited is the Settings.Limit that allows every rewrite.
const Unlimited = -1

// Settings are the same for all jobs of a run.
type Settings struct {
	// Limit is the number of rewrites to make.
	Limit int
	// Remarks collects the reasons for rewrites made and missed.
	Remarks bool
	// Watched, if set, picks the places where an access that stays gets a remark even if it was no candidate.
	Watched func(ir.Pos) bool
	// Check verifies the IR after every pass, and memory SSA whenever it is built.
	Check bool
	// Confirm, if set, is called in place of replacing a load by a value.
	Confirm func(load, value *ir.Value)
}

// Run is the state that the jobs on one program share.
type Run struct {
	Settings
	Program *ir.Program
	World   pta.World
	// Oracle is nil until the program is analyzed. Passes get it only through Facts.
	Oracle *aliasoracle.Oracle
	// Order lists the functions, callees first.
	Order  []*ir.Func
	Report Report
	misses []miss
}

// Job is the work of some passes on one function.
type Job struct {
	Func    *ir.Func
	Program *ir.Program
	World   pta.World

	run   *Run
	pass  string
	facts *Facts
	// changed is set by the gate, and reshaped where blocks were added that may stay empty.
	changed, reshaped bool
	// trial is set if Func is a copy that will be thrown away.
	trial *trial
}

// Job starts the work on f.
func (r *Run) Job(f *ir.Func) *Job { return &Job{Func: f, Program: r.Program, World: r.World, run: r} }

// Apply runs one pass, tidies up after it, and reports whether it made a rewrite.
func (j *Job) Apply(name string, pass func(*Job)) bool {
	j.pass = name
	j.changed = false
	j.reshaped = false
	j.BeginCandidate()
	pass(j)
	if j.changed || j.reshaped {
		j.Tidy()
		j.check(j.Func.Verify)
	}
	return j.changed
}

func (j *Job) check(verify func() error) {
	if !j.run.Check {
		return
	}
	err := verify()
	if err != nil {
		panic(fmt.Errorf("in pass %s: %w", j.pass, err))
	}
}

// Values lists the φs and operations as they now are, so a loop over them may add others.
func (j *Job) Values() []*ir.Value { return slices.Collect(j.Func.Values()) }

// Changed reports whether the present pass has made a rewrite.
func (j *Job) Changed() bool { return j.changed }

// Reshape comes before a change to the blocks that leaves the same operations to run, and so needs no rewrite.
func (j *Job) Reshape() {
	j.reshaped = true
	j.facts = nil
}

// Tidy completes the rewrites so far.
func (j *Job) Tidy() {
	j.Func.Tidy()
	j.facts = nil
}

// Promote restores SSA form after rewrites that have routed values through locals.
func (j *Job) Promote() {
	j.Func.ResolveCopies()
	j.Func.Promote()
	j.facts = nil
}

// For returns a job for the present pass to look at another function.
func (j *Job) For(f *ir.Func) *Job {
	other := j.run.Job(f)
	other.pass = j.pass
	return other
}

// Functions lists those of the program, callees first.
func (j *Job) Functions() []*ir.Func { return j.run.Order }

// AddCopy adds a copy of f to the program. The later stages optimize it.
func (j *Job) AddCopy(f *ir.Func, name string) *ir.Func {
	twin := edit.CopyOf(f, name)
	f.CopiedInto = append(f.CopiedInto, name)
	j.Program.Funcs = append(j.Program.Funcs, twin)
	j.run.Order = slices.Insert(j.run.Order, slices.Index(j.run.Order, f), twin)
	return twin
}

// AddFunction adds one without parameters or blocks, beside another. The oracle knows nothing of it.
func (j *Job) AddFunction(name string, sig *ir.Signature, beside *ir.Func) *ir.Func {
	f := &ir.Func{Name: name, Unit: beside.Unit, Pos: beside.Pos, End: beside.End, Target: beside.Target, Sig: sig, Synthetic: true}
	f.Obj = &ir.Object{Kind: ir.Function, Name: name, Pos: f.Pos, Unit: f.Unit, Func: f, Defined: true}
	j.Program.Funcs = append(j.Program.Funcs, f)
	j.run.Order = append(j.run.Order, f)
	return f
}

// MayRewrite reports whether the passes may change or copy the body of f.
func MayRewrite(f *ir.Func) bool { return f.Keep == "" && f.Unoptimized == "" }
