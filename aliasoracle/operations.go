package aliasoracle

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/internal/pta"
)

// This file says whether one operation may write or read an access, and whether any does.

// mayRead reports whether op reads memory. So does code that runs because op never
// returns: exit handlers, and the continuation of setjmp.
func mayRead(op *ir.Value) bool {
	return op.Volatile || op.Op == ir.OpLoad || op.HasEffect() && op.Op != ir.OpStore && op.Op != ir.OpMemZero
}

// letsOthersRun reports whether op is a call, or may synchronize.
func letsOthersRun(op *ir.Value) bool { return op.Op == ir.OpCall || op.Volatile }

// writes reports whether op may change a. Must means that it overwrites all of a.
func (v *View) writes(op *ir.Value, a Access) Answer {
	if v.covers(op, a) {
		return Must
	}
	if v.isReadOnly(a) || v.readsConstants(a) || v.Reading(op).Restraint != modref.Unrestrained {
		return No
	}
	if _, written := v.accessesOfCall(op); op.Op == ir.OpCall && written.At != nil && v.alias(written, a) == No {
		return No
	}
	answer := No
	if op.Op != ir.OpLoad && op.Op != ir.OpCall {
		answer = v.alias(v.Of(op), a)
	}
	if answer == No && letsOthersRun(op) && v.callTouches(op, a, true) {
		return May
	}
	return answer
}

// isReadOnly reports whether a lies in a const variable.
func (v *View) isReadOnly(a Access) bool {
	o := ir.RootObject(a.Addr)
	return v.result != nil && o != nil && o.ReadOnly && !o.Replaceable
}

// readsConstants reports whether a is a read that can only be of const variables and string literals, escaped or not.
func (v *View) readsConstants(a Access) bool {
	return v.result != nil && !a.Write && v.oracle.targetsOf(a).all(func(x location) bool {
		for l := range x.targets.All() {
			if o := v.result.Objects[v.result.ObjectOf(l)]; o.Kind != pta.Text && (o.Kind != pta.Global || !o.Source.ReadOnly || o.Source.Replaceable) {
				return false
			}
		}
		return !x.targets.Unknown()
	})
}

func (v *View) reads(op *ir.Value, a Access) Answer {
	if op.Op == ir.OpLoad || op.Op == ir.OpMemCopy || op.Op == ir.OpAtomicAdd || op.Op == ir.OpVaArg {
		if answer := v.alias(v.SourceOf(op), a); answer != No {
			return answer
		}
	}
	if letsOthersRun(op) && !v.sparesByItself(op, a) && v.callTouches(op, a, false) {
		return May
	}
	return No
}

// sparesByItself reports whether op is a call that cannot read a, by the addresses that it reads.
func (v *View) sparesByItself(op *ir.Value, a Access) bool {
	if op.Op != ir.OpCall {
		return false
	}
	m := v.models().Library(op)
	d, defines := v.models().Definition(op)
	switch {
	case defines && d.From != nil:
		return v.alias(v.SourceOf(op), a) == No
	case defines:
		return d.Byte != nil
	}
	return m != nil && m.ReadsNothing() || v.readsElsewhere(op, a)
}

// callTouches reports whether a call, or the synchronization in a volatile
// access, may write a, or may read it.
func (v *View) callTouches(op *ir.Value, a Access, write bool) bool {
	if v.f.ReturnsTwice && v.jumpTouches(op, write) {
		return true
	}
	root := ir.RootObject(a.Addr)
	if v.isPrivate(a) || write && root != nil && root.Kind == ir.String || v.isInert(op) || v.sparesLocal(op, a) {
		return false
	}
	callees := v.oracle.calleesOf(op)
	if len(callees.Procs) == 0 {
		return true
	}
	// The type rule says nothing of two writes.
	tag := a.At.Tag
	if a.Write && write {
		tag = nil
	}
	t := v.oracle.targetsOf(a)
	if len(t.each) == 0 {
		return callees.MayTouchAny(tag, write)
	}
	together := sameActivation(op, a.At) && !v.mixesContexts
	if op.Op == ir.OpCall && v.meet(v.oracle.targetsAt(op, write), t, together) {
		v.leavePairsOpen(t, v.oracle.targetsAt(op, write), together)
		return true
	}
	if tag != nil && t.all(func(x location) bool { return !callees.MayTouchAs(tag, x.targets, x.size, write) }) {
		return false
	}
	touched := v.remembered(pairKey{a: t, call: callees.Call, write: write, together: together}, len(callees.Procs), func() bool {
		if together {
			return slices.ContainsFunc(t.each, func(x procAccess) bool { return v.calleesReach(callees.Call, x, write) })
		}
		return slices.ContainsFunc(t.merged, func(x location) bool { return callees.MayTouch(x.targets, x.size, write) })
	})
	if touched {
		v.leaveCallsOpen(t, callees, write, together)
	}
	return touched
}

