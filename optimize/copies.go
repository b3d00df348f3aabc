package optimize

// This pass turns memcpy, memmove and memset of a small constant size into
// plain accesses. An ir.OpMemCopy allows overlap, as memmove does. Only the
// library's own functions qualify. A copy becomes a scalar access only where
// the target allows unaligned ones.

import (
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

const (
	// maxExpandedBytes is the longest copy that Go does without a call.
	maxExpandedBytes = 128
	// maxSpreadBytes bounds the stores for a fill with a byte other than zero.
	maxSpreadBytes = 32
	// everyByte is the factor that repeats a byte throughout a word.
	everyByte = 0x0101010101010101
)

func expandCopies(j *job) {
	for _, b := range j.f.Blocks {
		for _, v := range slices.Clone(b.Values) {
			if v.Op != ir.OpCall {
				continue
			}
			m := j.oracle.World().Models.Of(v)
			if m == nil || m.Result != libc.First || m.Uses != "DCn" && m.Uses != "z-n" || v.Callee().Canonical().Defined {
				continue
			}
			v.ResolveArgs()
			size, fills := v.Args[3], m.Uses == "z-n"
			spreads := fills && !v.Args[2].IsConst(0)
			if size.Op != ir.OpConst || size.Int <= 0 || size.Int > maxExpandedBytes || v.Args[1].Kind != ir.Ptr || !fills && v.Args[2].Kind != ir.Ptr ||
				spreads && (size.Int > maxSpreadBytes || !j.f.Target.Unaligned || !v.Args[2].Kind.IsInt()) ||
				!j.allow(v.Pos, func() string { return describeOperation(v) + " made a plain access" }) {
				continue
			}
			if spreads {
				spread(ahead(v), v, size.Int)
			} else {
				b.Insert(slices.Index(b.Values, v), expandCopy(j.f, v, size.Int, fills)...)
			}
			v.Replace(v.Args[1])
		}
	}
}

// spread stores the byte of a memset in whole words.
func spread(b builder, call *ir.Value, size int64) {
	f := b.block.Func
	kind, offsets := wordsCovering(f.Target, size)
	word := b.convert(b.withConstant(ir.OpMul, b.convert(b.convert(call.Args[2], ir.U8), ir.U64), everyByte), kind)
	for _, at := range offsets {
		b.put(derive(f, call, ir.OpStore, ir.Void, b.offset(call.Args[1], at), word))
	}
}

func expandCopy(f *ir.Func, call *ir.Value, size int64, fills bool) []*ir.Value {
	to, from := call.Args[1], call.Args[2]
	if fills {
		zero := derive(f, call, ir.OpMemZero, ir.Void, to)
		zero.Int = size
		return []*ir.Value{zero}
	}
	// A copy to or from a whole scalar variable lets the variable stay in a register.
	for _, end := range []*ir.Value{to, from} {
		if end.Op == ir.OpAddr && end.Obj.Kind == ir.Local && end.Obj.Type.Kind.IsScalar() && end.Obj.Type.Size == size && f.Target.Unaligned {
			load := derive(f, call, ir.OpLoad, end.Obj.Type.Kind, from)
			return []*ir.Value{load, derive(f, call, ir.OpStore, ir.Void, to, load)}
		}
	}
	block := derive(f, call, ir.OpMemCopy, ir.Void, to, from)
	block.Int, block.Disjoint = size, strings.HasSuffix(call.Callee().Name, "memcpy")
	return []*ir.Value{block}
}

// derive returns a new operation on memory that the oracle judges by from, so
// it must touch nothing that from does not.
func derive(f *ir.Func, from *ir.Value, op ir.Op, kind ir.Kind, args ...*ir.Value) *ir.Value {
	v := f.NewValue(op, kind, from.Pos, args...)
	v.Origin, v.Frame, v.Flipped = from.Original(), from.Frame, from.Flipped
	return v
}
