package optimize

// ccgo gives a function a frame, with tls.Alloc and a deferred tls.Free, if it
// has an address-taken local or passes variable arguments. This pass moves
// variadic calls that not every path makes into small helpers, so that only
// those paths pay.
//
// Frames have two uses that must survive this and the other passes. libc
// delivers signals when one is freed, so in a program with handlers a function
// that has lost its frame polls now and then, or keeps a frame if there may be
// threads. And Go code may bound recursion by counting frames, so in an open
// world every cycle of calls that had one still has.

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

type frames struct {
	*optimizer
	cycles [][]*ir.Func
	// had counts the reasons that each function had for a frame.
	had      map[*ir.Func]int
	handlers bool
	helpers  map[string]*ir.Func
}

func newFrames(o *optimizer, cycles [][]*ir.Func) *frames {
	fr := &frames{optimizer: o, cycles: cycles, had: map[*ir.Func]int{}, helpers: map[string]*ir.Func{}}
	fr.handlers = o.oracle.Interruptible()
	for _, f := range o.program.Funcs {
		fr.had[f] = frameReasons(f)
	}
	return fr
}

func passesVarargs(v *ir.Value) bool {
	return v.Op == ir.OpCall && v.Sig.Variadic && len(v.Args)-1 > len(v.Sig.Params)
}

// frameReasons counts f's captured locals, and its variadic calls as one. ccgo
// can keep some captured locals off the frame, so the count errs upwards.
func frameReasons(f *ir.Func) int {
	n := 0
	for _, isLocal := range f.CapturedLocals() {
		if isLocal {
			n++
		}
	}
	for v := range f.Values() {
		if passesVarargs(v) {
			return n + 1
		}
	}
	return n
}

// framedLocals reports whether f has a local that ccgo is sure to put on a frame:
// one whose address is stored, or passed out of the unit.
func framedLocals(f *ir.Func) bool {
	for v := range f.Values() {
		var leaving []*ir.Value
		switch {
		case v.Op == ir.OpStore:
			leaving = v.Args[1:]
		case v.Op == ir.OpCall && (v.Callee().Body() == nil || v.Callee().Body().Unit != f.Unit):
			leaving = v.Args[1:]
		}
		if slices.ContainsFunc(leaving, func(a *ir.Value) bool { return ir.RootObject(a) != nil && ir.RootObject(a).Kind == ir.Local }) {
			return true
		}
	}
	return false
}

// refusal says why inlining callee would upset frames, or returns "".
func (fr *frames) refusal(callee *ir.Func, frequency float64) string {
	captures := false
	for _, isLocal := range callee.CapturedLocals() {
		captures = captures || isLocal
	}
	switch {
	case callee.Expanded:
	case fr.had[callee] > 0 && fr.handlers:
		return "the callee's frame delivers signals"
	case captures && frequency < hotFrequency:
		return "the callee's locals would give the caller a frame"
	}
	return ""
}

func (fr *frames) inherit(f, callee *ir.Func) { fr.had[f] += fr.had[callee] }

func outlineVariadicCalls(j *job) {
	f := j.f
	if f.Keep != "" || f == j.program.Main || framedLocals(f) || j.frames.handlers && j.oracle.Threaded() {
		return
	}
	var calls []*ir.Value
	for v := range f.Values() {
		if !passesVarargs(v) {
			continue
		}
		if v.Callee() == nil || !v.Sig.Direct || v.Kind == ir.Struct || slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return a.Kind == ir.Struct }) {
			return
		}
		calls = append(calls, v)
	}
	dom := f.Dominators()
	spine := dom.Spine()
	always := spine == nil || slices.ContainsFunc(calls, func(v *ir.Value) bool { return dom.Dominates(v.Block, spine) })
	if len(calls) == 0 || always || j.oracle.World().Open && j.frames.guardsCycle(f) ||
		!j.allow(f.Pos, func() string {
			return fmt.Sprintf("moved the frame of %s to its %d variadic calls", f.Name, len(calls))
		}) {
		return
	}
	for _, call := range calls {
		helper := j.frames.helperFor(f.Unit, call)
		call.Args[0], call.Sig = f.Addr(helper.Obj), helper.Sig
	}
}

