package gogen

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

func (fn *function) isSmall() bool { return fn.Size() <= maxInlinedByGo }

// indexesOf returns the steps by a variable that lead to an address.
func indexesOf(addr *ir.Value) (steps []*ir.Value) {
	for root := ir.Root(addr); addr != root && isStep(addr); addr = addr.Args[0] {
		if !isConstantStep(addr) {
			steps = append(steps, addr)
		}
	}
	return steps
}

// mayHoist reports whether there are steps by a variable, and none changes in the loop around
// their use. Outside loops, that matters only in a small function.
func mayHoist(steps []*ir.Value, loop *ir.Loop, small bool) bool {
	if len(steps) == 0 || loop == nil && !small {
		return false
	}
	return !slices.ContainsFunc(steps, func(step *ir.Value) bool { return changesIn(loop, step.Args[1], maxInvariantDepth) })
}

// mayHoistFromStatic is mayHoist for an address in the block being printed, if it starts from a global or a string.
func (p *printer) mayHoistFromStatic(s sum) bool {
	start, steps, loop := s.base, slices.Clone(s.indexes), p.loops.Of(p.inBlock)
	// Go does not look into a number from before the loop.
	for ; passesOn(start) && p.loops.Of(start.Block) == loop; start = start.Args[0] {
		if len(start.Args) > 1 && start.Args[1].Op != ir.OpConst {
			steps = append(steps, start)
		}
	}
	return start.Op == ir.OpAddr && !isLocal(start) && mayHoist(steps, loop, p.small)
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
