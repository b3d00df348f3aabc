package gogen

// This file measures, for pressure.go, how long each variable lives and how often it is used.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// tenant is a variable as a user of registers.
type tenant struct {
	*variable
	isFloat bool
	live    lifetime
	// The expected reads, assignments and φs in one call. An argument is moved anyway, and is no read.
	reads, writes, merges float64
	// dispatch is the loop for each turn of which it gets a value, if that has a dispatch.
	dispatch *ir.Loop
	// copy is where it is kept during calls.
	copy *variable
}

// site is a statement in a loop.
type site struct {
	point
	statement *ir.Value
	frequency float64
}

func (t *tenant) class() int { return map[bool]int{false: 0, true: 1}[t.isFloat] }

func (t *tenant) survives(call site, p *printer) bool {
	return t.live.has(call.at) && t.live.has(call.at+1) && (call.statement == nil || p.variable[call.statement.ID] != t.variable)
}

// spansLoop reports whether t is live on entry to a loop's header. Go handles the others well.
func (t *tenant) spansLoop(l *liveness, p *printer) bool {
	return t.dispatch != nil || slices.ContainsFunc(p.loops.Loops, func(loop *ir.Loop) bool { return t.live.has(l.start[loop.Header.ID]) })
}

func (s *pressure) findTenants(c *coalescer, values []*ir.Value) {
	l, of := c.liveness, map[*variable]*tenant{}
	for _, v := range values {
		if !v.Kind.IsScalar() {
			continue
		}
		t := of[s.variable[v.ID]]
		if t == nil {
			t = &tenant{variable: s.variable[v.ID], isFloat: v.Kind.IsFloat(), live: c.lifetimeOf(c.webOf(v))}
			of[t.variable], s.tenants = t, append(s.tenants, t)
		}
		switch b := v.Block; {
		case v.Op == ir.OpPhi:
			t.merges += s.frequency[b.ID]
		case b != nil:
			t.writes += s.frequency[b.ID]
		}
		if loop := s.dispatchAround(v.Block); loop != nil && 2*s.frequency[v.Block.ID] > s.frequency[loop.Header.ID] && s.loops.Of(v.Block) == loop {
			t.dispatch = loop
		}
	}
	thread, frame := &tenant{variable: &variable{name: s.own.tls}}, &tenant{variable: &variable{name: s.own.bp}}
	var threadUses, frameUses []point
	for _, b := range s.dom.Order {
		frequency := s.frequency[b.ID]
		read := func(v *ir.Value, at int32, weight float64) {
			s.leaves(v, func(leaf *ir.Value) {
				if t := of[s.variable[leaf.ID]]; t != nil {
					t.reads += weight
				}
			})
			if s.anyPart(v, func(part *ir.Value) bool { return isLocal(part) && !s.inGo[part] }) {
				frame.reads, frameUses = frame.reads+weight, append(frameUses, point{b, at})
			}
		}
		note := func(v *ir.Value, at int32, calls bool) {
			if calls {
				threadUses = append(threadUses, point{b, at})
			}
			if calls && (s.loops.Of(b) != nil || s.dispatchAround(b) != nil) {
				s.calls = append(s.calls, site{point{b, at}, v, frequency})
			}
		}
		if s.polls[b] && s.dispatchAround(b) != nil {
			s.calls = append(s.calls, site{point{b, l.start[b.ID]}, nil, frequency / 256})
		}
		for _, v := range b.Values {
			if s.folded[v.ID] {
				continue
			}
			at := l.defs[v.ID].at - 1
			for _, a := range v.Args {
				read(a, at, map[bool]float64{false: frequency}[v.Op == ir.OpCall && !s.folded[a.ID]])
			}
			note(v, at, s.clobbers(v) || slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return s.anyPart(a, s.clobbersInPlace) }))
		}
		if at := l.end[b.ID] - 2; b.Control != nil {
			read(b.Control, at, frequency)
			note(nil, at, s.anyPart(b.Control, s.clobbersInPlace))
		}
		s.notePhiCopies(b, of)
		if s.polls[b] || b.Exit == ir.Return && s.mayHaveFrame(b) {
			threadUses = append(threadUses, point{b, l.start[b.ID]})
		}
	}
	thread.live, frame.live = l.between(point{s.Entry(), 0}, threadUses), l.between(point{s.Entry(), 0}, frameUses)
	if s.tenants = append(s.tenants, thread); len(frameUses) > 0 {
		s.tenants = append(s.tenants, frame)
	}
}

func (p *printer) clobbersInPlace(v *ir.Value) bool { return p.folded[v.ID] && p.clobbers(v) }

// notePhiCopies counts the assignments on the edges from b.
func (s *pressure) notePhiCopies(b *ir.Block, of map[*variable]*tenant) {
	for _, next := range b.Succs {
		frequency := min(s.frequency[next.ID], s.frequency[b.ID]/float64(len(b.Succs)))
		for _, phi := range next.Phis {
			source, t := phi.Args[next.PredIndex(b)], of[s.variable[phi.ID]]
			if t == nil || !s.folded[source.ID] && s.variable[source.ID] == t.variable {
				continue
			}
			t.writes += frequency
			s.leaves(source, func(leaf *ir.Value) {
				if from := of[s.variable[leaf.ID]]; from != nil {
					from.reads += frequency
				}
			})
		}
	}
}
