package andersen

import (
	"cmp"

	"github.com/levcc/levcc/internal/pta"
)

// resolve adds the edges that the new targets of each pointer imply.
func (s *solver) resolve() {
	// Escapes first: an escaped object needs no edges.
	for guard, part := range s.split(pta.Sink, s.newTargets(pta.Sink)) {
		for l := range part.All() {
			s.escape(s.ObjectOf(l), guard)
		}
	}
	for n := range s.take(&s.unresolved) {
		if len(s.nodes[n].uses) == 0 || s.nodes[n].set == s.nodes[n].resolved {
			continue
		}
		for guard, part := range s.split(n, s.newTargets(n)) {
			for _, use := range s.nodes[n].uses {
				why := reason{causeOf(use), guard}
				if part.Len() >= pta.Many {
					s.resolveByRelay(use, part, why)
				} else {
					s.resolveUse(use, part, why)
				}
			}
		}
	}
}

func (s *solver) newTargets(n pta.Node) *pta.Set {
	delta := s.Minus(s.nodes[n].set, s.nodes[n].resolved)
	s.nodes[n].resolved = s.nodes[n].set
	return delta
}

func (s *solver) resolveUse(use *pta.Stmt, targets *pta.Set, why reason) {
	s.work += targets.Len()
	if use.Op == pta.Invoke {
		s.resolveCall(use.Call, targets, why)
	} else {
		s.resolveAccess(use, targets, why)
	}
}

func (s *solver) resolveCall(c *pta.Call, targets *pta.Set, why reason) {
	flow := func(to, from pta.Node) { s.flow(to, from, why) }
	callees, unknown := s.Targets(c, targets)
	if targets.Unknown() {
		// Whether an Unknown set also lists an escaped function depends on the
		// order of solving, and the result must not.
		callees = append(callees, c.Copies...)
	}
	for _, callee := range callees {
		c.Bind(callee, flow)
	}
	if unknown {
		c.Bind(nil, flow)
	}
}

func (s *solver) resolveAccess(access *pta.Stmt, targets *pta.Set, why reason) {
	outside, whyOutside := targets.Unknown(), why
	for l := range targets.All() {
		switch id := s.ObjectOf(l); {
		case !s.Objects[id].HoldsPointers():
		case s.escaped[id]:
			if !outside {
				outside = true
				whyOutside = reason{s.Leaks[id], s.Union(why.guard, s.escapeGuards[id])}
			}
		case access.Op == pta.Load:
			s.flow(access.Dst, s.slotNode(taggedSlot{s.Slot(l, access.Size), access.Tag(), access.Pool}, false), why)
		default:
			s.flow(s.slotNode(taggedSlot{s.Slot(l, access.Size), access.Tag(), access.Pool}, true), access.Src, why)
		}
	}
	if outside && access.Op == pta.Load {
		s.flow(access.Dst, cmp.Or(access.Pool, pta.Source), whyOutside)
	} else if outside {
		s.flow(cmp.Or(access.Pool, pta.Sink), access.Src, whyOutside)
	}
}

func (s *solver) newNode() pta.Node {
	n := pta.Node(len(s.nodes))
	s.nodes = append(s.nodes, node{})
	s.enter(n)
	s.merged = append(s.merged, pta.Null)
	return n
}

// slotNode returns the node for what is written to, or read from, the slot.
func (s *solver) slotNode(slot taggedSlot, write bool) pta.Node {
	span := s.Span(slot.Slot)
	m := &s.memory[span.Obj]
	known := s.read
	mine := &m.read
	others := m.written
	if write {
		known = s.written
		mine = &m.written
		others = m.read
	}
	n, ok := known[slot]
	if ok {
		return n
	}
	n = s.newNode()
	known[slot] = n
	*mine = append(*mine, slotNode{span, slot.tag, slot.pool, n})
	s.work += len(others)
	for _, other := range others {
		switch {
		case !span.Overlaps(other.span) || !slot.tag.Admits(other.tag):
		case write:
			s.flow(other.node, n, reason{})
		default:
			s.flow(n, other.node, reason{})
		}
	}
	return n
}

// blame records the leak for the objects that first reach Sink with these facts.
func (s *solver) blame(leak *pta.Leak, facts *pta.Set) {
	for l := range s.Minus(facts, s.nodes[pta.Sink].set).All() {
		if _, known := s.Leaks[s.ObjectOf(l)]; !known && leak != nil {
			s.Leaks[s.ObjectOf(l)] = *leak
		}
	}
}

func (s *solver) escape(id pta.ObjID, guard Guard) {
	if s.escaped[id] {
		return
	}
	s.escaped[id] = true
	s.uncovered = append(s.uncovered, id)
	if guard != nil {
		s.escapeGuards[id] = guard
	}
	flow := func(to, from pta.Node) { s.flow(to, from, reason{s.Leaks[id], guard}) }
	if o := s.Objects[id]; o.Kind == pta.Code && o.Proc != nil {
		o.Proc.BindOutside(flow)
	}
	for _, slot := range s.memory[id].written {
		flow(cmp.Or(slot.pool, pta.Sink), slot.node)
	}
	for _, slot := range s.memory[id].read {
		flow(slot.node, cmp.Or(slot.pool, pta.Source))
	}
}
