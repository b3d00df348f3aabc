package optimize

// This pass copies a loop's exit test in front of the loop, turning while into
// do-while. The same operations run in the same order; the gain is that the body
// is then sure to run, so that its loads may be hoisted.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxRotatedSize bounds the test that is copied.
const maxRotatedSize = 16

func rotateLoops(j *job) {
	var headers []*ir.Block
	entries := map[*ir.Block][]*ir.Block{}
	for _, loop := range j.f.Dominators().FindLoops().Loops {
		header := loop.Header
		leaves := func(b *ir.Block) bool {
			return slices.ContainsFunc(b.Succs, func(s *ir.Block) bool { return !loop.Contains(s) })
		}
		if header.Exit == ir.If && leaves(header) && !slices.ContainsFunc(loop.Latches(), leaves) && header.Size() <= maxRotatedSize &&
			copyable(header) && !slices.ContainsFunc(header.Values, func(v *ir.Value) bool { return v.Op == ir.OpCall }) &&
			j.allow(header.Pos, func() string { return "rotated the loop" }) {
			headers, entries[header] = append(headers, header), loop.Entries()
		}
	}
	if len(headers) == 0 {
		return
	}
	// Each header gets one entry of its own, which copying another does not disturb.
	for _, header := range headers {
		entries[header] = []*ir.Block{header.Gather(entries[header])}
	}
	isolate(j.f, headers)
	for _, header := range headers {
		copyFor(header, entries[header][0])
	}
	j.f.Promote()
}
