package sfs_test

import (
	"slices"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/andersen"
	"github.com/levcc/levcc/internal/pta/cells"
	"github.com/levcc/levcc/internal/pta/sfs"
)

// state is what every cell holds at one point.
type state []*pta.Set

type point struct {
	proc  *pta.Proc
	block *ir.Block // nil for the exit
}

// naive carries all of memory along every edge of the control-flow graph.
type naive struct {
	*pta.Result
	aux     *pta.Result
	cells   *cells.Table
	at      map[point]state
	written map[*pta.Proc]map[cells.ID]bool
	changed bool
}

func (s *naive) grow(to **pta.Set, set *pta.Set) {
	grown := s.Union(*to, set)
	s.changed = s.changed || grown != *to
	*to = grown
}

func (s *naive) flow(to, from pta.Node) { s.grow(&s.Sets[to], s.Sets[from]) }

func (s *naive) state(p point) state {
	if s.at[p] == nil {
		s.at[p] = make(state, len(s.cells.Cells))
	}
	return s.at[p]
}

// passes reports whether the cell exists on both sides of the call.
func (s *naive) passes(id int, caller, callee *pta.Proc) bool {
	owner, cycle := s.cells.Cells[id].Owner, s.aux.Graph().Cycle
	return owner == nil || cycle[owner.ID] > cycle[callee.ID] || cycle[owner.ID] == cycle[callee.ID] && cycle[caller.ID] == cycle[callee.ID]
}

func (s *naive) findWrites() {
	for _, cycle := range s.aux.Graph().Cycles {
		written := map[cells.ID]bool{}
		for _, p := range cycle {
			s.written[p] = written
			for i := range p.Stmts {
				if stmt := &p.Stmts[i]; stmt.Op == pta.Store {
					for _, id := range s.cells.Written(stmt) {
						written[id] = true
					}
				} else if stmt.Op == pta.Invoke && !stmt.Call.Callback {
					for _, callee := range s.aux.Graph().Callees[stmt.Call.ID] {
						for id := range s.written[callee] {
							written[id] = written[id] || s.written[callee][id] && s.passes(int(id), p, callee)
						}
					}
				}
			}
		}
	}
}

func (s *naive) call(c *pta.Call, before state) state {
	after := make(state, len(before))
	callees, unknown := s.Targets(c, s.Sets[c.Target])
	listed := slices.DeleteFunc(slices.Clone(callees), func(p *pta.Proc) bool { return c.Callback || !slices.Contains(s.aux.Graph().Callees[c.ID], p) })
	if unknown || c.Callback || len(listed) < len(callees) {
		c.Bind(nil, s.flow)
		copy(after, before)
	}
	for id := range before {
		if !slices.ContainsFunc(s.aux.Graph().Callees[c.ID], func(p *pta.Proc) bool { return s.written[p][cells.ID(id)] && s.passes(id, c.Caller, p) }) {
			after[id] = before[id]
		}
	}
	for _, callee := range listed {
		c.Bind(callee, s.flow)
		for id, set := range before {
			if s.passes(id, c.Caller, callee) {
				s.grow(&s.state(point{callee, callee.Func.Entry()})[id], set)
				if s.written[callee][cells.ID(id)] {
					set = s.state(point{proc: callee})[id]
				}
			}
			after[id] = s.Union(after[id], set)
		}
	}
	return after
}

func (s *naive) apply(stmt *pta.Stmt, memory state) state {
	switch stmt.Op {
	case pta.Addr:
		s.grow(&s.Sets[stmt.Dst], s.Single(stmt.Loc))
	case pta.Copy:
		s.flow(stmt.Dst, stmt.Src)
	case pta.Shift:
		s.grow(&s.Sets[stmt.Dst], s.MoveAll(s.Sets[stmt.Src], stmt.Step))
	case pta.Load:
		touched := s.cells.Read(s.Sets[stmt.Src], stmt.Size)
		s.grow(&s.Sets[stmt.Dst], touched.Rest)
		for _, id := range touched.Cells {
			s.grow(&s.Sets[stmt.Dst], memory[id])
		}
	case pta.Store:
		targets := s.Sets[stmt.Dst]
		for _, id := range s.cells.Written(stmt) {
			if !stmt.Weak && (targets == nil || s.cells.Replaces(id, targets, stmt.Size)) {
				memory[id] = nil
			}
			if slices.Contains(s.cells.Read(targets, stmt.Size).Cells, id) {
				memory[id] = s.Union(memory[id], s.Sets[stmt.Src])
			}
		}
	case pta.Invoke:
		return s.call(stmt.Call, memory)
	}
	return memory
}

func (s *naive) visit(p *pta.Proc) {
	for _, n := range p.Inputs() {
		if s.aux.Graph().Entered[p.ID] {
			s.grow(&s.Sets[n], s.aux.Sets[n])
		}
	}
	for _, b := range p.Func.Blocks {
		memory := slices.Clone(s.state(point{p, b}))
		for i := range p.Stmts {
			if p.Stmts[i].Block == b {
				memory = s.apply(&p.Stmts[i], memory)
			}
		}
		next := b.Succs
		if b.Exit == ir.Return {
			next = []*ir.Block{nil}
		}
		for _, to := range next {
			for id, set := range memory {
				s.grow(&s.state(point{p, to})[id], set)
			}
		}
	}
}

func TestEqualsNaiveSolver(t *testing.T) {
	refined := 0
	ctest.Generated(t, 60, func(t *testing.T, program *ir.Program) {
		if slices.ContainsFunc(program.Funcs, func(f *ir.Func) bool { return f.ReturnsTwice }) {
			t.Skip("setjmp has no edges to follow")
		}
		aux, _ := andersen.Solve(ctest.Constraints(program), andersen.Options{}, 1<<40)
		s := &naive{aux: aux, cells: cells.New(aux, nil), at: map[point]state{}, written: map[*pta.Proc]map[cells.ID]bool{}}
		s.Result = &pta.Result{Program: aux.Program, Sets: make([]*pta.Set, aux.NumNodes), Escaped: aux.Escaped}
		s.findWrites()
		for s.grow(&s.Sets[pta.Source], aux.Sets[pta.Source]); s.changed; {
			s.changed = false
			for _, p := range aux.Procs {
				s.visit(p)
			}
		}
		s.Trim()
		got, _ := sfs.Solve(aux, pta.DefaultBudget(1))
		ctest.Same(t, got, s.Result)
		if !slices.Equal(got.Sets[pta.Sink+1:], aux.Sets[pta.Sink+1:]) {
			refined++
		}
	})
	if refined == 0 {
		t.Error("no program gained from flow sensitivity")
	}
}
