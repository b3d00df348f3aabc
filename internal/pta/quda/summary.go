package quda

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// summary measures what a procedure promotes to a call site, callees included.
type summary struct {
	// effects counts the statements that a caller can notice, and size all.
	effects, size int
	allocates     bool
	// applied is set when each call site gets its own copy.
	applied bool
}

const (
	// sizePerEffect bounds the statements that feed each promoted one.
	sizePerEffect = 8
	// maxAllocatorEffects is the most that a function may do to be taken for an allocator.
	maxAllocatorEffects = 8
)

type summarizer struct {
	*Analysis
	graph     *pta.CallGraph
	summaries map[*pta.Proc]*summary
	// allocators lists the escaped functions that do little but allocate.
	allocators []*pta.Proc
}

func (a *Analysis) applySummaries(graph *pta.CallGraph) {
	s := &summarizer{Analysis: a, graph: graph, summaries: map[*pta.Proc]*summary{}}
	s.findAllocators()
	// A function whose address is never taken lends its own constraints to its first call.
	taken := map[*pta.Proc]bool{}
	for _, o := range a.Objects {
		taken[o.Proc] = taken[o.Proc] || o.Kind == pta.Code
	}
	for _, p := range a.Procs {
		s.of(p)
	}
	left, refused := a.options.Budget.Copied, 0
	for i := 0; i < len(a.Procs); i++ {
		caller := a.Procs[i]
		for j, call := range caller.Calls {
			for _, callee := range s.callees(a.ProcsOf(caller.Func)[0].Calls[j]) {
				switch {
				case !s.of(callee).applied:
				case !taken[callee]:
					taken[callee], callee.Context = true, call
				case left < len(callee.Stmts):
					refused++
				default:
					left -= len(a.Copy(call, callee).Stmts)
					a.Stats.Copies++
				}
			}
		}
	}
	if refused > 0 {
		a.fall(fmt.Sprintf("%d call sites", refused), "more copied constraints than the budget", "andersen")
	}
}

// findAllocators serves the calls through Unknown pointers. A pointer to an
// allocator is often Unknown only because the blocks are not told apart yet.
func (s *summarizer) findAllocators() {
	var found []*pta.Proc
	for _, p := range s.Procs {
		if s.graph.Entered[p.ID] && p.Func.Sig.Result.Kind == ir.Ptr {
			if m := s.of(p); m.applied && m.allocates && m.effects <= maxAllocatorEffects {
				found = append(found, p)
			}
		}
	}
	clear(s.summaries)
	s.allocators, s.Stats.OverLimit = found, 0
}

// callees returns the procedures that an original call may come to reach.
func (s *summarizer) callees(c *pta.Call) []*pta.Proc {
	if c.Callback {
		return nil
	}
	callees := slices.Clip(s.graph.Callees[c.ID])
	if !s.graph.Unknown[c.ID] || c.Target == pta.Source || c.At.Kind != ir.Ptr {
		return callees
	}
	for _, p := range s.allocators {
		fits := slices.EqualFunc(c.At.Args[1:], p.Func.Params, func(arg, param *ir.Value) bool { return (arg.Kind == ir.Ptr) == (param.Kind == ir.Ptr) })
		// One that calls through a pointer itself might call itself.
		if fits && !slices.Contains(callees, p) && !s.reachesPointerCall(p) {
			callees = append(callees, p)
		}
	}
	return callees
}

func (s *summarizer) reachesPointerCall(p *pta.Proc) bool {
	return slices.ContainsFunc(p.Calls, func(c *pta.Call) bool {
		if c.Direct == nil {
			return c.Target != pta.Source && c.At.Kind == ir.Ptr
		}
		return !s.graph.Recursive[c.Direct.ID] && s.of(c.Direct).applied && s.reachesPointerCall(c.Direct)
	})
}

// of returns the summary of an original procedure.
func (s *summarizer) of(p *pta.Proc) *summary {
	m := s.summaries[p]
	if m != nil {
		return m
	}
	m = &summary{size: len(p.Stmts), effects: int(p.Result.Words)}
	s.summaries[p] = m
	if s.graph.Recursive[p.ID] || p.Func.ReturnsTwice || p.Func == s.IR.Main || p == s.Program.Start {
		return m
	}
	for i := range p.Stmts {
		switch stmt := &p.Stmts[i]; {
		case s.allocates(stmt):
			m.effects, m.allocates = m.effects+1, true
		case stmt.Op == pta.Store && stmt.Src != pta.Source && stmt.Src != pta.Null && !storesToLocal(stmt):
			m.effects++
		}
	}
	for _, c := range p.Calls {
		for _, callee := range s.callees(c) {
			if inner := s.of(callee); inner.applied {
				// The callee's result stays in this procedure.
				m.effects, m.size = m.effects+inner.effects-int(callee.Result.Words), m.size+inner.size
				m.allocates = m.allocates || inner.allocates
			}
		}
	}
	if limit := s.options.Budget.Promoted; m.effects > 0 && (m.allocates || s.options.AllCallees) {
		if m.applied = m.effects <= limit && m.size <= limit*sizePerEffect; !m.applied {
			s.Stats.OverLimit++
		}
	}
	return m
}

func (a *Analysis) allocates(stmt *pta.Stmt) bool {
	return stmt.Op == pta.Addr && a.Objects[a.ObjectOf(stmt.Loc)].Kind == pta.Heap
}

func storesToLocal(stmt *pta.Stmt) bool {
	if stmt.At.Op != ir.OpStore {
		return false
	}
	o := ir.RootObject(stmt.At.Args[0])
	return o != nil && o.Kind == ir.Local
}
