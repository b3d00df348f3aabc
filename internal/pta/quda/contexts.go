package quda

// A function that is not copied has the targets of all its callers, so guards alone would give up its
// queries. LevPA comes later and tells those callers apart, but only if their objects are clones by then.

import "github.com/levcc/levcc/internal/pta"

// contextsMayPart reports whether clones and calling contexts together could answer a query that guards cannot.
func (s *selector) contextsMayPart(q pta.OpenQuery) bool {
	targets := s.result.Sets[q.A.Addr]
	if !s.options.ContextsFollow || q.Kind == pta.OpenProgram || s.escapeOf(targets).certain {
		return false
	}
	if q.Kind == pta.OpenPair && !s.hasContexts(s.procOf(q.A.Addr)) && !s.hasContexts(s.procOf(q.B.Addr)) {
		return false
	}
	settled := s.Filter(targets, func(l pta.Loc) bool { return !s.cloneable(s.ObjectOf(l)) })
	return settled != targets && !s.overlapsAt(s.result, settled, q)
}

// hasContexts reports whether several call paths lead to p.
func (s *selector) hasContexts(p *pta.Proc) bool {
	answer, known := s.shared[p]
	if known || p == nil {
		return answer
	}
	s.shared[p] = false
	callers := s.result.Graph().Callers[p.ID]
	s.shared[p] = len(callers) > 1 || len(callers) == 1 && s.hasContexts(callers[0].Caller)
	return s.shared[p]
}
