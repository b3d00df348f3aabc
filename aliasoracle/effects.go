package aliasoracle

// This file says which regions an operation touches. An inlined operation is judged in
// the context of the calls that brought it there.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/levpa"
)

// maxCallCopies bounds the copies of a call whose callees are looked at for the form.
const maxCallCopies = 8

// descent is one inlined call, with the procedure that it reaches.
type descent struct {
	call   *pta.Call
	callee *pta.Proc
}

// footing is what the analysis knows of the reads, or the writes, of an operation.
type footing struct {
	origin *ir.Value
	// procs holds the copies of the origin's function that can stand here. If placed is
	// set there is one, to which path leads from the function of the form.
	procs  []*pta.Proc
	path   []descent
	placed bool

	reaches []reach
	// touches is reaches in the terms of the form's function, where it has conditions.
	touches []levpa.Touch
	// fixed and relative are the same for the callees, once lifted is set.
	fixed    []*pta.Footprint
	relative []levpa.Touch
	targets  []reach
	lifted   bool
}

type footingKey struct {
	origin *ir.Value
	frame  int32
	write  bool
}

func (f *footing) varies() bool { return slices.ContainsFunc(f.touches, levpa.Touch.Varies) }

// calleeIn returns how a call in p reaches the function.
func (o *Oracle) calleeIn(p *pta.Proc, call *ir.Value, f *ir.Func) (descent, bool) {
	for _, c := range p.CallsAt(call) {
		for _, callee := range o.Result.Graph().Callees[c.ID] {
			if callee.Func == f && !c.Callback {
				return descent{c, callee}, true
			}
		}
	}
	return descent{}, false
}

// place follows the inlined calls that lead to op.
func (m *Memory) place(op *ir.Value) *footing {
	f := &footing{}
	if f.origin, f.procs = m.view.procsOf(op); m.proc == nil || f.origin == nil {
		return f
	}
	p, steps := m.proc, append(slices.Clip(m.view.f.Path(op.Frame)), f.origin)
	var path []descent
	for i, call := range steps[:len(steps)-1] {
		d, ok := m.view.calleeIn(p, call, steps[i+1].Block.Func)
		if !ok {
			return f
		}
		p, path = d.callee, append(path, d)
	}
	if p.Func == f.origin.Block.Func && (op.Frame == 0) == (path == nil) {
		f.procs, f.path, f.placed = []*pta.Proc{p}, path, true
	}
	return f
}

func (m *Memory) lift(f *footing, t levpa.Touch) levpa.Touch {
	for _, d := range slices.Backward(f.path) {
		t = m.view.LevPA.Lift(d.call, d.callee, t)
	}
	return t
}

func (m *Memory) footingOf(op *ir.Value, write bool) *footing {
	v := m.view
	key := footingKey{op.Original(), op.Frame, write}
	if f := m.footings[key]; f != nil {
		return f
	}
	f := m.place(op)
	if m.footings[key] = f; !f.placed {
		f.reaches = v.factsAt(op, write).merged
		return f
	}
	for _, x := range f.procs[0].AccessesAt(f.origin) {
		targets := v.Result.Sets[x.Addr]
		if x.Write != write || targets == nil {
			continue
		}
		if m.conditioned() {
			t := m.lift(f, v.LevPA.TouchOf(x))
			if f.touches = append(f.touches, t); f.path != nil {
				targets = v.narrower(targets, v.LevPA.TargetsOf(m.proc, t))
			}
		}
		f.reaches = v.addReach(f.reaches, v.reachOf(targets, x.Size))
	}
	return f
}

// narrower picks one of two sets that both hold. No rewrite rests on an empty one.
func (o *Oracle) narrower(all, here *pta.Set) *pta.Set {
	if here == nil || here.Unknown() == all.Unknown() && here.Len() > all.Len() {
		return all
	}
	return here
}

// regionsAt returns the regions that an access overlaps.
func (m *Memory) regionsAt(x reach) regionSet {
	set, ok := m.overlap[x]
	if !ok {
		set = m.regionsWhere(func(r *region) bool { return r.anywhere || m.overlaps(x, r) })
		m.overlap[x] = set
	}
	return set
}

