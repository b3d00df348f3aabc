package job

// A trial runs passes on a copy of a function that is then thrown away. It shows what they
// would ask, or what they would do if some calling contexts were ruled out.

import (
	"fmt"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
)

// ConditionalRewrite is one that is legal unless a context condition holds.
type ConditionalRewrite struct {
	Unless cond.Cond
	// Gain is how often it would save an access in a call of the function.
	Gain float64
	// Requires says what must be so, in source terms.
	Requires string
}

type trial struct {
	// obstacle is nil unless the oracle is to disregard what holds in some contexts only.
	obstacle    *aliasoracle.Obstacle
	conditional []ConditionalRewrite
}

// Trial starts a job on a copy of f, with a gate of its own that allows that many rewrites.
func (r *Run) Trial(f *ir.Func, limit int) *Job {
	apart := &Run{Settings: Settings{Limit: limit, Check: r.Check}, Program: r.Program, World: r.World, Oracle: r.Oracle, Order: r.Order}
	j := apart.Job(edit.CopyOf(f, f.Name))
	j.trial = &trial{}
	return j
}

// Scratch starts a trial on a copy of the function, for a pass that asks about operations which it adds only there.
func (j *Job) Scratch() *Job {
	trial := j.run.Trial(j.Func, 0)
	trial.pass = j.pass
	return trial
}

// IsTrial reports whether the function will be thrown away. A pass must then leave the others as they are.
func (j *Job) IsTrial() bool { return j.trial != nil }

// ConditionalRewrites returns those that the passes would make in f if it had fewer calling contexts.
func (j *Job) ConditionalRewrites(f *ir.Func, passes func(*Job)) []ConditionalRewrite {
	t := j.run.Trial(f, Unlimited)
	t.trial.obstacle = &aliasoracle.Obstacle{}
	passes(t)
	return t.trial.conditional
}

// BeginCandidate starts the queries about one rewrite, so that a trial can tell which answers it rests on.
func (j *Job) BeginCandidate() {
	if obstacle := j.obstacle(); obstacle != nil {
		*obstacle = aliasoracle.Obstacle{}
	}
}

func (j *Job) obstacle() *aliasoracle.Obstacle {
	if j.trial == nil {
		return nil
	}
	return j.trial.obstacle
}

func (j *Job) noteConditional() {
	o := j.obstacle()
	if o == nil || o.Blocker == nil {
		return
	}
	access := o.Access.At
	j.trial.conditional = append(j.trial.conditional, ConditionalRewrite{
		Unless:   o.When,
		Gain:     j.Facts().Frequency(access.Block),
		Requires: fmt.Sprintf("the %s at %s cannot touch %s", Describe(o.Blocker), o.Blocker.Pos.FileLine(), ir.Describe(o.Access.Addr)),
	})
	j.BeginCandidate()
}
