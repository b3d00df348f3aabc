package memory

import (
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass turns memcpy, memmove and memset of a small constant size into
// plain accesses. An ir.OpMemCopy allows overlap, as memmove does. Only the
// library's own functions qualify. A copy becomes a scalar access only where
// the target allows unaligned ones.

const (
	// maxExpandedBytes is the longest copy that Go does without a call.
	maxExpandedBytes = 128
	// maxGoMove is the longest copy that Go does without a call if the two may overlap, and maxMovedBytes the longest that is done by words.
	maxGoMove, maxMovedBytes = 16, 32
	// maxSpreadBytes bounds the stores for a fill with a byte other than zero.
	maxSpreadBytes = 32
)

// These are libc.Model.Uses for the functions that the pass knows.
const (
	usesOfMemmove = "DCn"
	usesOfMemset  = "z-n"
)

// ExpandCopies is the pass copies.
func ExpandCopies(j *job.Job) {
	for _, call := range j.Func.Calls() {
		m := j.World.Models.Library(call)
		if m == nil || m.Result != libc.First || m.Uses != usesOfMemmove && m.Uses != usesOfMemset {
			continue
		}
		call.ResolveArgs()
		expand := expansionOf(call, m)
		if expand != nil && j.Allow(call.Pos, job.Describe(call)+" made a plain access") {
			expand(edit.Before(call), call, call.Args[3].Int)
			call.Replace(call.Args[1])
		}
	}
}

// expansionOf returns what writes out the call, or nil.
func expansionOf(call *ir.Value, m *libc.Model) func(b *edit.Builder, call *ir.Value, size int64) {
	to, source := call.Args[1], call.Args[2]
	size := call.Args[3]
	switch {
	case size.Op != ir.OpConst || size.Int <= 0 || size.Int > maxExpandedBytes || to.Kind != ir.Ptr:
	case m.Uses == usesOfMemmove && source.Kind == ir.Ptr:
		return expandCopy
	case m.Uses == usesOfMemset && source.IsConst(0):
		return expandClear
	case m.Uses == usesOfMemset && source.Kind.IsInt() && size.Int <= maxSpreadBytes && call.Block.Func.Target.Unaligned:
		return expandFill
	}
	return nil
}

// expandFill stores the byte of a memset in whole words.
func expandFill(b *edit.Builder, call *ir.Value, size int64) {
	kind, offsets := edit.WordsCovering(b.Func.Target, size)
	word := b.Spread(call.Args[2], kind)
	for _, at := range offsets {
		b.Derived(call, ir.OpStore, ir.Void, b.Offset(call.Args[1], at), word)
	}
}

func expandClear(b *edit.Builder, call *ir.Value, size int64) {
	zero := b.Derived(call, ir.OpMemZero, ir.Void, call.Args[1])
	zero.Int = size
}

func expandCopy(b *edit.Builder, call *ir.Value, size int64) {
	to, from := call.Args[1], call.Args[2]
	// A copy to or from a whole scalar variable lets the variable stay in a register.
	for _, end := range []*ir.Value{to, from} {
		if end.Op == ir.OpAddr && end.Obj.Kind == ir.Local && end.Obj.Type.Kind.IsScalar() && end.Obj.Type.Size == size && b.Func.Target.Unaligned {
			content := b.Derived(call, ir.OpLoad, end.Obj.Type.Kind, from)
			b.Derived(call, ir.OpStore, ir.Void, to, content)
			return
		}
	}
	block := b.Derived(call, ir.OpMemCopy, ir.Void, to, from)
	block.Int = size
	block.Disjoint = strings.HasSuffix(call.Callee().Name, "memcpy")
}

// FitCopies is the pass copies, once no other pass looks at them. A short copy that may overlap becomes loads and
// then stores. One of any length becomes the intrinsic, which can take the address of a Go variable.
func FitCopies(j *job.Job) {
	for _, v := range j.Values() {
		v.ResolveArgs()
		m := j.World.Models.Library(v)
		switch {
		case v.Op == ir.OpMemCopy && !v.Disjoint && !v.Volatile && v.Int > maxGoMove && v.Int <= maxMovedBytes && j.Func.Target.Unaligned && mayBeSameObject(v.Args[0], v.Args[1]):
			if j.Allow(v.Pos, job.Describe(v)+" made loads and stores") {
				moveByWords(v)
			}
		case m != nil && m.Result == libc.First && m.Uses == usesOfMemmove && copiesLocal(v):
			if j.Allow(v.Pos, job.Describe(v)+" needs no frame") {
				edit.Before(v).Intrinsic(ir.Move, ir.Void, v.Args[1:]...)
				v.Replace(v.Args[1])
			}
		}
	}
}

func copiesLocal(call *ir.Value) bool {
	to, from := call.Args[1], call.Args[2]
	return to.Kind == ir.Ptr && from.Kind == ir.Ptr && (to.LeadsIntoLocal() || from.LeadsIntoLocal())
}

func moveByWords(block *ir.Value) {
	b := edit.Before(block)
	kind, offsets := edit.WordsCovering(b.Func.Target, block.Int)
	var words []*ir.Value
	for _, at := range offsets {
		words = append(words, b.Derived(block, ir.OpLoad, kind, b.Offset(block.Args[1], at)))
	}
	for i, at := range offsets {
		b.Derived(block, ir.OpStore, ir.Void, b.Offset(block.Args[0], at), words[i])
	}
	block.Remove()
}
