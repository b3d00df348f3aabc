package values

// This pass picks the calls of libc that get a helper for their common cases: short strings, plain decimal numbers
// and the usual conversions of printf. The helper gives the same result, and hands any other case to libc.
// It is written for musl on 64 bits. A call that runs once, or on the way to an exit, is not worth its code.

import (
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/optimize/internal/job"
)

// TakeShortcuts is the pass shortcuts.
func TakeShortcuts(j *job.Job) {
	f := j.Func
	if !f.Target.HasShortcuts() {
		return
	}
	facts := j.Facts()
	returning := f.Returning()
	for _, call := range f.Calls() {
		if j.World.Models.Library(call) == nil || !libc.HasFasterHelper(call.Callee().Name) {
			continue
		}
		mayRepeat := facts.IsCyclic(call.Block) || f != j.Program.Main && returning[call.Block.ID]
		call.HasShortcut = mayRepeat && j.Allow(call.Pos, job.Describe(call)+" takes a shortcut where it can")
	}
}
