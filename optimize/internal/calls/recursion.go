package calls

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass inlines a small recursive function into itself, which saves most of
// the calls near the leaves. It declines a function with locals in memory or with
// a frame, since Go code may count those.

const (
	// maxUnfoldedSize bounds a function with its copies of itself.
	maxUnfoldedSize = 130
	// unfoldedLevels is how many calls deep the copies go.
	unfoldedLevels = 2
)

func selfCalls(f *ir.Func) []*ir.Value {
	return slices.DeleteFunc(f.Calls(), func(call *ir.Value) bool { return call.Body() != f })
}

// UnfoldRecursion is the pass recursion.
func UnfoldRecursion(j *job.Job) {
	f := j.Func
	if len(selfCalls(f)) == 0 || f.Size() > maxUnfoldedSize || f.Inlining == ir.InlineNever || f.Obj.Allocates || len(f.Locals) > 0 || f.HadFrame || f.ReturnsTwice ||
		len(j.Facts().Loops().Loops) > 0 {
		return
	}
	original, known := edit.CopyOf(f, f.Name), summaries{}
	for range unfoldedLevels {
		calls := selfCalls(f)
		if f.Size()+original.Size()*len(calls) > maxUnfoldedSize {
			return
		}
		for _, call := range calls {
			call.ResolveArgs()
			if known.refusal(call, original) == "" && j.Allow(call.Pos, "inlined "+f.Name+" into itself") {
				edit.Inline(call, original)
			}
		}
		j.Promote()
	}
}
