package optimize

// This pass gives hot calls a copy of their callee, when the callee has rewrites that are
// legal only under a context condition and those calls meet it.
//
// Making the copy changes nothing that runs. The oracle is told which calls lead to it, and
// evaluates the conditions of its memory SSA for those alone, so the passes that follow find
// more. No other call can reach the copy: its address is taken nowhere, and the original
// keeps the name for the other callers, known or not. It declines recursive functions and
// callers of setjmp. Only LevPA has conditions.

import (
	"fmt"
	"math/bits"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/ir"
)

const specialize = "specialize"

const (
	maxSpecializedSize = 600
	maxSpecializations = 3
	// maxWishes is what a wishSet holds.
	maxWishes = 64
	// minSpecializedGain is the accesses that a call must save in one run of its caller.
	minSpecializedGain = 4
	// specializeGrowthPercent and specializeAllowance bound the growth of the whole program.
	specializeGrowthPercent = 3
	specializeAllowance     = 3000
)

// wish is a rewrite, in a function or its callees, that is legal unless a condition holds.
type wish struct {
	unless cond.Cond
	// gain is how often it would save an access in a call of the function.
	gain float64
	// obstacle and at say what the condition stands for.
	obstacle string
	at       ir.Pos
}

// wishSet has a bit for each wish of a function.
type wishSet uint64

// wishing collects wishes while the passes run with the gate shut.
type wishing struct {
	hopes     aliasoracle.Hopes
	frequency []float64
	wishes    []wish
}

// begin starts the questions about one rewrite.
func (j *job) begin() {
	if j.wishing != nil {
		j.wishing.hopes = aliasoracle.Hopes{}
	}
}

// wish notes a rewrite that the gate has refused, if it rests on a condition.
func (j *job) wish(at ir.Pos) {
	if w := j.wishing; w != nil && w.hopes.Blocker != nil {
		access := w.hopes.Access.At
		obstacle := fmt.Sprintf("the %s at %s cannot touch %s", describeOperation(w.hopes.Blocker), w.hopes.Blocker.Pos.FileLine(), ir.Describe(access.Args[0]))
		w.add(wish{w.hopes.When, w.frequency[access.Block.ID], obstacle, at})
		j.begin()
	}
}

func (w *wishing) add(next wish) {
	if i := slices.IndexFunc(w.wishes, func(other wish) bool { return other.unless == next.unless }); i >= 0 {
		w.wishes[i].gain += next.gain
	} else if len(w.wishes) < maxWishes {
		w.wishes = append(w.wishes, next)
	}
}

type specializer struct {
	*optimizer
	// calls holds the direct calls of each function, and jobs the callers as they now are.
	calls     map[*ir.Func][]*ir.Value
	jobs      map[*ir.Func]*job
	wishes    map[*ir.Func][]wish
	frequency map[*ir.Func][]float64
	budget    int
}

func newSpecializer(o *optimizer) *specializer {
	s := &specializer{
		optimizer: o, calls: map[*ir.Func][]*ir.Value{}, jobs: map[*ir.Func]*job{}, wishes: map[*ir.Func][]wish{}, frequency: map[*ir.Func][]float64{},
	}
	for _, f := range o.order {
		s.addCalls(f)
		s.budget += f.Size()
	}
	s.budget = s.budget*specializeGrowthPercent/100 + specializeAllowance
	return s
}

func (s *specializer) addCalls(f *ir.Func) {
	for v := range f.Values() {
		if v.Op != ir.OpCall || !mayRewrite(f) {
			continue
		}
		if callee := v.Callee().Body(); callee != nil && hasShape(v, callee.Sig.Result) && slices.EqualFunc(v.Args[1:], callee.Sig.Params, hasShape) {
			s.calls[callee] = append(s.calls[callee], v)
		}
	}
}

func (s *specializer) memoryOf(f *ir.Func) *aliasoracle.Memory {
	if s.jobs[f] == nil {
		s.jobs[f] = &job{optimizer: s.optimizer, f: f, pass: specialize}
	}
	return s.jobs[f].currentForm().memory()
}

func (s *specializer) frequencyOf(call *ir.Value) float64 {
	f := call.Block.Func
	if s.frequency[f] == nil {
		s.frequency[f] = f.Frequencies()
	}
	return s.frequency[f][call.Block.ID]
}

