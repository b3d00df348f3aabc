package optimize

// This pass inlines small callees, and larger ones in loops, across units too.
//
// The callee's body must mean the same in the caller: it may have no static
// locals, variable arguments, alloca or setjmp, and everything it names must be
// visible or external. A call whose arguments do not match the parameters stays.
// So does a callee whose locals would put a frame on every path of the caller.

import (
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
	type site struct {
		call      *ir.Value
		frequency float64
	}
	var sites []site
	frequency := estimateFrequencies(j.f)
	for v := range j.f.Values() {
		if v.Op == ir.OpCall && v.Callee().Body() != nil {
			sites = append(sites, site{v, frequency[v.Block.ID]})
		}
	}
	slices.SortStableFunc(sites, func(a, b site) int { return compareDescending(a.frequency, b.frequency) })
	size := j.f.Size()
	for _, s := range sites {
		s.call.ResolveArgs()
		callee := s.call.Callee().Body()
		cost := callee.Size()
		if !j.inliner.pays(callee, cost-len(s.call.Args), s.frequency, size) {
			continue
		}
		refusal := j.inliner.refusal(j.f, s.call, callee)
		if refusal == "" {
			refusal = j.frames.refusal(callee, s.frequency)
		}
		if refusal != "" {
			j.miss(s.call, nil, refusal)
		} else if j.allow(s.call.Pos, func() string { return "inlined " + callee.Name }) {
			size += cost
			j.inliner.budget -= max(0, cost-tinyInlineSize)
			j.frames.inherit(j.f, callee)
			inline(s.call, callee)
		}
	}
	if j.changed {
		j.f.ResolveCopies()
		j.f.Promote()
	}
}

func (in *inliner) pays(callee *ir.Func, cost int, frequency float64, callerSize int) bool {
	switch {
	case callee.Expanded:
		// ccgo would expand it anyway, and less well.
		return true
	case frequency < coldFrequency:
		return false
	case cost <= tinyInlineSize:
		// Elsewhere Go inlines these well enough, and ccgo has less to read.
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
	case callee.Keep != "" && callee.Keep != ir.ExpandedInPlace:
		return "the callee keeps its source"
	case callee.Sig.Variadic || len(callee.Statics) > 0:
		return "the callee has variable arguments or static locals"
	case call.Kind != callee.Sig.Result.Kind || !slices.EqualFunc(call.Args[1:], callee.Sig.Params, hasShape):
		return "the call does not match the definition"
	}
	distant := isDistant(f, callee)
	if distant && (call.Kind == ir.Struct || slices.ContainsFunc(callee.Locals, func(o *ir.Object) bool { return !o.Type.Kind.IsScalar() })) {
		return "the callee's types are not visible here"
	}
	for v := range callee.Values() {
		switch {
		case v.Op == ir.OpVLA || v.Op == ir.OpCall && allocatesOnStack(v):
			return "the callee allocates on its stack"
		case v.Op == ir.OpCall && v.Callee().Body() == callee:
			return "the callee is recursive"
		case distant && (v.Kind == ir.Struct || slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !canUse(f, a) })):
			return "the callee names something that is not visible here"
		}
	}
	if distant && slices.ContainsFunc(callee.Blocks, func(b *ir.Block) bool { return b.Control != nil && !canUse(f, b.Control) }) {
		return "the callee names something that is not visible here"
	}
	return ""
}

func hasShape(v *ir.Value, t *ir.Type) bool {
	return v.Kind == t.Kind && (v.Kind != ir.Struct || v.Type == t)
}

func allocatesOnStack(call *ir.Value) bool {
	return call.Callee() != nil && libc.IsAlloca(call.Callee().Name)
}

// isDistant reports whether f cannot see the declarations that callee sees.
func isDistant(f, callee *ir.Func) bool {
	return f.Unit != callee.Unit || (f.Fixed || f.Expanded) && callee.Horizon > f.Order
}

// horizonFor returns how far into its unit f must move to contain callee.
func horizonFor(f, callee *ir.Func) int {
	if isDistant(f, callee) {
		return 0
	}
	return callee.Horizon
}

func canUse(f *ir.Func, v *ir.Value) bool {
	return v.Kind != ir.Struct && (v.Op != ir.OpAddr || v.Obj.Kind == ir.Local || v.Obj.Kind == ir.String || canDeclare(f, v.Obj))
}

// canDeclare reports whether f can refer to the global o without moving.
func canDeclare(f *ir.Func, o *ir.Object) bool {
	declared, taken := f.Unit.Scope[o.Name]
	return declared == o && f.Unit.Order[o.Name] <= f.Horizon || o.External() && o.AliasOf == nil && (!taken || declared == o)
}

