package quda

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// summary measures what a procedure promotes to a call site, callees included.
type summary struct {
	// effects counts the statements that a caller can notice, and size all.
	effects, size int
	yields        yield
	// applied is set when each call site may get its own copy, and copied once it does.
	applied, copied bool
	// callers has an entry for each call that may.
	callers []*pta.Proc
}

const (
	// sizePerEffect bounds the statements that feed each promoted one.
	sizePerEffect = 8
	// maxAllocatorEffects is the most that a function may do to be taken for an allocator.
	maxAllocatorEffects = 8
)

// summarizer decides, on the original procedures, which calls may get copies.
type summarizer struct {
	*Analysis
	graph     *pta.CallGraph
	summaries map[*pta.Proc]*summary
	// promoted lists the callees that each call may get copies of. It leads round no cycle.
	promoted map[*pta.Call][]*pta.Proc
	// allocators lists the escaped functions that do little but allocate.
	allocators []*pta.Proc
	// taken marks the procedures that may have calls without a copy.
	taken       map[*pta.Proc]bool
	copiedStmts int
	exhausted   bool
}

func (a *Analysis) summarize(graph *pta.CallGraph) *summarizer {
	s := &summarizer{Analysis: a, graph: graph, summaries: map[*pta.Proc]*summary{}, promoted: map[*pta.Call][]*pta.Proc{}, taken: map[*pta.Proc]bool{}}
	s.findAllocators()
	for _, o := range a.Objects {
		s.taken[o.Proc] = s.taken[o.Proc] || o.Kind == pta.Code
	}
	for _, p := range a.Procs {
		s.taken[p] = s.taken[p] || graph.Recursive[p.ID]
		s.of(p)
	}
	for _, p := range a.Procs {
		if !s.of(p).applied {
			s.promote(p)
		}
		for _, c := range p.Calls {
			for _, callee := range s.promoted[c] {
				s.of(callee).callers = append(s.of(callee).callers, p)
			}
		}
	}
	return s
}

// promote picks the callees of p whose summaries are applied. One that is still being
// summarized is not, which cuts every cycle.
func (s *summarizer) promote(p *pta.Proc) {
	for _, c := range p.Calls {
		s.promoted[c] = slices.DeleteFunc(slices.Clone(s.callees(c)), func(callee *pta.Proc) bool { return !s.of(callee).applied })
	}
}

// findAllocators serves the calls through Unknown pointers. A pointer to an
// allocator is often Unknown only because the blocks are not told apart yet.
func (s *summarizer) findAllocators() {
	var found []*pta.Proc
	// Outside code may name any external function, but the program's pointers come from its own code.
	named := make([]bool, len(s.Procs))
	for _, p := range s.Procs {
		for i := 0; p != s.Program.Start && i < len(p.Stmts); i++ {
			if stmt := &p.Stmts[i]; stmt.Op == pta.Addr {
				if o := s.Objects[s.ObjectOf(stmt.Loc)]; o.Kind == pta.Code && o.Proc != nil {
					named[o.Proc.ID] = true
				}
			}
		}
	}
	for _, p := range s.Procs {
		if named[p.ID] && s.graph.Entered[p.ID] && p.Func.Sig.Result.Kind == ir.Ptr {
			if m := s.of(p); m.applied && m.yields&inResult != 0 && m.effects <= maxAllocatorEffects {
				found = append(found, p)
			}
		}
	}
	clear(s.summaries)
	s.allocators = found
	s.Stats.OverLimit = 0
}

// callees returns the procedures that an original call may come to reach.
func (s *summarizer) callees(c *pta.Call) []*pta.Proc {
	if c.Callback || s.graph.Dispatched(c) {
		return nil
	}
	callees := slices.Clip(s.graph.Callees[c.ID])
	if !s.graph.Unknown[c.ID] || c.Target == pta.Source || c.At.Kind != ir.Ptr || s.staysUnknown(c.Target) {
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

// staysUnknown reports whether the solver shows n to be Unknown whatever is cloned.
func (s *summarizer) staysUnknown(n pta.Node) bool {
	if s.solver != nil {
		for guard, facts := range s.solver.Facts(n) {
			if guard == nil && facts.Unknown() {
				return true
			}
		}
	}
	return false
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
	// An allocator is often in a cycle, by way of a collector or of its report of failure.
	limit, recursive := s.options.Budget.Promoted, s.graph.Recursive[p.ID]
	if recursive && (p.Func.Sig.Result.Kind != ir.Ptr || m.size > limit*sizePerEffect) || p.Func.ReturnsTwice || p.Func == s.IR.Main || p == s.Program.Start {
		return m
	}
	for i := range p.Stmts {
		switch stmt := &p.Stmts[i]; {
		case s.allocates(stmt):
			m.effects++
		case stmt.Op == pta.Store && stmt.Src != pta.Source && stmt.Src != pta.Null && isEffect(stmt):
			m.effects++
		}
	}
	s.promote(p)
	for _, c := range p.Calls {
		for _, callee := range s.promoted[c] {
			// The callee's result stays in this procedure.
			inner := s.of(callee)
			m.effects = m.effects + inner.effects - int(callee.Result.Words)
			m.size = m.size + inner.size
		}
	}
	m.yields = s.yieldOf(p)
	if m.effects > 0 && (m.yields != 0 || s.options.AllCallees && !recursive) {
		m.applied = m.effects <= limit && m.size <= limit*sizePerEffect
		if recursive {
			m.applied = m.applied && m.effects <= maxAllocatorEffects
		} else if !m.applied {
			s.Stats.OverLimit++
		}
	}
	return m
}

func (a *Analysis) allocates(stmt *pta.Stmt) bool {
	return stmt.Op == pta.Addr && a.Objects[a.ObjectOf(stmt.Loc)].Kind == pta.Heap
}

// isEffect leaves out the stores to locals, and those of numbers.
func isEffect(store *pta.Stmt) bool {
	if store.At.Op != ir.OpStore {
		return true
	}
	o, kind := ir.RootObject(store.At.Args[0]), store.At.Args[1].Kind
	return (o == nil || o.Kind != ir.Local) && (kind == ir.Ptr || kind == ir.Struct)
}
