package andersen

import "github.com/levcc/levcc/internal/pta"

// resolve adds the edges that the new targets of each pointer imply.
func (s *solver) resolve() {
	// Escapes first: an escaped object needs no edges.
	for guard, part := range s.split(pta.Sink, s.newTargets(pta.Sink)) {
		for l := range part.All() {
			s.escape(s.ObjectOf(l), guard)
		}
	}
	for i := range len(s.order) {
		n := s.order[i]
		if s.state[n]&unresolved == 0 {
			continue
		}
		if s.state[n] &^= unresolved; len(s.nodes[n].uses) == 0 || s.nodes[n].set == s.nodes[n].resolved {
			continue
		}
		for guard, part := range s.split(n, s.newTargets(n)) {
			for _, use := range s.nodes[n].uses {
				s.work += part.Len()
				if s.cause = (pta.Leak{Op: use.Op, At: use.At}); use.Op == pta.Invoke {
					s.resolveCall(use.Call, part, guard)
				} else {
					s.resolveAccess(use, part, guard)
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

func (s *solver) resolveCall(c *pta.Call, targets *pta.Set, guard Guard) {
	flow := func(to, from pta.Node) { s.flowIf(guard, to, from) }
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

func (s *solver) resolveAccess(access *pta.Stmt, targets *pta.Set, guard Guard) {
	outside, outsideGuard := targets.Unknown(), guard
	for l := range targets.All() {
		switch id := s.ObjectOf(l); {
		case !s.Objects[id].HoldsPointers():
		case s.escaped[id]:
			if !outside {
				outside, outsideGuard, s.cause = true, s.Union(guard, s.escapeGuards[id]), s.Leaks[id]
			}
		case access.Op == pta.Load:
			s.flowIf(guard, access.Dst, s.slotNode(taggedSlot{s.Slot(l, access.Size), access.Tag()}, false))
		default:
			s.flowIf(guard, s.slotNode(taggedSlot{s.Slot(l, access.Size), access.Tag()}, true), access.Src)
		}
	}
	if outside && access.Op == pta.Load {
		s.flowIf(outsideGuard, access.Dst, pta.Source)
	} else if outside {
		s.flowIf(outsideGuard, pta.Sink, access.Src)
	}
}

// slotNode returns the node for what is written to, or read from, the slot.
func (s *solver) slotNode(slot taggedSlot, write bool) pta.Node {
	span := s.Span(slot.Slot)
	m := &s.memory[span.Obj]
	known, mine, others := s.read, &m.read, m.written
	if write {
		known, mine, others = s.written, &m.written, m.read
	}
	n, ok := known[slot]
	if ok {
		return n
	}
	n = pta.Node(len(s.nodes))
	s.nodes, s.order = append(s.nodes, node{}), append(s.order, n)
	s.merged, s.state = append(s.merged, pta.Null), append(s.state, 0)
	known[slot], *mine = n, append(*mine, slotNode{span, slot.tag, n})
	s.work += len(others)
	for _, other := range others {
		switch {
		case !span.Overlaps(other.span) || !slot.tag.Admits(other.tag):
		case write:
			s.flow(other.node, n)
		default:
			s.flow(n, other.node)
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
	if s.escaped[id] = true; guard != nil {
		s.escapeGuards[id] = guard
	}
	s.cause = s.Leaks[id]
	flow := func(to, from pta.Node) { s.flowIf(guard, to, from) }
	if o := s.Objects[id]; o.Kind == pta.Code && o.Proc != nil {
		o.Proc.BindOutside(flow)
	}
	for _, slot := range s.memory[id].written {
		flow(pta.Sink, slot.node)
	}
	for _, slot := range s.memory[id].read {
		flow(slot.node, pta.Source)
	}
}
