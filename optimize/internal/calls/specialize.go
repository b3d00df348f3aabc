package calls

import (
	"cmp"
	"fmt"
	"math/bits"
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass gives hot calls a copy of their callee, when the callee has rewrites that are
// legal only under a context condition and those calls meet it.
//
// Making the copy changes nothing that runs. The oracle is told which calls lead to it, and
// evaluates the conditions of its memory SSA for those alone, so the passes that follow find
// more. No other call can reach the copy: its address is taken nowhere, and the original
// keeps the name for the other callers, known or not. It declines recursive functions and
// callers of setjmp. Only LevPA has conditions.

const (
	maxSpecializedSize = 600
	maxSpecializations = 3
	// maxCandidates is what a candidateSet holds.
	maxCandidates = 64
	// minSpecializedGain is the accesses that a call must save in one run of its caller.
	minSpecializedGain = 4
)

// candidates holds the conditional rewrites in a function and its callees, one for each condition.
type candidates []job.ConditionalRewrite

// candidateSet has a bit for each of them.
type candidateSet uint64

func (list *candidates) add(next job.ConditionalRewrite) {
	i := slices.IndexFunc(*list, func(other job.ConditionalRewrite) bool { return other.Unless == next.Unless })
	if i >= 0 {
		(*list)[i].Gain += next.Gain
	} else if len(*list) < maxCandidates {
		*list = append(*list, next)
	}
}

// Specializer is the pass specialize. Callers must come first.
type Specializer struct {
	// passes are those whose rewrites a copy is for.
	passes func(*job.Job)
	budget job.Budget
	// calls holds the direct calls of each function.
	calls      map[*ir.Func][]*ir.Value
	candidates map[*ir.Func]candidates
	// facts hold through the stage, since the pass changes only which copy a call names.
	facts map[*ir.Func]*job.Facts
}

// NewSpecializer returns the pass for one program.
func NewSpecializer(passes func(*job.Job)) *Specializer {
	return &Specializer{
		passes: passes, budget: job.Budget{Percent: 3, Allowance: 3000}, candidates: map[*ir.Func]candidates{}, facts: map[*ir.Func]*job.Facts{},
	}
}

// Run is the pass on one callee.
func (p *Specializer) Run(j *job.Job) {
	if p.calls == nil {
		p.calls = map[*ir.Func][]*ir.Value{}
		for _, f := range j.Functions() {
			p.addCalls(f)
		}
	}
	f := j.Func
	if len(p.calls[f]) == 0 || len(p.candidatesOf(j, f)) == 0 {
		return
	}
	groups := p.groupCalls(j)
	for i, group := range groups[:min(len(groups), maxSpecializations)] {
		name := fmt.Sprintf("%s__%d", f.Name, i+1)
		if !p.budget.Allows(j, f.Size()) {
			j.MissCallee(group.calls[0], "a copy of the callee would exceed the limit on growth")
		} else if j.Allow(f.Pos, p.describe(j, name, group)) {
			p.budget.Spend(f.Size())
			p.redirect(j, group.calls, j.AddCopy(f, name))
		}
	}
	if j.Changed() {
		// The driver is about to tidy f.
		delete(p.facts, f)
	}
}

func (p *Specializer) addCalls(f *ir.Func) {
	if !job.MayRewrite(f) {
		return
	}
	for _, call := range f.Calls() {
		if callee := call.Body(); callee != nil && call.Matches(callee.Sig) {
			p.calls[callee] = append(p.calls[callee], call)
		}
	}
}

func (p *Specializer) factsOf(j *job.Job, f *ir.Func) *job.Facts {
	if p.facts[f] == nil {
		p.facts[f] = j.For(f).Facts()
	}
	return p.facts[f]
}

// candidatesOf returns those of f, the most gainful first.
func (p *Specializer) candidatesOf(j *job.Job, f *ir.Func) candidates {
	list, known := p.candidates[f]
	if known {
		return list
	}
	p.candidates[f] = nil
	if !job.MayRewrite(f) || f.ReturnsTwice || f.Sig.Variadic || f.Size() > maxSpecializedSize || !p.factsOf(j, f).View().HasContexts() {
		return nil
	}
	for _, rewrite := range j.ConditionalRewrites(f, p.passes) {
		list.add(rewrite)
	}
	facts := p.factsOf(j, f)
	for _, call := range f.Calls() {
		frequency := facts.Frequency(call.Block)
		if call.Body() == nil || frequency < job.Warm {
			continue
		}
		for _, inner := range p.candidatesOf(j, call.Body()) {
			if here, possible := facts.Memory().AtCall(call, inner.Unless); possible && here != cond.True {
				list.add(job.ConditionalRewrite{Unless: here, Gain: inner.Gain * frequency, Requires: inner.Requires})
			}
		}
	}
	slices.SortStableFunc(list, func(a, b job.ConditionalRewrite) int { return cmp.Compare(b.Gain, a.Gain) })
	p.candidates[f] = list
	return list
}

// callGroup is the calls that make the same candidates legal.
type callGroup struct {
	legal candidateSet
	calls []*ir.Value
	gain  float64
}

// groupCalls returns the groups that would gain enough, the most gainful first.
func (p *Specializer) groupCalls(j *job.Job) []*callGroup {
	var groups []*callGroup
	for _, call := range p.calls[j.Func] {
		legal, gain := p.legalAt(j, call)
		if gain < minSpecializedGain {
			continue
		}
		i := slices.IndexFunc(groups, func(group *callGroup) bool { return group.legal == legal })
		if i < 0 {
			i = len(groups)
			groups = append(groups, &callGroup{legal: legal})
		}
		groups[i].calls = append(groups[i].calls, call)
		groups[i].gain += gain
	}
	slices.SortStableFunc(groups, func(a, b *callGroup) int { return cmp.Compare(b.gain, a.gain) })
	return groups
}

// legalAt returns the candidates whose conditions the call rules out, and what they gain in a run of the caller.
func (p *Specializer) legalAt(j *job.Job, call *ir.Value) (legal candidateSet, gain float64) {
	caller := p.factsOf(j, call.Block.Func)
	frequency, most := caller.Frequency(call.Block), 0.0
	for _, c := range p.candidates[j.Func] {
		most += c.Gain * frequency
	}
	// This spares most callers their memory SSA.
	if most < minSpecializedGain {
		return 0, 0
	}
	for i, c := range p.candidates[j.Func] {
		if _, possible := caller.Memory().AtCall(call, c.Unless); !possible {
			legal |= 1 << i
			gain += c.Gain * frequency
		}
	}
	return legal, gain
}

func (p *Specializer) describe(j *job.Job, name string, group *callGroup) string {
	f := j.Func
	best := p.candidates[f][bits.TrailingZeros64(uint64(group.legal))]
	callers := "the call at " + group.calls[0].Pos.FileLine()
	if len(group.calls) > 1 {
		callers += fmt.Sprintf(" and %d more", len(group.calls)-1)
	}
	condition := p.factsOf(j, f).Memory().Describe(best.Unless)
	return fmt.Sprintf("copied %s as %s for %s, where %s, which takes %s", f.Name, name, callers, best.Requires, condition)
}

// redirect gives the calls to a copy of their callee.
func (p *Specializer) redirect(j *job.Job, calls []*ir.Value, twin *ir.Func) {
	for _, call := range calls {
		caller := call.Block.Func
		p.factsOf(j, caller).Memory().Dedicate(call, twin)
		call.Args[0] = caller.Addr(twin.Obj)
	}
	p.addCalls(twin)
}
