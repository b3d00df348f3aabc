package quda

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/pta"
)

// withCallers adds to the functions whose calls get copies those of p, and those of the
// callers that would otherwise share one copy of p. It reports whether p is new.
func (s *summarizer) withCallers(p *pta.Proc) bool {
	m := s.summaries[p]
	if m == nil || !m.applied || m.copied {
		return false
	}
	m.copied = true
	for _, caller := range m.callers {
		s.withCallers(caller)
	}
	return true
}

// hasPaths reports whether copies could tell several call paths to p apart.
func (s *summarizer) hasPaths(p *pta.Proc) bool {
	m := s.summaries[p]
	return m != nil && m.applied && (len(m.callers) > 1 || s.taken[p] || len(m.callers) == 1 && s.hasPaths(m.callers[0]))
}

// copyCallees gives each call of the functions marked so far a copy, if it has none.
func (s *summarizer) copyCallees() {
	refused := 0
	for i := 0; i < len(s.Procs); i++ {
		caller := s.Procs[i]
		for j, call := range caller.Calls {
			for _, callee := range s.promoted[s.ProcsOf(caller.Func)[0].Calls[j]] {
				switch {
				case !s.summaries[callee].copied || callee.Context == call || call.Callee(callee) != callee:
				case !s.taken[callee] && callee.Context == nil:
					// The function lends its own constraints to its first call.
					callee.Context = call
				case s.copiedStmts+len(callee.Stmts) > s.options.Budget.Copied:
					refused++
				default:
					s.copiedStmts += len(s.Copy(call, callee).Stmts)
					s.Stats.Copies++
				}
			}
		}
	}
	if refused > 0 && !s.exhausted {
		s.exhausted = true
		s.fall(fmt.Sprintf("%d call sites", refused), "more copied constraints than the budget", "andersen")
	}
}

// procOf returns the procedure that a node belongs to, or nil.
func (a *Analysis) procOf(n pta.Node) *pta.Proc {
	i, _ := slices.BinarySearchFunc(a.Procs, n, func(p *pta.Proc, n pta.Node) int {
		if p.EndNode <= n {
			return -1
		}
		return 1
	})
	if i == len(a.Procs) || n < a.Procs[i].FirstNode {
		return nil
	}
	return a.Procs[i]
}

// InCopies adds to the queries their like in the procedures from first on, which are
// new copies. A copy numbers its nodes and calls as the original does.
func (a *Analysis) InCopies(queries []pta.OpenQuery, first int) []pta.OpenQuery {
	var all []pta.OpenQuery
	for _, q := range queries {
		all = append(all, q)
		from := a.procOf(max(q.A.Addr, q.B.Addr))
		if q.Call != nil {
			from = q.Call.Caller
		}
		if from == nil || from != a.ProcsOf(from.Func)[0] || !a.liesWithin(q, from) {
			continue
		}
		for _, to := range a.ProcsOf(from.Func) {
			if int(to.ID) < first {
				continue
			}
			twin := q
			for _, n := range []*pta.Node{&twin.A.Addr, &twin.B.Addr} {
				if *n >= from.FirstNode {
					*n += to.FirstNode - from.FirstNode
				}
			}
			if q.Call != nil {
				twin.Call = to.Calls[slices.Index(from.Calls, q.Call)]
			}
			all = append(all, twin)
		}
	}
	return all
}

// liesWithin reports whether a query has no pointer of another procedure. One that has belongs to
// a call that is inlined at one place, and stands for nothing in the other copies.
func (a *Analysis) liesWithin(q pta.OpenQuery, p *pta.Proc) bool {
	isForeign := func(n pta.Node) bool { return a.procOf(n) != nil && a.procOf(n) != p }
	return !isForeign(q.A.Addr) && !isForeign(q.B.Addr)
}