// canName reports whether f can refer to the defined function o.
func canName(f *ir.Func, o *ir.Object) bool { return !isDistant(f, o.Func) || canDeclare(f, o) }

// signatureIn returns the signature of a call in from, for use in f.
func signatureIn(f, from *ir.Func, sig *ir.Signature) *ir.Signature {
	if sig == nil || !isDistant(f, from) {
		return sig
	}
	redeclared := *sig
	redeclared.FileScope = nil
	return &redeclared
}

// expansion copies one callee into a caller.
type expansion struct {
	f, callee *ir.Func
	values    []*ir.Value // by the callee's IDs
	blocks    []*ir.Block
	locals    map[*ir.Object]*ir.Object
	frames    map[int32]int32
}

func newExpansion(f, callee *ir.Func) *expansion {
	return &expansion{
		f: f, callee: callee, values: make([]*ir.Value, callee.NumValues()), blocks: make([]*ir.Block, callee.NumBlocks()),
		locals: map[*ir.Object]*ir.Object{}, frames: map[int32]int32{},
	}
}

func (e *expansion) value(v *ir.Value) *ir.Value {
	switch {
	case v == nil:
		return nil
	case v.Op == ir.OpConst:
		return e.f.Const(v.Kind, v.Int)
	case v.Op == ir.OpAddr && v.Obj.Kind == ir.Local:
		return e.f.Addr(e.locals[v.Obj])
	case v.Op == ir.OpAddr:
		return e.f.Addr(v.Obj)
	}
	return e.values[v.ID]
}

func (e *expansion) clone(v *ir.Value, b *ir.Block) *ir.Value {
	twin := e.f.Clone(v)
	if e.frames[v.Frame] == 0 {
		e.frames[v.Frame] = e.f.NewFrame()
	}
	twin.Block, twin.Frame, twin.Sig = b, e.frames[v.Frame], signatureIn(e.f, e.callee, v.Sig)
	if isDistant(e.f, e.callee) && twin.Type != nil && twin.Type.Kind == ir.Struct && twin.Type.Unit == e.f.Unit {
		twin.Type = nil
	}
	e.values[v.ID] = twin
	return twin
}

func (e *expansion) copyBody() {
	for _, o := range e.callee.Locals {
		e.locals[o] = e.f.NewLocal(o.Name, o.Type, o.Pos)
	}
	for _, b := range e.callee.Blocks {
		twin := e.f.NewBlock()
		e.blocks[b.ID] = twin
		for _, phi := range b.Phis {
			twin.Phis = append(twin.Phis, e.clone(phi, twin))
		}
		for _, v := range b.Values {
			twin.Values = append(twin.Values, e.clone(v, twin))
		}
	}
	for _, b := range e.callee.Blocks {
		twin := e.blocks[b.ID]
		twin.Exit, twin.Control, twin.Pos = b.Exit, e.value(b.Control), b.Pos
		for _, v := range slices.Concat(twin.Phis, twin.Values) {
			for i, a := range v.Args {
				v.Args[i] = e.value(a)
			}
		}
		for _, p := range b.Preds {
			twin.Preds = append(twin.Preds, e.blocks[p.ID])
		}
		for _, s := range b.Succs {
			twin.Succs = append(twin.Succs, e.blocks[s.ID])
		}
		for _, c := range b.Cases {
			twin.Cases = append(twin.Cases, ir.Case{Value: c.Value, Target: e.blocks[c.Target.ID]})
		}
	}
}

// inline replaces the call by a copy of callee. The result passes through a
// local, which Func.Promote removes.
func inline(call *ir.Value, callee *ir.Func) {
	head := call.Block
	f := head.Func
	e := newExpansion(f, callee)
	for i, param := range callee.Params {
		e.values[param.ID] = call.Args[i+1]
	}
	e.copyBody()
	f.Horizon = max(f.Horizon, horizonFor(f, callee))

	tail := head.SplitAt(slices.Index(head.Values, call))
	head.JumpTo(e.blocks[callee.Entry().ID])
	var result *ir.Value
	if call.Kind == ir.Void {
		call.Remove()
	} else {
		result = f.Addr(f.NewLocal(call.Name, callee.Sig.Result, call.Pos))
		load := f.NewValue(ir.OpLoad, call.Kind, call.Pos, result)
		load.Type = callee.Sig.Result
		tail.Insert(0, load)
		call.Replace(load)
	}
	for _, b := range callee.Blocks {
		if twin := e.blocks[b.ID]; b.Exit == ir.Return {
			if result != nil {
				twin.Append(f.NewValue(ir.OpStore, ir.Void, b.Pos, result, twin.Control)).Type = callee.Sig.Result
			}
			twin.JumpTo(tail)
		}
	}
}
