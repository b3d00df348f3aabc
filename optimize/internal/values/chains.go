package values

// Every query walks from an address back to its base, so a thousand times *p++ in a row would
// take quadratic time. This part of simplify gives every so many steps of such a chain one
// step from its start, by the sum of the bytes. That is the same address, since both wrap alike.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// maxChain is the most steps that are left in a row.
const maxChain = 32

// ShortenChains is the pass simplify, for long chains of pointer arithmetic.
func ShortenChains(j *job.Job) {
	length := make([]int32, j.Func.NumValues())
	for _, b := range j.Facts().Dominators().Order {
		for _, v := range slices.Clone(b.Values) {
			if !isPlainStep(v) {
				continue
			}
			length[v.ID] = length[v.Args[0].ID] + 1
			if length[v.ID] <= maxChain {
				continue
			}
			length[v.ID] = 1
			if j.AllowOnce("shortened chains of pointer arithmetic") {
				stepFromStart(v)
			}
		}
	}
}

// isPlainStep reports whether v moves a pointer, and promises nothing of where to.
func isPlainStep(v *ir.Value) bool {
	return v.Op == ir.OpIndex && !v.InBounds && !v.Strays && !v.Guarded
}

func stepFromStart(v *ir.Value) {
	b := edit.Before(v)
	start, bytes := v, b.Func.Const(b.Func.Target.Word(), 0)
	for ; isPlainStep(start); start = start.Args[0] {
		bytes = b.Advance(bytes, start.Args[1], start.Int)
		v.Spelling |= start.Spelling
	}
	v.Args = []*ir.Value{start, bytes}
	v.Spelling |= ir.AsByteCount
	v.Int = 1
	v.Type = nil
}
