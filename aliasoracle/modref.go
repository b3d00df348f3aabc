package aliasoracle

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/pta"
)

// Writes reports whether op may change a. Must means that it overwrites all of a.
func (v *View) Writes(op *ir.Value, a Access) Answer {
	if !op.HasEffect() {
		return No
	}
	return v.record(Query{Kind: Modifies, Access: a, Other: Access{At: op}})
}

// Reads reports whether op may read a. So does code that runs because op never
// returns: exit handlers, and the continuation of setjmp.
func (v *View) Reads(op *ir.Value, a Access) Answer {
	if !mayRead(op) {
		return No
	}
	return v.record(Query{Kind: References, Access: a, Other: Access{At: op}})
}

func mayRead(op *ir.Value) bool {
	return op.Volatile || op.Op == ir.OpLoad || op.HasEffect() && op.Op != ir.OpStore && op.Op != ir.OpMemZero
}

func (v *View) writes(op *ir.Value, a Access) Answer {
	if covers(v.certainAccesses(v.f, op), a) {
		return Must
	}
	if v.readOnly(a) {
		return No
	}
	answer := No
	if op.Op != ir.OpLoad && op.Op != ir.OpCall {
		answer = v.alias(v.Of(op), a)
	}
	if answer == No && (op.Op == ir.OpCall || op.Volatile) && v.callTouches(op, a, true) {
		return May
	}
	return answer
}

// readOnly reports whether a lies in a const variable.
func (v *View) readOnly(a Access) bool {
	o := ir.RootObject(a.Addr)
	return v.Result != nil && o != nil && o.ReadOnly && !o.Replaceable
}

func (v *View) reads(op *ir.Value, a Access) Answer {
	read := Access{At: op, Addr: op.Args[0]}
	switch op.Op {
	case ir.OpMemCopy:
		read.Addr = op.Args[1]
		fallthrough
	case ir.OpLoad, ir.OpAtomicAdd, ir.OpVaArg:
		read.Size = v.f.AccessSize(op)
		if answer := v.alias(read, a); answer != No {
			return answer
		}
	}
	if (op.Op == ir.OpCall || op.Volatile) && v.callTouches(op, a, false) {
		return May
	}
	return No
}

// Inert reports whether a call touches no memory and always returns.
func (o *Oracle) Inert(call *ir.Value) bool {
	m := o.config.World.Models.Of(call)
	return m != nil && m.Traits&^libc.Prefixed == 0 && m.Result != libc.NewBlock && !call.Callee().Canonical().Defined &&
		!slices.ContainsFunc([]byte(m.Uses), func(use byte) bool { return libc.Use(use) != libc.Number })
}

// callTouches reports whether a call, or the synchronization in a volatile
// access, may write a, or may read it.
func (v *View) callTouches(op *ir.Value, a Access, write bool) bool {
	if v.f.ReturnsTwice && v.jumpTouches(op, write) {
		return true
	}
	if root := ir.RootObject(a.Addr); v.private(a) || write && root != nil && root.Kind == ir.String || op.Op == ir.OpCall && v.Inert(op) {
		return false
	}
	if v.sparesLocal(op, a) {
		return false
	}
	origin, procs := v.procsOf(op)
	facts := v.facts(a)
	if len(procs) == 0 {
		return true
	}
	if len(facts.each) == 0 {
		return !v.sparesAll(origin, procs, a, write)
	}
	together := sameActivation(op, a.At)
	if op.Op == ir.OpCall && v.meet(v.factsAt(op, write), facts, together) {
		return true
	}
	if v.sparedByType(op, a, write) {
		return false
	}
	return v.remembered(pairKey{a: facts, call: origin, write: write, together: together}, len(procs), func() bool {
		if together {
			return slices.ContainsFunc(facts.each, func(x fact) bool { return v.calleesReach(origin, x, write) })
		}
		return slices.ContainsFunc(procs, func(p *pta.Proc) bool {
			return slices.ContainsFunc(p.CallsAt(origin), func(c *pta.Call) bool {
				return slices.ContainsFunc(facts.merged, func(x reach) bool {
					direct, outside := v.Result.CalleesTouch(c, x.targets, x.size, write)
					return direct || outside
				})
			})
		})
	})
}

// calleesReach reports whether what op calls may touch x, an access of the same activation.
func (o *Oracle) calleesReach(op *ir.Value, x fact, write bool) bool {
	r := o.Result
	for _, c := range x.proc.CallsAt(op) {
		direct, outside := r.CalleesTouch(c, r.Sets[x.Addr], x.Size, write)
		if outside || direct && (!o.asksContexts() || !r.Contexts.Spares(c, x.Access, write)) {
			o.Log.leftOpenByCall(x.Access, c, write)
			return true
		}
	}
	return false
}

// NeverRead reports whether no code at all reads what a store writes.
func (v *View) NeverRead(a Access) bool {
	return v.Result != nil && v.liesOutside(a, &v.Result.Effects().Read)
}

func (v *View) neverWritten(a Access) bool { return v.liesOutside(a, &v.Result.Effects().Written) }

// liesOutside reports whether a misses the footprint. It goes by the sizes that the analysis
// saw, since a may be any part of the operation that it was split from.
func (v *View) liesOutside(a Access, footprint *pta.Footprint) bool {
	reaches := v.facts(a).merged
	return len(reaches) > 0 && !slices.ContainsFunc(reaches, func(x reach) bool {
		return v.Result.Effects().Touches(footprint, x.targets, x.size)
	})
}

// DiesAtReturn reports whether nothing can read a once the function has returned.
func (v *View) DiesAtReturn(a Access) bool {
	if o := ir.RootObject(a.Addr); o != nil && o.Kind == ir.Local {
		return true
	}
	reaches := v.facts(a).merged
	return len(reaches) > 0 && !slices.ContainsFunc(reaches, func(x reach) bool { return !v.diesWith(v.f, x) })
}

func (o *Oracle) diesWith(f *ir.Func, x reach) bool {
	r := o.Result
	targets, g := x.targets, r.Graph()
	f = f.Source()
	procs := r.ProcsOf(f)
	if f == o.program.Main && len(procs) == 1 && g.Once[procs[0].ID] && !o.Threaded() {
		return !r.Effects().Touches(&r.Effects().Outside.Ref, targets, x.size)
	}
	for l := range targets.All() {
		if object := r.Objects[r.ObjectOf(l)]; object.Kind != pta.Stack || object.Proc.Func != f {
			return false
		}
	}
	return !targets.Unknown() && !slices.ContainsFunc(procs, func(p *pta.Proc) bool { return g.Recursive[p.ID] || g.Reentrant[p.ID] })
}

// Constant returns the value of a load from a global that nothing writes after
// its static initializer, or nil.
func (v *View) Constant(load *ir.Value) *ir.Value {
	at := ir.Split(load.Args[0])
	if v.Result == nil || at.Base.Op != ir.OpAddr || load.Kind == ir.Ptr {
		return nil
	}
	o, size := at.Base.Obj.Canonical(), v.f.AccessSize(load)
	if o.Kind != ir.Global || !o.Defined || !load.Kind.IsScalar() || at.Offset < 0 || at.Offset+size > o.Type.Size || !v.neverWritten(v.Of(load)) {
		return nil
	}
	return v.f.InitialValue(o, at.Offset, load.Kind)
}