// calleesReach reports whether what op calls may touch x, an access of the same activation.
func (v *View) calleesReach(op *ir.Value, x procAccess, write bool) bool {
	r := v.result
	for _, c := range x.proc.CallsAt(op) {
		direct, outside := r.CalleesTouch(c, r.Sets[x.Addr], x.Size, write)
		if outside || direct && (!v.asksContexts() || !r.Contexts.Spares(c, x.Access, write)) {
			return true
		}
	}
	return false
}

// NeverRead reports whether no code at all reads what a store writes.
func (v *View) NeverRead(a Access) bool {
	if v.result == nil {
		return false
	}
	if v.liesOutside(a, &v.result.Effects().Read) {
		return true
	}
	v.leaveProgramOpen(a)
	return false
}

// HasKnownTargets reports whether the analysis can name all that a may touch.
func (v *View) HasKnownTargets(a Access) bool {
	return v.oracle.targetsOf(a).all(func(x location) bool { return !x.targets.Unknown() })
}

// liesOutside reports whether a misses the footprint. It goes by the sizes that the analysis
// saw, since a may be any part of the operation that it was split from.
func (v *View) liesOutside(a Access, footprint *pta.Footprint) bool {
	return v.oracle.targetsOf(a).all(func(x location) bool { return !v.result.Effects().Touches(footprint, x.targets, x.size) })
}

// DiesAtReturn reports whether nothing can read a once the function has returned.
func (v *View) DiesAtReturn(a Access) bool {
	if o := ir.RootObject(a.Addr); o != nil && o.Kind == ir.Local {
		return true
	}
	if root := ir.Root(a.Addr); root.Op == ir.OpVLA || v.models().Library(root) != nil && libc.IsAlloca(root.Callee().Name) {
		return true
	}
	return v.oracle.targetsOf(a).all(v.diesAtReturn)
}

func (v *View) diesAtReturn(x location) bool {
	r, f := v.result, v.f.Source()
	graph, procs := r.Graph(), r.ProcsOf(f)
	if f == v.oracle.program.Main && len(procs) == 1 && graph.Once[procs[0].ID] && !v.oracle.Threaded() {
		return !r.Effects().Touches(&r.Effects().Outside.Ref, x.targets, x.size)
	}
	for l := range x.targets.All() {
		if object := r.Objects[r.ObjectOf(l)]; object.Kind != pta.Stack || object.Proc.Func != f {
			return false
		}
	}
	return !x.targets.Unknown() && !slices.ContainsFunc(procs, func(p *pta.Proc) bool { return graph.Recursive[p.ID] || graph.Reentrant[p.ID] })
}

// Constant returns the value of a load from a string literal, or from a global that nothing writes after
// its static initializer, or nil.
func (v *View) Constant(load *ir.Value) *ir.Value {
	at := v.f.PlaceOf(load)
	if v.result == nil || at.Base.Op != ir.OpAddr || load.Kind == ir.Ptr || !load.Kind.IsScalar() {
		return nil
	}
	o := at.Base.Obj.Canonical()
	if o.Kind == ir.String {
		return v.f.ReadOnlyValue(at, load.Kind)
	}
	if o.Kind != ir.Global || !o.Defined || at.Offset < 0 || at.End() > o.Type.Size || !v.liesOutside(v.Of(load), &v.result.Effects().Written) {
		return nil
	}
	return v.f.InitialValue(o, at.Offset, load.Kind)
}
