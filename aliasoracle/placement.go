package aliasoracle

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/levpa"
)

// An operation that is inlined after the analysis is judged in the context of the calls that
// brought it there. That is what keeps the clones of an inlined allocation wrapper apart.

// inlinedCall is one such call, with the procedure that it reaches.
type inlinedCall struct {
	call   *pta.Call
	callee *pta.Proc
}

// placement is what the analysis knows of the reads, or the writes, of an operation where it now stands.
type placement struct {
	origin *ir.Value
	// procs holds the copies of the origin's function that can stand here. If placed is
	// set there is one, to which path leads from the function of the form.
	procs  []*pta.Proc
	path   []inlinedCall
	placed bool

	locations []location
	// touches is the locations in the terms of the form's function, where it has conditions.
	touches []levpa.Touch
	// callees is nil until it is needed.
	callees *calleeEffects
}

// calleeEffects is the summaries of the callees, evaluated for one call site.
type calleeEffects struct {
	// fixed is what they touch in every context, and relative the rest, with its locations.
	fixed     []*pta.Footprint
	relative  []levpa.Touch
	locations []location
}

type placementKey struct {
	origin     *ir.Value
	activation int32
	write      bool
}

func (p *placement) isPlaced() bool { return p != nil && p.placed }

func (p *placement) varies() bool { return slices.ContainsFunc(p.touches, levpa.Touch.Varies) }

// calleeIn returns how a call in p reaches the function.
func (m *Memory) calleeIn(p *pta.Proc, call *ir.Value, f *ir.Func) (inlinedCall, bool) {
	for _, c := range p.CallsAt(call) {
		for _, callee := range m.view.result.Graph().Callees[c.ID] {
			if callee.Func == f && !c.Callback {
				return inlinedCall{c, callee}, true
			}
		}
	}
	return inlinedCall{}, false
}

// place follows the inlined calls that lead to op.
func (m *Memory) place(op *ir.Value) *placement {
	p := &placement{}
	p.origin, p.procs = m.view.oracle.procsOf(op)
	if m.proc == nil || p.origin == nil {
		return p
	}
	proc, steps := m.proc, append(slices.Clip(m.view.f.Path(op.Activation)), p.origin)
	var path []inlinedCall
	for i, call := range steps[:len(steps)-1] {
		next, ok := m.calleeIn(proc, call, steps[i+1].Block.Func)
		if !ok {
			return p
		}
		proc = next.callee
		path = append(path, next)
	}
	if proc.Func != p.origin.Block.Func {
		return p
	}
	return &placement{origin: p.origin, procs: []*pta.Proc{proc}, path: path, placed: true}
}

// lift puts what the origin touches into the terms of the form's function.
func (m *Memory) lift(p *placement, t levpa.Touch) levpa.Touch {
	for _, step := range slices.Backward(p.path) {
		t = m.levpa().Lift(step.call, step.callee, t)
	}
	return t
}

func (m *Memory) placementOf(op *ir.Value, write bool) *placement {
	key := placementKey{op.Original(), op.Activation, write}
	if p := m.placements[key]; p != nil {
		return p
	}
	oracle, p := m.view.oracle, m.place(op)
	m.placements[key] = p
	if !p.placed {
		p.locations = oracle.targetsAt(op, write).merged
		return p
	}
	for _, x := range p.procs[0].AccessesAt(p.origin) {
		targets := m.view.result.Sets[x.Addr]
		if x.Write != write || targets == nil {
			continue
		}
		if m.conditioned() {
			t := m.lift(p, m.levpa().TouchOf(x))
			p.touches = append(p.touches, t)
			if p.path != nil {
				targets = narrower(targets, m.levpa().TargetsOf(m.proc, t))
			}
		}
		p.locations = append(p.locations, oracle.locationOf(targets, x.Size))
	}
	p.locations = oracle.mergeBySize(p.locations)
	return p
}

// narrower picks one of two sets that both hold. No rewrite rests on an empty one.
func narrower(all, here *pta.Set) *pta.Set {
	if here == nil || here.Unknown() == all.Unknown() && here.Len() > all.Len() {
		return all
	}
	return here
}

// calleeEffectsOf takes a call that is placed, in a function with conditions.
func (m *Memory) calleeEffectsOf(p *placement, write bool) *calleeEffects {
	if p.callees != nil {
		return p.callees
	}
	e := &calleeEffects{}
	for _, c := range p.procs[0].CallsAt(p.origin) {
		fixed, relative := m.levpa().Effects(c, write)
		e.fixed = append(e.fixed, fixed...)
		for _, t := range relative {
			t = m.lift(p, t)
			if targets := m.levpa().TargetsOf(m.proc, t); targets != nil {
				e.relative = append(e.relative, t)
				e.locations = append(e.locations, m.view.oracle.locationOf(targets, t.Size()))
			}
		}
	}
	p.callees = e
	return e
}
