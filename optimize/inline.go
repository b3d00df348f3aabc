package optimize

// This pass inlines small callees, and larger ones in loops, across units too. A callee
// is as small as the call's constants make it.
//
// The callee's body must mean the same in the caller: it may have no variable
// arguments, variable arrays, alloca or setjmp. A call whose arguments do not match the
// parameters stays. So does a callee whose locals would put a frame on every path of the
// caller, or take much room in each activation of a caller that may be recursive.

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// Sizes are in the units of ir.Func.Size.
const (
	tinyInlineSize = 12
	warmInlineSize = 30
	hotInlineSize  = 100
	// soleInlineSize applies to a callee's only call, if that is in a loop.
	soleInlineSize = 400
	// maxCallerSize keeps callers small enough for Go's register allocator.
	maxCallerSize = 2500
	// goInlinesBelow is about the size at which Go stops inlining into a caller.
	goInlinesBelow = 600
	// maxInlinedLocals bounds the bytes of a callee's locals.
	maxInlinedLocals = 256
	// growthPercent and growthAllowance bound the growth of the whole program.
	growthPercent   = 12
	growthAllowance = 5000
)

type inliner struct {
	cycle map[*ir.Func]int
	// calls counts the direct calls of each function in the source.
	calls  map[*ir.Func]int
	budget int
}

func newInliner(program *ir.Program, cycles [][]*ir.Func) *inliner {
	in := &inliner{cycle: map[*ir.Func]int{}, calls: map[*ir.Func]int{}}
	for i, cycle := range cycles {
		for _, f := range cycle {
			in.cycle[f] = i
		}
	}
	for _, f := range program.Funcs {
		in.budget += f.Size()
		for _, callee := range directCallees(f) {
			in.calls[callee]++
		}
	}
	in.budget = in.budget*growthPercent/100 + growthAllowance
	return in
}

func inlineCalls(j *job) {
	if !inlineAmong(j, func(*ir.Value) bool { return true }) {
		return
	}
	// Constants and functions have now reached the calls within the inlined bodies.
	inlineAmong(j, func(call *ir.Value) bool {
		callee := call.Callee().Body()
		wasIndirect := call.Original().Op == ir.OpCall && call.Original().Callee() == nil
		return call.Frame != 0 && (wasIndirect || 2*sizeAt(call, callee) <= callee.Size())
	})
}

// inlineAmong inlines the wanted calls where that pays, and reports whether there were any.
func inlineAmong(j *job, wanted func(call *ir.Value) bool) (inlined bool) {
	type site struct {
		call      *ir.Value
		frequency float64
		cyclic    bool
	}
	var sites []site
	frequency, cyclic := j.f.Frequencies(), j.f.Cyclic()
	for v := range j.f.Values() {
		if v.Op == ir.OpCall && v.Callee().Body() != nil && wanted(v) {
			sites = append(sites, site{v, frequency[v.Block.ID], cyclic[v.Block.ID]})
		}
	}
	slices.SortStableFunc(sites, func(a, b site) int { return compareDescending(a.frequency, b.frequency) })
	size := j.f.Size()
	for _, s := range sites {
		s.call.ResolveArgs()
		callee := s.call.Callee().Body()
		cost := sizeAt(s.call, callee)
		if !j.inliner.pays(callee, cost-len(s.call.Args), s.frequency, size) {
			continue
		}
		refusal := j.inliner.refusal(j.f, s.call, callee)
		if refusal == "" && s.frequency < hotFrequency && capturesLocals(callee) {
			refusal = "the callee's locals would give the caller a frame"
		}
		if refusal != "" {
			j.miss(s.call, nil, refusal)
		} else if j.allow(s.call.Pos, func() string { return "inlined " + callee.Name }) {
			size += cost
			j.inliner.budget -= max(0, cost-tinyInlineSize)
			j.f.HadFrame, callee.CopiedInto = j.f.HadFrame || callee.HadFrame, append(callee.CopiedInto, j.f.Name)
			j.f.LoopHadFrame = j.f.LoopHadFrame || callee.LoopHadFrame || callee.HadFrame && s.cyclic
			inline(s.call, callee)
			inlined = true
		}
	}
	if inlined {
		j.f.ResolveCopies()
		j.f.Promote()
	}
	return inlined
}

