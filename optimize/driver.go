package optimize

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/job"
)

// The driver has one rule for when a pass runs: it is skipped if it has found nothing in a function
// that has not changed since. So a table reaches a fixed point by naming its passes again.

type idlePasses map[*pass]bool

// runStages runs each stage on the wanted functions that may be rewritten.
func (o *Optimizer) runStages(stages []stage, wanted func(*ir.Func) bool) {
	o.run.Order = slices.Concat(o.run.Program.CallCycles()...)
	for _, s := range stages {
		order := slices.Clone(o.run.Order)
		if s.callersFirst {
			slices.Reverse(order)
		}
		for _, f := range order {
			if job.MayRewrite(f) && wanted(f) {
				o.runPasses(f, s.passes)
			}
		}
		if o.hasFailed() {
			return
		}
	}
	o.verifyRewritten()
}

func (o *Optimizer) runPasses(f *ir.Func, passes []*pass) {
	if o.idle[f] == nil {
		o.idle[f] = idlePasses{}
	}
	j := o.run.Job(f)
	for _, p := range passes {
		o.attempt(f, "in pass "+p.name, func() {
			if o.apply(j, p, o.idle[f]) {
				o.rewritten[f] = true
			}
		})
		if f.LostBody() {
			return
		}
	}
}

// try runs passes on a trial copy. A failure goes to the caller, which knows the real function.
func (o *Optimizer) try(trial *job.Job, passes []*pass) {
	idle := idlePasses{}
	for _, p := range passes {
		o.apply(trial, p, idle)
	}
}

// apply runs a pass unless it is idle or off, and reports whether it changed the function.
func (o *Optimizer) apply(j *job.Job, p *pass, idle idlePasses) bool {
	if idle[p] || slices.Contains(o.off, p.name) {
		return false
	}
	changed := j.Apply(p.name, p.run)
	if changed {
		clear(idle)
	} else {
		idle[p] = true
	}
	return changed
}
