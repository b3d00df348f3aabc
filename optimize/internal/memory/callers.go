package memory

// This file drops a store that reaches a return, if no caller can read it. Each caller gets, in a throwaway
// copy, a probe after the call: a write that the oracle judges as it would the store if that had been inlined,
// and so by the conditions that hold at this call. The store goes if all its probes are dead.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// maxExitStores bounds those of one function, with its callees'.
const maxExitStores = 16

// UnreadStores is the pass stores across returns. Callers must come first, and nothing may have been inlined since the analysis.
type UnreadStores struct {
	callers *job.Callers
	// exits holds those of each function whose calls are all known.
	exits map[*ir.Func][]*exitStore
}

// exitStore is a definition whose bytes may outlive a function.
type exitStore struct {
	// op is the definition, or else the call in which inner is made.
	op    *ir.Value
	inner *exitStore
	// unreadAt counts the calls of the function after which nothing reads it, and isRead is set after any other.
	unreadAt int
	isRead   bool
}

// Run is the pass on one function.
func (p *UnreadStores) Run(j *job.Job) {
	if p.exits == nil {
		p.findExitStores(j)
	}
	if j.IsTrial() {
		// This only lets heap cloning hear the queries.
		p.probe(j, func(*exitStore, bool) {})
		return
	}
	p.probe(j, func(e *exitStore, isDead bool) {
		e.isRead = e.isRead || !isDead
		e.unreadAt++
	})
	var r *storeRemover
	for _, e := range slices.Backward(p.exits[j.Func]) {
		if e.inner != nil || !p.isUnread(j.Func, e) {
			continue
		}
		if r == nil {
			r = newStoreRemover(j, removing)
		}
		d, _ := j.World.Models.Definition(e.op)
		l := r.newLiveness(e.op, d)
		l.diesInCallers = true
		if l.isDead() {
			l.remove("no caller reads it")
		}
	}
}

func (p *UnreadStores) isUnread(f *ir.Func, e *exitStore) bool {
	return !e.isRead && e.unreadAt == len(p.callers.Of(f))
}

func (p *UnreadStores) findExitStores(j *job.Job) {
	p.callers = job.FindCallers(j.Program, j.World)
	p.exits = map[*ir.Func][]*exitStore{}
	for _, f := range j.Functions() {
		if len(p.callers.Of(f)) > 0 && job.MayRewrite(f) && !f.ReturnsTwice {
			p.exits[f] = p.exitStoresOf(j.For(f), j.IsTrial())
		}
	}
}

func (p *UnreadStores) exitStoresOf(j *job.Job, isTrial bool) []*exitStore {
	var list []*exitStore
	returning := j.Func.Returning()
	for op := range j.Func.Values() {
		if !returning[op.Block.ID] {
			continue
		}
		if d, defines := j.World.Models.Definition(op); defines && !d.To.LeadsIntoLocal() && isWorthProbing(j, op, d.To, isTrial) {
			list = append(list, &exitStore{op: op})
		}
		for _, inner := range p.exits[op.Body()] {
			list = append(list, &exitStore{op: op, inner: inner})
		}
		if len(list) >= maxExitStores {
			return list[:maxExitStores]
		}
	}
	return list
}

// isWorthProbing spares the probes for escaped memory that no caller has a name for. Heap cloning can do nothing for any escaped memory.
func isWorthProbing(j *job.Job, op, addr *ir.Value, isTrial bool) bool {
	root := ir.Root(addr)
	if !isTrial && (root.Op == ir.OpParam || root.Op == ir.OpAddr) {
		return true
	}
	view := j.Facts().View()
	return view.HasKnownTargets(view.Of(op))
}

// probe reports, for each call in the function, whether the exit stores of its callee are dead after it.
func (p *UnreadStores) probe(j *job.Job, report func(e *exitStore, isDead bool)) {
	f := j.Func.Source()
	hasPending := func(call *ir.Value) bool {
		return slices.ContainsFunc(p.exits[call.Body()], func(e *exitStore) bool { return !e.isRead })
	}
	if f.ReturnsTwice || !slices.ContainsFunc(j.Func.Calls(), hasPending) {
		return
	}
	if p.callers.NeverRuns(f) {
		for _, call := range j.Func.Calls() {
			for _, e := range p.exits[call.Body()] {
				report(e, true)
			}
		}
		return
	}
	trial := j.Scratch()
	type probe struct {
		op, call *ir.Value
		store    *exitStore
	}
	var probes []probe
	isProbe := map[*ir.Value]bool{}
	for _, call := range trial.Func.Calls() {
		for _, e := range p.exits[call.Body()] {
			if e.isRead {
				continue
			}
			op := addProbe(trial, call, e)
			if op == nil {
				report(e, false)
				continue
			}
			probes = append(probes, probe{op, call, e})
			isProbe[op] = true
		}
	}
	r := newStoreRemover(trial, removing)
	r.isProbe = isProbe
	for _, one := range probes {
		if one.store.isRead {
			continue
		}
		d, _ := j.World.Models.Definition(one.op)
		l := r.newLiveness(one.op, d)
		l.diesInCallers = slices.ContainsFunc(p.exits[f], func(e *exitStore) bool {
			return e.op == one.call.Original() && e.inner == one.store && p.isUnread(f, e)
		})
		report(one.store, l.isDead())
	}
}

// addProbe puts after a call the probe for a store of its callee. It returns nil if the caller has no name for the address.
func addProbe(trial *job.Job, call *ir.Value, e *exitStore) *ir.Value {
	f := trial.Func
	calls := []*ir.Value{call}
	for ; e.inner != nil; e = e.inner {
		calls = append(calls, e.op)
	}
	d, _ := trial.World.Models.Definition(e.op)
	addr := addressInCaller(calls, d.To)
	if addr == nil {
		return nil
	}
	probe := edit.After(call).Derived(e.op, ir.OpMemZero, ir.Void, addr)
	probe.Int = d.Size
	probe.Activation = f.NewActivation(pathOf(calls, e.op))
	return probe
}

// addressInCaller returns a pointer of the last call's callee in the terms of the first call's function, or nil.
// What it makes is in no block, and equals no value there.
func addressInCaller(calls []*ir.Value, v *ir.Value) *ir.Value {
	v = v.Resolved()
	f := calls[0].Block.Func
	last := calls[len(calls)-1]
	switch {
	case v.Op == ir.OpParam && len(calls) == 1:
		return last.Args[v.Int+1]
	case v.Op == ir.OpParam:
		return addressInCaller(calls[:len(calls)-1], last.Args[v.Int+1])
	case v.Op == ir.OpAddr && v.Obj.Kind == ir.Global:
		return f.Addr(v.Obj)
	case v.Op == ir.OpLoad:
		return f.NewValue(ir.OpLoad, ir.Ptr, v.Pos, f.Const(ir.Ptr, 0))
	case v == ir.Root(v):
		return nil
	}
	step := f.Clone(v)
	forgetSubscript(step)
	step.Args[0] = addressInCaller(calls, v.Args[0])
	if step.Args[0] == nil {
		return nil
	}
	return step
}