func (m *Memory) regionsWhere(holds func(*region) bool) (set regionSet) {
	for v, r := range m.regions {
		if holds(r) {
			set |= 1 << v
		}
	}
	return set
}

func (r *region) reachable() bool { return r.anywhere || r.cells != nil }

func (m *Memory) findTouched(at *site, write bool) {
	v, op, s := m.view, at.At, at.side(write)
	calls := op.Volatile || op.Op == ir.OpCall && !v.Inert(op)
	if s.touched, s.always = s.own, s.own; s.own == 0 && !calls {
		return
	}
	if m.whole {
		s.touched, s.always = 1, 1
		return
	}
	switch private := s.own != 0 && s.footing == nil; {
	case private && !calls:
		return
	case private:
		// A volatile access to such a local still synchronizes.
		s.footing = m.place(op)
	case s.footing == nil:
		s.footing = m.footingOf(op, write)
	case len(s.reaches) == 0:
		s.touched |= m.regionsWhere((*region).reachable)
	}
	for _, x := range s.reaches {
		s.touched |= m.regionsAt(x)
	}
	if s.always = s.touched; s.touches != nil {
		s.always = 0
	}
	if calls {
		m.addCallees(s, write)
	}
	s.always |= s.touched & m.anywhere
}

// calleeKey is all that the regions which a direct call touches depend on.
type calleeKey struct {
	callee         *pta.Proc
	entered, write bool
}

// calleesAt returns the regions that the known callees of c, and that other code, may touch.
func (m *Memory) calleesAt(c *pta.Call, write bool) (direct, outside regionSet) {
	result := m.view.Result
	key := calleeKey{c.Callee(c.Direct), result.Graph().Reentrant[c.Caller.ID], write}
	shared := c.Direct != nil || c.Target == pta.Source
	if known, ok := m.callees[key]; ok && shared {
		return known[0], known[1]
	}
	for v, r := range m.regions {
		for _, cell := range r.cells {
			byCallees, byOthers := result.CalleesTouch(c, cell.targets, cell.size, write)
			if byOthers {
				outside |= 1 << v
			} else if byCallees {
				direct |= 1 << v
			}
		}
	}
	if shared {
		m.callees[key] = [2]regionSet{direct, outside}
	}
	return direct, outside
}

func (m *Memory) addCallees(s *side, write bool) {
	always := m.anywhere
	var inContext regionSet
	if len(s.procs) == 0 || len(s.procs) > maxCallCopies {
		always = m.regionsWhere((*region).reachable)
	} else {
		for _, p := range s.procs {
			for _, c := range p.CallsAt(s.origin) {
				direct, outside := m.calleesAt(c, write)
				if always |= outside; s.placed && m.conditioned() && !c.Callback {
					inContext |= direct
				} else {
					always |= direct
				}
			}
		}
	}
	if inContext &^= always; inContext != 0 {
		m.liftCallees(s.footing, write)
		always |= inContext & m.regionsWhere(func(r *region) bool {
			return slices.ContainsFunc(s.fixed, func(f *pta.Footprint) bool {
				return slices.ContainsFunc(r.cells, func(cell reach) bool { return m.view.Result.Effects().Touches(f, cell.targets, cell.size) })
			})
		})
		for _, x := range s.targets {
			s.touched |= inContext & m.regionsAt(x)
		}
		s.callees = s.relative
	}
	s.touched, s.always = s.touched|always, s.always|always
}

// liftCallees evaluates the callees' summaries for one call site.
func (m *Memory) liftCallees(f *footing, write bool) {
	if f.lifted {
		return
	}
	f.lifted = true
	for _, c := range f.procs[0].CallsAt(f.origin) {
		fixed, relative := m.view.LevPA.Effects(c, write)
		f.fixed = append(f.fixed, fixed...)
		for _, t := range relative {
			t = m.lift(f, t)
			if targets := m.view.LevPA.TargetsOf(m.proc, t); targets != nil {
				f.relative, f.targets = append(f.relative, t), append(f.targets, m.view.reachOf(targets, t.Size()))
			}
		}
	}
}
