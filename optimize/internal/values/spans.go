package values

// This part of classes turns strspn, strcspn and strpbrk with a literal set into a loop over a table, which libc
// builds anew in each call. The loop reads the same bytes. Only the library's own functions qualify.

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// minSetSize leaves to libc the search for one character, which it does by words.
const minSetSize = 2

// LookUpSpans is the pass classes, for those calls.
func LookUpSpans(j *job.Job) {
	// From the end, so that splitting a block at each call moves each operation only once.
	for _, call := range slices.Backward(j.Func.Calls()) {
		name := spanFunction(j, call)
		if name != "" && j.Allow(call.Pos, job.Describe(call)+" looks its characters up in a table") {
			expandSpan(call, name)
		}
	}
}

// spanFunction returns which of the three a call is, if it qualifies, or else "".
func spanFunction(j *job.Job, call *ir.Value) string {
	if j.World.Models.Library(call) == nil || len(call.Args) != 3 || call.Args[1].Kind != ir.Ptr || libc.LiteralSize(call.Args[2]) <= minSetSize {
		return ""
	}
	name := strings.TrimPrefix(call.Callee().Name, "__builtin_")
	if name == "strpbrk" && call.Kind == ir.Ptr || (name == "strspn" || name == "strcspn") && call.Kind.IsInt() {
		return name
	}
	return ""
}

// skippedBy returns the characters that a function passes over.
func skippedBy(name string, literal *ir.Value) (skipped [characterCount]byte) {
	set := literal.Obj.Bytes[:libc.LiteralSize(literal)-1]
	for c := 1; c < characterCount; c++ {
		if isInSet := strings.IndexByte(set, byte(c)) >= 0; isInSet == (name == "strspn") {
			skipped[c] = 1
		}
	}
	return skipped
}

func expandSpan(call *ir.Value, name string) {
	head, start := call.Block, call.Args[1]
	f := head.Func
	tail := edit.SplitBefore(call)
	loop := edit.AtEnd(f.NewBlock()).At(call.Pos)
	loop.Block.Pos = call.Pos
	head.JumpTo(loop.Block)
	cursor := loop.Block.NewPhi(ir.Ptr, call.Pos)
	cursor.Args = []*ir.Value{start, loop.Offset(cursor, 1)}
	character := loop.Op(ir.OpLoad, ir.U8, cursor)
	goesOn := isMember(loop, character, skippedBy(name, call.Args[2]))
	if name != "strpbrk" {
		loop.Block.Branch(goesOn, loop.Block, tail)
		b := edit.Before(call)
		call.Replace(b.Convert(b.Distance(start, cursor), call.Kind))
		return
	}
	end, found := edit.AtEnd(f.NewBlock()).At(call.Pos), f.NewBlock()
	end.Block.Pos = call.Pos
	found.Pos = call.Pos
	loop.Block.Branch(goesOn, loop.Block, end.Block)
	end.Block.Branch(end.WithConstant(ir.OpEq, character, 0), tail, found)
	found.JumpTo(tail)
	result := tail.NewPhi(ir.Ptr, call.Pos)
	result.Args = []*ir.Value{f.Const(ir.Ptr, 0), cursor}
	call.Replace(result)
}
