package optimize

// This pass moves cheap arithmetic from before a switch into the cases that use it. An
// interpreter otherwise decodes operands for all of them, and holds each in a register.
// The operations are pure and cannot trap, and their operands dominate the new places.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// minSunkCases is the successors from which a switch is worth it.
const minSunkCases = 8

func sinkIntoCases(j *job) {
	var switches []*ir.Block
	for _, b := range j.f.Blocks {
		if len(b.Succs) >= minSunkCases && j.f.Cyclic()[b.ID] && !j.onlyAsks() {
			switches = append(switches, b)
		}
	}
	for _, b := range switches {
		for _, next := range slices.Clone(b.Succs) {
			if len(next.Phis) > 0 {
				b.SplitEdge(next)
			}
		}
		j.reshaped = true
		dom := j.f.Dominators()
		for _, v := range slices.Backward(slices.Clone(b.Values)) {
			if uses := usesAfter(v); len(uses) > 0 && isCheap(v) &&
				j.allow(v.Pos, func() string { return "moved arithmetic into the cases that use it" }) {
				sink(v, uses, dom)
			}
		}
	}
}

// isCheap reports whether v takes one instruction, and no more registers than its result would.
func isCheap(v *ir.Value) bool {
	return cannotTrap(v) && !v.Kind.IsFloat() && v.Op != ir.OpDiv && v.Op != ir.OpRem &&
		(len(v.Args) == 1 || v.Args[1].Op == ir.OpConst || v.Op == ir.OpIndex && v.Args[1].Block == v.Block)
}

// use is an operand, and the block in which it is read.
type use struct {
	operand **ir.Value
	block   *ir.Block
}

// usesAfter returns the uses of v, or nil if one is in its own block.
func usesAfter(v *ir.Value) (uses []use) {
	for _, b := range v.Block.Func.Blocks {
		if b.Control == v {
			uses = append(uses, use{&b.Control, b})
		}
	}
	for user := range v.Block.Func.Values() {
		for i, a := range user.Args {
			if a == v && user.Op == ir.OpPhi {
				uses = append(uses, use{&user.Args[i], user.Block.Preds[i]})
			} else if a == v {
				uses = append(uses, use{&user.Args[i], user.Block})
			}
		}
	}
	if slices.ContainsFunc(uses, func(u use) bool { return u.block == v.Block }) {
		return nil
	}
	return uses
}

// sink gives a copy of v to each block that v's block dominates directly and that leads to a use.
func sink(v *ir.Value, uses []use, dom *ir.DomTree) {
	copies := map[*ir.Block]*ir.Value{}
	for _, u := range uses {
		home := u.block
		for dom.Idom(home) != v.Block {
			home = dom.Idom(home)
		}
		if copies[home] == nil {
			copies[home] = home.Func.Clone(v)
			home.Insert(0, copies[home])
		}
		*u.operand = copies[home]
	}
	v.Block.Values = slices.DeleteFunc(v.Block.Values, func(other *ir.Value) bool { return other == v })
}
