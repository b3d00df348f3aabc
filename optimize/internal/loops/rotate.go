package loops

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass copies a loop's exit test in front of the loop, turning while into
// do-while. The same operations run in the same order; the gain is that the body
// is then sure to run, so that its loads may be hoisted.

// maxRotatedSize bounds the test that is copied.
const maxRotatedSize = 16

// Rotate is the pass rotate.
func Rotate(j *job.Job) {
	var rotated []*ir.Loop
	for _, loop := range j.Facts().Loops().Loops {
		if testsAtTop(loop) && j.Allow(loop.Header.Pos, "rotated the loop") {
			rotated = append(rotated, loop)
		}
	}
	if len(rotated) == 0 {
		return
	}
	// Each header gets one entry of its own, which copying another does not disturb.
	var headers, entries []*ir.Block
	for _, loop := range rotated {
		headers = append(headers, loop.Header)
		entries = append(entries, loop.Header.Gather(loop.Entries()))
	}
	edit.Isolate(j.Func, headers)
	for i, header := range headers {
		edit.CopyFor(header, entries[i])
	}
	j.Promote()
}

// testsAtTop reports whether the loop ends by a small test in its header, and by none in a latch.
func testsAtTop(loop *ir.Loop) bool {
	header := loop.Header
	return header.Exit == ir.If && loop.IsLeftBy(header) && !slices.ContainsFunc(loop.Latches(), loop.IsLeftBy) &&
		header.Size() <= maxRotatedSize && edit.IsCopyable(header) && !slices.ContainsFunc(header.Values, (*ir.Value).IsCall)
}
