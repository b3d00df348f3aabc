package calls

import (
	"cmp"
	"slices"
	"sync"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass inlines small callees, and larger ones in loops, across units too. A callee
// is as small as the call's constants make it. callees.go says which ones it declines. It also
// declines one whose locals would put a frame on every path of the caller.
//
// A callee may be as large as one in a loop if it is declared inline, calls nothing, gets the address of a local, or is static
// and has no other call. One with the attribute always_inline is inlined whatever it costs, as long as Go can still compile the caller.

// Sizes are in the units of ir.Func.Size.
const (
	tinyInlineSize = 12
	warmInlineSize = 30
	hotInlineSize  = 100
	// soleInlineSize applies to a callee's only call, if that is in a loop.
	soleInlineSize = 400
	// These apply in an interpreter, to a call that runs in minShareOfCase of the runs of its case.
	caseInlineSize, caseLeafInlineSize = 16, 40
	minShareOfCase                     = 0.1
	// maxCallerSize keeps callers small enough for Go's register allocator.
	maxCallerSize = 2500
	// maxForcedCallerSize stops always_inline, which can double a function at each level of calls.
	maxForcedCallerSize = 50_000
	// goInlinesBelow is about the size at which Go stops inlining into a caller.
	goInlinesBelow = 600
)

// Inliner is the pass inline. Callees must come first.
type Inliner struct {
	budget *job.Budget
	// calls counts the direct calls of each function when the pass begins.
	calls   map[*ir.Func]int
	isEarly bool
	// wrappers serves the early round.
	wrappers wrappers
}

// NewInliners returns the rounds before and after the analysis. The early one leaves to the late one the callees
// that the analysis must see whole: those with restrict pointers, and the wrappers whose blocks it clones. The late
// one also takes what has become direct or small since.
func NewInliners() (early, late *Inliner) {
	budget := &job.Budget{Percent: 10, Allowance: 12_000}
	return &Inliner{budget: budget, isEarly: true, wrappers: wrappers{}}, &Inliner{budget: budget}
}

// hasRoom reports whether the program may grow by that size. The early round leaves a quarter of the budget,
// and so do the calls outside loops.
func (p *Inliner) hasRoom(j *job.Job, s site, size int) bool {
	if p.isEarly {
		size += p.budget.Whole(j) / 4
	}
	if s.frequency < job.Hot {
		size += p.budget.Whole(j) / 4
	}
	return p.budget.Allows(j, size)
}

// waits reports whether the callee is left to a later round.
func (p *Inliner) waits(j *job.Job, callee *ir.Func) bool {
	return p.isEarly && (len(callee.Restricts) > 0 || p.wrappers.returnsNewBlock(j.World.Models, callee))
}

// inlining is the pass at work on one function.
type inlining struct {
	*Inliner
	job   *job.Job
	known summaries
	// size is that of the function with what has been inlined.
	size int
}

// site is a call that could be inlined.
type site struct {
	call      *ir.Value
	frequency float64
	cyclic    bool
	// shareOfCase is how often it runs for each run of the case of an interpreter that it stands in, if it does.
	shareOfCase float64
}

// Run is the pass on one function.
func (p *Inliner) Run(j *job.Job) {
	if p.calls == nil {
		p.calls = countCalls(j.Program)
	}
	in := &inlining{Inliner: p, job: j, known: summaries{}}
	in.inlineAmong(j.Func.Calls())
	if j.Changed() {
		in.inlineAmong(slices.DeleteFunc(j.Func.Calls(), func(call *ir.Value) bool { return !in.hasGained(call) }))
	}
}

func countCalls(program *ir.Program) map[*ir.Func]int {
	counts := map[*ir.Func]int{}
	for _, f := range program.Funcs {
		for _, call := range f.Calls() {
			counts[call.Body()]++
		}
	}
	return counts
}

// hasGained reports whether inlining the body around a call has brought it a function to call, or constants.
func (in *inlining) hasGained(call *ir.Value) bool {
	callee := call.Body()
	if callee == nil || call.Activation == 0 {
		return false
	}
	wasIndirect := call.Original().Op == ir.OpCall && call.Original().Callee() == nil
	return wasIndirect || 2*in.known.sizeAt(call, callee) <= in.known.of(callee).size
}

// inlineAmong inlines the calls where that pays, busiest first.
func (in *inlining) inlineAmong(calls []*ir.Value) {
	var sites []site
	facts := in.job.Facts()
	cases := sync.OnceValue(func() []*ir.Block { return casesOfDispatches(in.job) })
	for _, call := range calls {
		if call.Body() != nil && !in.waits(in.job, call.Body()) {
			s := site{call: call, frequency: facts.Frequency(call.Block), cyclic: facts.IsCyclic(call.Block)}
			if s.cyclic && cases()[call.Block.ID] != nil {
				s.shareOfCase = s.frequency / facts.Frequency(cases()[call.Block.ID])
			}
			sites = append(sites, s)
		}
	}
	slices.SortStableFunc(sites, func(a, b site) int { return cmp.Compare(b.frequency, a.frequency) })
	in.size = in.job.Func.Size()
	chosen := map[*ir.Value]bool{}
	for _, s := range sites {
		if in.choose(s) {
			chosen[s.call] = true
		}
	}
	if len(chosen) == 0 {
		return
	}
	// From the end, so that splitting a block at each call moves each operation only once.
	for _, call := range slices.Backward(calls) {
		if chosen[call] {
			edit.Inline(call, call.Body())
		}
	}
	in.job.Promote()
}

// choose reports whether the call is to be inlined, and then accounts for that.
func (in *inlining) choose(s site) bool {
	j, callee := in.job, s.call.Body()
	size := in.known.sizeAt(s.call, callee)
	if callee.Inlining != ir.InlineAlways && !in.pays(s, size-len(s.call.Args)) {
		return false
	}
	if refusal := in.refusal(s, size); refusal != "" {
		// The late round meets the call again, and reports it then.
		if !in.isEarly {
			j.MissCallee(s.call, refusal)
		}
		return false
	}
	if !j.Allow(s.call.Pos, "inlined "+callee.Name) {
		return false
	}
	in.size += size
	if callee.Inlining != ir.InlineAlways {
		in.budget.Spend(max(0, size-tinyInlineSize))
	}
	f := j.Func
	f.HadFrame = f.HadFrame || callee.HadFrame
	f.LoopHadFrame = f.LoopHadFrame || callee.LoopHadFrame || callee.HadFrame && s.cyclic
	if !j.IsTrial() {
		callee.CopiedInto = append(callee.CopiedInto, f.Name)
	}
	return true
}

// refusal says why a call that would pay must stay, or returns "".
func (in *inlining) refusal(s site, size int) string {
	callee := s.call.Body()
	switch refusal := in.known.refusal(s.call, callee); {
	case refusal != "":
		return refusal
	case callee.Inlining == ir.InlineAlways && in.size+size > maxForcedCallerSize:
		return "the caller would grow too large for Go"
	case callee.Inlining != ir.InlineAlways && s.frequency < job.Hot && in.known.of(callee).capturesLocals:
		return "the callee's locals would give the caller a frame"
	}
	return ""
}

// pays reports whether it is worth the cost, which is the size that it would add.
func (in *inlining) pays(s site, cost int) bool {
	callee := s.call.Body()
	known := in.known.of(callee)
	switch {
	case s.shareOfCase >= minShareOfCase && (cost <= caseInlineSize || known.isLeaf && cost <= caseLeafInlineSize):
		// No guess tells which of an interpreter's cases are hot.
		return true
	case s.frequency < job.Cold:
		return false
	case callee.Expanded && cost <= hotInlineSize:
		// A header's author meant it to be.
		return true
	case cost <= tinyInlineSize:
		// Elsewhere Go inlines these well enough.
		return s.frequency >= job.Warm || in.size > goInlinesBelow
	case in.size+cost > maxCallerSize || !in.hasRoom(in.job, s, cost):
		return false
	case cost > warmInlineSize && known.loopsAndCalls:
		// Its loops hide the cost of the call, and Go would spill the caller's values in them.
		return false
	case s.frequency >= job.Hot:
		return cost <= hotInlineSize || in.calls[callee] == 1 && cost <= soleInlineSize
	case s.frequency < job.Warm:
		return false
	case callee.Inlining == ir.InlineHinted || known.isLeaf || passesLocal(s.call) || in.calls[callee] == 1 && !callee.Obj.External():
		return cost <= hotInlineSize
	}
	return cost <= warmInlineSize
}

// passesLocal reports whether a call gets the address of a local, which inlining may free from memory.
func passesLocal(call *ir.Value) bool {
	return slices.ContainsFunc(call.Args[1:], (*ir.Value).LeadsIntoLocal)
}

// minDispatch is the successors from which a switch in a loop counts as an interpreter's.
const minDispatch = 16

// casesOfDispatches returns, by block ID, the start of the interpreter's case that dominates a block.
func casesOfDispatches(j *job.Job) []*ir.Block {
	dom := j.Facts().Dominators()
	cases := make([]*ir.Block, j.Func.NumBlocks())
	for _, b := range dom.Order[1:] {
		idom := dom.Idom(b)
		cases[b.ID] = cases[idom.ID]
		if len(idom.Succs) >= minDispatch && j.Facts().IsCyclic(idom) {
			cases[b.ID] = b
		}
	}
	return cases
}