// wishesOf runs the memory passes over f to see what they would do if conditions were false.
func (s *specializer) wishesOf(f *ir.Func) []wish {
	wishes, ok := s.wishes[f]
	if ok || !mayRewrite(f) || f.ReturnsTwice || f.Sig.Variadic || f.Size() > maxSpecializedSize || !s.oracle.HasContexts(f) {
		return wishes
	}
	s.wishes[f] = nil
	w := &wishing{frequency: f.Frequencies()}
	j := &job{optimizer: s.optimizer, f: f, pass: specialize, wishing: w}
	memory := j.currentForm().memory()
	memory.Hope(&w.hopes)
	for _, p := range questioning()[0] {
		if j.begin(); !slices.Contains(s.options.Off, p.name) {
			p.run(j)
		}
	}
	for v := range f.Values() {
		if v.Op != ir.OpCall || v.Callee().Body() == nil || w.frequency[v.Block.ID] < warmFrequency {
			continue
		}
		for _, inner := range s.wishesOf(v.Callee().Body()) {
			if here, possible := memory.AtCall(v, inner.unless); possible && here != cond.True {
				w.add(wish{here, inner.gain * w.frequency[v.Block.ID], inner.obstacle, inner.at})
			}
		}
	}
	slices.SortStableFunc(w.wishes, func(a, b wish) int { return compareDescending(a.gain, b.gain) })
	s.wishes[f] = w.wishes
	return w.wishes
}

// audience is the calls that rule out the same conditions.
type audience struct {
	granted wishSet
	calls   []*ir.Value
	gain    float64
}

func specializeCalls(j *job) {
	if j.specializer == nil {
		j.specializer = newSpecializer(j.optimizer)
	}
	s, f := j.specializer, j.f
	if len(s.calls[f]) == 0 || j.onlyAsks() || len(s.wishesOf(f)) == 0 {
		return
	}
	audiences := s.audiencesOf(f)
	for i, a := range audiences[:min(len(audiences), maxSpecializations)] {
		name := fmt.Sprintf("%s__%d", f.Name, i+1)
		if f.Size() > s.budget {
			j.miss(a.calls[0], nil, "a copy of the callee would exceed the limit on growth")
		} else if j.allow(f.Pos, func() string { return s.describe(f, name, a) }) {
			s.budget -= f.Size()
			s.copyFor(f, name, a.calls)
		}
	}
	// The function itself is as it was.
	j.changed = false
}

func (s *specializer) audiencesOf(f *ir.Func) []*audience {
	var audiences []*audience
	for _, call := range s.calls[f] {
		frequency, total := s.frequencyOf(call), 0.0
		for _, w := range s.wishes[f] {
			total += w.gain * frequency
		}
		if total < minSpecializedGain {
			continue
		}
		a := &audience{calls: []*ir.Value{call}}
		for i, w := range s.wishes[f] {
			if _, possible := s.memoryOf(call.Block.Func).AtCall(call, w.unless); !possible {
				a.granted, a.gain = a.granted|1<<i, a.gain+w.gain*frequency
			}
		}
		switch i := slices.IndexFunc(audiences, func(other *audience) bool { return other.granted == a.granted }); {
		case a.gain < minSpecializedGain:
		case i >= 0:
			audiences[i].calls, audiences[i].gain = append(audiences[i].calls, call), audiences[i].gain+a.gain
		default:
			audiences = append(audiences, a)
		}
	}
	slices.SortStableFunc(audiences, func(a, b *audience) int { return compareDescending(a.gain, b.gain) })
	return audiences
}

func (s *specializer) describe(f *ir.Func, name string, a *audience) string {
	best := s.wishes[f][bits.TrailingZeros64(uint64(a.granted))]
	callers := "the call at " + a.calls[0].Pos.FileLine()
	if len(a.calls) > 1 {
		callers += fmt.Sprintf(" and %d more", len(a.calls)-1)
	}
	return fmt.Sprintf("copied %s as %s for %s, where %s, which takes %s", f.Name, name, callers, best.obstacle, s.memoryOf(f).Describe(best.unless))
}

func (s *specializer) copyFor(f *ir.Func, name string, calls []*ir.Value) {
	twin := s.twinOf(f, name)
	for _, call := range calls {
		s.memoryOf(call.Block.Func).Dedicate(call, twin)
		call.Args[0] = call.Block.Func.Addr(twin.Obj)
	}
	s.addCalls(twin)
}