// sizeAt returns the size of what is left of callee once the call's constants are folded into it.
func sizeAt(call *ir.Value, callee *ir.Func) int {
	known := map[*ir.Value]*ir.Value{}
	for i, a := range call.Args[1:] {
		if a.Op == ir.OpConst && a.Kind.IsInt() && i < len(callee.Params) && callee.Params[i].Kind == a.Kind {
			known[callee.Params[i]] = a
		}
	}
	size := callee.Size()
	if len(known) == 0 || size > soleInlineSize {
		return size
	}
	size = 0
	// A block comes after its dominators in this order, and so after the values that it uses.
	reached := map[*ir.Block]bool{callee.Entry(): true}
	for work := []*ir.Block{callee.Entry()}; len(work) > 0; work = work[1:] {
		b := work[0]
		size += b.Size()
		for _, v := range b.Values {
			if folded := foldKnown(call.Block.Func, v, known); folded != nil {
				known[v] = folded
				size--
			}
		}
		next := b.Succs
		if b.Exit != ir.Return && known[b.Control] != nil {
			next = []*ir.Block{b.Taken(known[b.Control])}
			size--
		}
		for _, s := range next {
			if !reached[s] {
				reached[s], work = true, append(work, s)
			}
		}
	}
	return size
}

// foldKnown returns the constant of f that v is when some of its operands are known, or nil.
func foldKnown(f *ir.Func, v *ir.Value, known map[*ir.Value]*ir.Value) *ir.Value {
	if !v.Op.IsPure() || !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return known[a] != nil }) {
		return nil
	}
	if folded := foldWith(f, v, func(a *ir.Value) *ir.Value { return cmp.Or(known[a], a) }); folded != nil && folded.Op == ir.OpConst {
		return folded
	}
	return nil
}

func (in *inliner) pays(callee *ir.Func, cost int, frequency float64, callerSize int) bool {
	switch {
	case callee.Expanded && cost <= hotInlineSize && frequency >= coldFrequency:
		// A header's author meant it to be.
		return true
	case frequency < coldFrequency:
		return false
	case cost <= tinyInlineSize:
		// Elsewhere Go inlines these well enough.
		return frequency >= warmFrequency || callerSize > goInlinesBelow
	case callerSize+cost > maxCallerSize || in.budget < cost:
		return false
	case cost > warmInlineSize && loopsAndCalls(callee):
		// Its loops hide the cost of the call, and Go would spill the caller's values in them.
		return false
	case frequency >= hotFrequency:
		return cost <= hotInlineSize || in.calls[callee] == 1 && cost <= soleInlineSize
	}
	return cost <= warmInlineSize && frequency >= warmFrequency
}

func loopsAndCalls(f *ir.Func) bool {
	returning := f.Returning()
	for v := range f.Values() {
		if v.Op == ir.OpCall && returning[v.Block.ID] {
			return slices.Contains(f.Cyclic(), true)
		}
	}
	return false
}

// refusal says why callee cannot take the place of the call in f, or returns "".
func (in *inliner) refusal(f *ir.Func, call *ir.Value, callee *ir.Func) string {
	switch {
	case callee.Obj != nil && callee.Obj.Allocates:
		return "the attribute malloc holds only for a call"
	case callee == f || callee.NoInline:
		return "the callee is recursive or marked noinline"
	case callee.Keep != "":
		return "the callee keeps its source"
	case callee.Unoptimized != "":
		return "the callee is not optimized"
	case callee.Sig.Variadic || callee.ReturnsTwice:
		return "the callee has variable arguments or calls setjmp"
	case localBytes(callee) > maxInlinedLocals:
		return "the callee's locals are large"
	case !hasShape(call, callee.Sig.Result) || !slices.EqualFunc(call.Args[1:], callee.Sig.Params, hasShape):
		return "the call does not match the definition"
	}
	for v := range callee.Values() {
		switch {
		case v.Op == ir.OpVLA || v.Op == ir.OpCall && allocatesOnStack(v):
			return "the callee allocates on its stack"
		case v.Op == ir.OpCall && v.Callee().Body() == callee:
			return "the callee is recursive"
		}
	}
	return ""
}

func localBytes(f *ir.Func) (size int64) {
	for _, o := range f.Locals {
		size += o.Type.Size
	}
	return size
}

func hasShape(v *ir.Value, t *ir.Type) bool {
	return v.Kind == t.Kind && (v.Kind != ir.Struct || v.Type != nil && v.Type.Size == t.Size)
}

func allocatesOnStack(call *ir.Value) bool {
	return call.Callee() != nil && libc.IsAlloca(call.Callee().Name)
}
