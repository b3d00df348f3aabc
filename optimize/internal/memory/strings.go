package memory

// This pass uses the known length of a string literal: strlen of it is a constant,
// and strcpy and strcat from it are block copies. Only the library's own
// functions qualify.

import (
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// ExpandLiterals is the pass strings.
func ExpandLiterals(j *job.Job) {
	for _, call := range j.Func.Calls() {
		if j.World.Models.Library(call) == nil {
			continue
		}
		name := strings.TrimPrefix(call.Callee().Name, "__builtin_")
		size := libc.LiteralSize(call.Args[len(call.Args)-1])
		isKnown := name == "strlen" && call.Kind.IsInt() || name == "strcpy" || name == "strcat"
		if !isKnown || size == 0 || size > maxExpandedBytes || call.Args[1].Kind != ir.Ptr || !j.Allow(call.Pos, job.Describe(call)+" uses the literal's length") {
			continue
		}
		switch name {
		case "strlen":
			call.Replace(j.Func.Const(call.Kind, size-1))
		case "strcpy":
			copyLiteral(call, call.Args[1], size)
		default:
			copyLiteral(call, findEnd(call), size)
		}
	}
}

func copyLiteral(call, to *ir.Value, size int64) {
	block := edit.Before(call).Derived(call, ir.OpMemCopy, ir.Void, to, call.Args[2])
	block.Int = size
	call.Replace(call.Args[1])
}

// findEnd puts before strcat the search for the end of its first argument, and returns the end.
func findEnd(call *ir.Value) *ir.Value {
	b := edit.AtEnd(call.Block).At(call.Pos)
	f, start := b.Func, call.Args[1]
	tail, search := edit.SplitBefore(call), f.NewBlock()
	first := b.Derived(call, ir.OpLoad, ir.U8, start)
	b.Block.Branch(b.WithConstant(ir.OpEq, first, 0), tail, search)
	// Unless the string is empty, strchr finds the end faster than a loop would.
	strchr := &ir.Object{Kind: ir.Function, Name: "__builtin_strchr"}
	found := edit.AtEnd(search).Derived(call, ir.OpCall, ir.Ptr, f.Addr(strchr), start, f.Const(ir.I32, 0))
	found.Sig = &ir.Signature{Params: []*ir.Type{f.ScalarType(ir.Ptr), f.ScalarType(ir.I32)}, Result: f.ScalarType(ir.Ptr)}
	search.JumpTo(tail)
	end := tail.NewPhi(ir.Ptr, call.Pos)
	end.Args = []*ir.Value{start, found}
	return end
}