// newHelper adds an empty static function to the unit.
func (fr *frames) newHelper(unit *ir.Unit, stem string, sig *ir.Signature, at ir.Pos) *ir.Func {
	o := &ir.Object{Kind: ir.Function, Name: fmt.Sprintf("__levcc_%s_%d", stem, len(unit.Helpers)), Unit: unit, Pos: at, Defined: true}
	sig.Direct, sig.FileScope = true, unit
	o.Func = &ir.Func{Name: o.Name, Obj: o, Unit: unit, Pos: at, Target: fr.program.Target, Sig: sig, Horizon: ir.EndOfUnit, Synthetic: true}
	o.Func.NewBlock().Exit = ir.Return
	unit.Scope[o.Name], unit.Helpers = o, append(unit.Helpers, o.Func)
	return o.Func
}

// helperFor returns a function with fixed parameters that makes the call.
func (fr *frames) helperFor(unit *ir.Unit, call *ir.Value) *ir.Func {
	key := unit.Name + " " + call.Callee().Name
	sig := &ir.Signature{Result: call.Block.Func.ScalarType(call.Kind)}
	for _, a := range call.Args[1:] {
		key, sig.Params = key+" "+a.Kind.String(), append(sig.Params, call.Block.Func.ScalarType(a.Kind))
	}
	if fr.helpers[key] != nil {
		return fr.helpers[key]
	}
	h := fr.newHelper(unit, call.Callee().Name, sig, call.Pos)
	inner := h.Entry().Append(h.NewValue(ir.OpCall, call.Kind, call.Pos, h.Addr(call.Callee())))
	inner.Sig = call.Sig
	for i, t := range sig.Params {
		param := h.NewValue(ir.OpParam, t.Kind, call.Pos)
		param.Int, param.Type = int64(i), t
		h.Params, inner.Args = append(h.Params, param), append(inner.Args, param)
	}
	if call.Kind != ir.Void {
		h.Entry().Control = inner
	}
	fr.helpers[key] = h
	return h
}

// guardsCycle reports whether f can call itself through functions that may all
// lack a frame.
func (fr *frames) guardsCycle(f *ir.Func) bool {
	seen := map[*ir.Func]bool{}
	work := directCallees(f)
	for ; len(work) > 0; work = work[1:] {
		g := work[0]
		if g == f {
			return true
		}
		if !seen[g] && fr.inliner.cycle[g] == fr.inliner.cycle[f] && !g.Synthetic && !g.NeedsFrame && !framedLocals(g) {
			seen[g] = true
			work = append(work, directCallees(g)...)
		}
	}
	return false
}

// finish makes up for the frames that functions have lost.
func (fr *frames) finish() {
	for _, f := range slices.Concat(fr.cycles...) {
		if f.Keep != "" || frameReasons(f) >= fr.had[f] || framedLocals(f) {
			continue
		}
		switch {
		case fr.handlers && fr.oracle.Threaded(), fr.oracle.World().Open && fr.guardsCycle(f):
			f.NeedsFrame = true
		case fr.handlers:
			fr.addPoll(f)
		}
	}
}

// addPoll makes every 256th call of a function like f allocate and free a frame.
func (fr *frames) addPoll(f *ir.Func) {
	key := f.Unit.Name + " poll"
	poll := fr.helpers[key]
	if poll == nil {
		poll = fr.newHelper(f.Unit, "poll", &ir.Signature{Result: f.ScalarType(ir.Void)}, f.Pos)
		poll.NeedsFrame, fr.helpers[key] = true, poll
		f.Unit.Counter = &ir.Object{Kind: ir.Global, Name: "__levcc_calls", Type: f.ScalarType(ir.U8), Unit: f.Unit, Defined: true}
		f.Unit.Scope[f.Unit.Counter.Name], f.Unit.Types[f.Unit.Counter.Name] = f.Unit.Counter, f.Unit.Counter.Type
	}
	entry := f.Entry()
	rest, due := entry.SplitAt(0), f.NewBlock()
	add := func(op ir.Op, kind ir.Kind, args ...*ir.Value) *ir.Value {
		return entry.Append(f.NewValue(op, kind, f.Pos, args...))
	}
	counter := f.Addr(f.Unit.Counter)
	count := add(ir.OpConvert, ir.U8, add(ir.OpAdd, ir.U32, add(ir.OpConvert, ir.U32, add(ir.OpLoad, ir.U8, counter)), f.Const(ir.U32, 1)))
	add(ir.OpStore, ir.Void, counter, count)
	entry.Branch(add(ir.OpEq, ir.I32, count, f.Const(ir.U8, 0)), due, rest)
	due.Append(f.NewValue(ir.OpCall, ir.Void, f.Pos, f.Addr(poll.Obj))).Sig = poll.Sig
	due.JumpTo(rest)
	f.RemoveUnreachable()
}
