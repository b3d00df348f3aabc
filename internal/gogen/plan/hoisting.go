package plan

// This file says which steps from a pointer Go may take ahead of the test that guards them.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

const (
	// maxInlinedByGo is a size past which Go does not inline a function into a loop of its caller.
	maxInlinedByGo = 80
	// maxInvariantDepth bounds the search for an operand that changes in a loop.
	maxInvariantDepth = 5
)

// indexesOf returns the steps by a variable that lead from root to an address.
func indexesOf(root, addr *ir.Value) (steps []*ir.Value) {
	for ; addr != root; addr = addr.Args[0] {
		if !IsConstantStep(addr) {
			steps = append(steps, addr)
		}
	}
	return steps
}

// MayHoist reports whether there are steps by a variable, and none changes in the loop around
// their use. Outside loops, that matters only in a small function.
func (fn *Function) MayHoist(steps []*ir.Value, loop *ir.Loop) bool {
	if len(steps) == 0 || loop == nil && fn.size > maxInlinedByGo {
		return false
	}
	return !slices.ContainsFunc(steps, func(step *ir.Value) bool { return changesIn(loop, step.Args[1], maxInvariantDepth) })
}

// MayHoistFromStatic is MayHoist for the steps from base that a block uses, if base may come from a global or a string.
func (fn *Function) MayHoistFromStatic(base *ir.Value, steps []*ir.Value, loops *ir.LoopNest, in *ir.Block) bool {
	loop := loops.Of(in)
	steps = slices.Clone(steps)
	// Go does not look into a number from before the loop.
	for length := 0; passesOn(base) && loops.Of(base.Block) == loop; length++ {
		if length > maxGoSteps {
			return fn.MayHoist(steps, loop) || len(steps) == 0
		}
		if len(base.Args) > 1 && base.Args[1].Op != ir.OpConst {
			steps = append(steps, base)
		}
		base = base.Args[0]
	}
	return base.Op == ir.OpAddr && !IsLocal(base) && fn.MayHoist(steps, loop)
}

// changesIn reports whether v is known to depend on a φ, a load or a call in the loop, or if that is nil, in the function.
func changesIn(loop *ir.Loop, v *ir.Value, depth int) bool {
	if v.Block == nil || loop != nil && !loop.Contains(v.Block) || depth == 0 {
		return false
	}
	if !v.Op.IsPure() && (v.Op != ir.OpCall || v.Callee() == nil || !v.Callee().Intrinsic) {
		return true
	}
	return slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return changesIn(loop, a, depth-1) })
}
