package values

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass moves cheap arithmetic from before a switch into the cases that use it. An
// interpreter otherwise decodes operands for all of them, and holds each in a register.
// The operations are pure and cannot trap, and their operands dominate the new places.

// minSunkCases is the successors from which a switch is worth it.
const minSunkCases = 8

// SinkIntoCases is the pass sink.
func SinkIntoCases(j *job.Job) {
	var switches []*ir.Block
	for _, b := range j.Func.Blocks {
		if len(b.Succs) >= minSunkCases && j.Facts().IsCyclic(b) {
			switches = append(switches, b)
		}
	}
	if len(switches) == 0 {
		return
	}
	j.Reshape()
	for _, b := range switches {
		for _, next := range slices.Clone(b.Succs) {
			if len(next.Phis) > 0 {
				b.SplitEdge(next)
			}
		}
	}
	s := sinker{dom: j.Facts().Dominators(), uses: edit.UsesIn(j.Func)}
	for _, b := range switches {
		for _, v := range slices.Backward(slices.Clone(b.Values)) {
			if isCheap(v) && s.isUsedOnlyLater(v) && j.Allow(v.Pos, "moved arithmetic into the cases that use it") {
				s.sink(v)
			}
		}
	}
}

// isCheap reports whether v takes one instruction, and no more registers than its result would.
func isCheap(v *ir.Value) bool {
	return isQuick(v) && !v.Kind.IsFloat() && (len(v.Args) == 1 || v.Args[1].Op == ir.OpConst || v.Op == ir.OpIndex && v.Args[1].Block == v.Block)
}

type sinker struct {
	dom  *ir.DomTree
	uses edit.Uses
}

func (s sinker) isUsedOnlyLater(v *ir.Value) bool {
	list := s.uses[v]
	return len(list) > 0 && !slices.ContainsFunc(list, func(u edit.Use) bool { return u.Block == v.Block })
}

// sink gives a copy of v to each block that v's block dominates directly and that leads to a use.
func (s sinker) sink(v *ir.Value) {
	copies := map[*ir.Block]*ir.Value{}
	for _, u := range s.uses[v] {
		home := s.dom.ChildAbove(v.Block, u.Block)
		if copies[home] == nil {
			copies[home] = home.Func.Clone(v)
			home.Insert(0, copies[home])
			s.uses.AddOperands(copies[home])
		}
		*u.Operand = copies[home]
		// The copy may stand before another switch.
		s.uses[copies[home]] = append(s.uses[copies[home]], u)
	}
	edit.Unlink(v)
	for i, a := range v.Args {
		s.uses[a] = slices.DeleteFunc(s.uses[a], func(u edit.Use) bool { return u.Operand == &v.Args[i] })
	}
}
