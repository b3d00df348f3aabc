package calls

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/job"
)

// A function has a frame if the address of a local travels, or if it passes variable
// arguments. This pass lets the frame start late where not every path needs it, so that
// only those paths pay. The back end picks the place, and sees to what else a frame
// does: it delivers signals, and Go code may count frames to bound recursion.

// DelayFrame is the pass frames.
func DelayFrame(j *job.Job) {
	f := j.Func
	if f == j.Program.Main || !f.MayNeedFrame() || f.ReturnsTwice {
		return
	}
	captured := f.CapturedLocals()
	needsFrame := func(v *ir.Value) bool {
		return v.PassesVarargs() || slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return a.Op == ir.OpAddr && captured[a.Obj] })
	}
	dom := j.Facts().Dominators()
	for b := dom.Spine(); b != nil; b = dom.Idom(b) {
		if slices.ContainsFunc(b.Values, needsFrame) {
			return
		}
	}
	f.LateFrame = j.Allow(f.Pos, "moved the frame of "+f.Name+" to the paths that need it")
}
