package optimize

// This pass turns an indirect call with few targets into tests of the pointer
// and direct calls, which can then be inlined. The indirect call stays as the
// last resort, so a null or unexpected pointer behaves as before. It declines a
// target whose signature differs from the call's.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxTargets bounds the tests put before one call.
const maxTargets = 2

func devirtualize(j *job) {
	var calls []*ir.Value
	for v := range j.f.Values() {
		if v.Op == ir.OpCall && v.Callee() == nil && v.Kind != ir.Struct {
			calls = append(calls, v)
		}
	}
	for _, call := range calls {
		targets, others := j.oracle.Callees(call)
		if others || len(targets) > maxTargets {
			continue
		}
		for _, target := range targets {
			// The test costs as much as it saves unless the callee is then inlined.
			callee := target.Body()
			if callee != nil && callee.Size() <= hotInlineSize && j.inliner.refusal(j.f, call, callee) == "" &&
				j.allow(call.Pos, func() string { return "call through a pointer made a direct call of " + target.Name }) {
				guardCall(call, callee)
			}
		}
	}
}

// guardCall makes call run callee directly when its pointer is callee.
func guardCall(call *ir.Value, callee *ir.Func) {
	head := call.Block
	f := head.Func
	indirect := head.SplitAt(slices.Index(head.Values, call))
	tail := indirect.SplitAt(1)
	direct := f.NewBlock()
	twin := direct.Append(f.Clone(call))
	twin.Args[0], twin.Sig = f.Addr(callee.Obj), callee.Sig
	head.Branch(head.Append(f.NewValue(ir.OpEq, ir.I32, call.Pos, call.Args[0], twin.Args[0])), direct, indirect)
	direct.JumpTo(tail)
	indirect.JumpTo(tail)
	if call.Kind == ir.Void {
		return
	}
	result := tail.NewPhi(call.Kind, call.Pos)
	f.ReplaceUses(call, result)
	result.Name, result.Args[0], result.Args[1] = call.Name, twin, call
}
