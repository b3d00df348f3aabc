package optimize

// This pass uses the known length of a string literal: strlen of it is a constant,
// and strcpy and strcat from it are block copies. Only the library's own
// functions qualify.

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

// literalSize returns the bytes of a literal up to and with its first NUL, or 0.
func literalSize(v *ir.Value) int64 {
	if v.Op != ir.OpAddr || v.Obj.Kind != ir.String || v.Obj.Type.Size > maxExpandedBytes {
		return 0
	}
	return int64(strings.IndexByte(v.Obj.Bytes, 0) + 1)
}

func expandLiterals(j *job) {
	for _, call := range slices.Collect(j.f.Values()) {
		if call.Op != ir.OpCall || j.oracle.World().Models.Of(call) == nil || call.Callee().Canonical().Defined {
			continue
		}
		name := strings.TrimPrefix(call.Callee().Name, "__builtin_")
		if name != "strlen" && name != "strcpy" && name != "strcat" || name == "strlen" && !call.Kind.IsInt() || call.Args[1].Kind != ir.Ptr {
			continue
		}
		literal := call.Args[len(call.Args)-1]
		if size := literalSize(literal); size > 0 && j.allow(call.Pos, func() string { return describeOperation(call) + " uses the literal's length" }) {
			if name == "strlen" {
				call.Replace(j.f.Const(call.Kind, size-1))
			} else {
				copyLiteral(j.f, call, size, name == "strcat")
			}
		}
	}
}

func copyLiteral(f *ir.Func, call *ir.Value, size int64, appends bool) {
	b, to := call.Block, call.Args[1]
	if appends {
		b, to = findEnd(f, call)
	}
	block := derive(f, call, ir.OpMemCopy, ir.Void, to, call.Args[2])
	block.Int = size
	b.Insert(slices.Index(b.Values, call), block)
	call.Replace(call.Args[1])
}

// findEnd puts before strcat the search for the end of its first argument, and
// returns the block that has the call afterwards, and the end.
func findEnd(f *ir.Func, call *ir.Value) (*ir.Block, *ir.Value) {
	head := call.Block
	tail, search := head.SplitAt(slices.Index(head.Values, call)), f.NewBlock()
	first := head.Append(derive(f, call, ir.OpLoad, ir.U8, call.Args[1]))
	head.Branch(head.Append(f.NewValue(ir.OpEq, ir.I32, call.Pos, first, f.Const(ir.U8, 0))), tail, search)
	// Unless the string is empty, strchr finds the end faster than a loop would.
	strchr := &ir.Object{Kind: ir.Function, Name: "__builtin_strchr"}
	found := search.Append(derive(f, call, ir.OpCall, ir.Ptr, f.Addr(strchr), call.Args[1], f.Const(ir.I32, 0)))
	found.Sig = &ir.Signature{Params: []*ir.Type{f.ScalarType(ir.Ptr), f.ScalarType(ir.I32)}, Result: f.ScalarType(ir.Ptr)}
	search.JumpTo(tail)
	end := tail.NewPhi(ir.Ptr, call.Pos)
	end.Args[0], end.Args[1] = call.Args[1], found
	return tail, end
}
