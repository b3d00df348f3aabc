package calls

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass turns an indirect call with few targets into tests of the pointer
// and direct calls, which can then be inlined. The indirect call stays as the
// last resort, so a null or unexpected pointer behaves as before. It declines a
// target whose signature differs from the call's.

// maxTargets bounds the tests put before one call.
const maxTargets = 2

// Devirtualize is the pass devirtualize.
func Devirtualize(j *job.Job) {
	facts, known := j.Facts(), summaries{}
	// From the end, so that splitting a block at each call moves each operation only once.
	for _, call := range slices.Backward(j.Func.Calls()) {
		if call.Callee() != nil || call.Kind == ir.Struct {
			continue
		}
		for _, target := range facts.View().Callees(call, maxTargets) {
			// The test costs as much as it saves unless the callee is then inlined.
			callee := target.Body()
			if callee != nil && known.of(callee).size <= hotInlineSize && known.refusal(call, callee) == "" &&
				j.Allow(call.Pos, "call through a pointer made a direct call of "+target.Name) {
				call = guardCall(call, callee)
			}
		}
	}
}

// guardCall makes call run callee directly when its pointer is callee. It returns the indirect call that is left.
func guardCall(call *ir.Value, callee *ir.Func) *ir.Value {
	b := edit.AtEnd(call.Block).At(call.Pos)
	f := b.Func
	tail := edit.SplitBefore(call)
	direct, indirect := f.NewBlock(), f.NewBlock()
	guessed, other := direct.Append(f.Clone(call)), indirect.Append(f.Clone(call))
	guessed.Args[0] = f.Addr(callee.Obj)
	guessed.Sig = callee.Sig
	b.Block.Branch(b.Binary(ir.OpEq, call.Args[0], guessed.Args[0]), direct, indirect)
	direct.JumpTo(tail)
	indirect.JumpTo(tail)
	if call.Kind == ir.Void {
		call.Remove()
		return other
	}
	result := tail.NewPhi(call.Kind, call.Pos)
	result.Args = []*ir.Value{guessed, other}
	call.Replace(result)
	return other
}
