package optimize

// A function has a frame if the address of a local travels, or if it passes variable
// arguments. This pass lets the frame start late where not every path needs it, so that
// only those paths pay. The back end picks the place, and sees to what else a frame
// does: it delivers signals, and Go code may count frames to bound recursion.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

func passesVarargs(v *ir.Value) bool {
	return v.Op == ir.OpCall && v.Sig.Variadic && len(v.Args)-1 > len(v.Sig.Params)
}

func capturesLocals(f *ir.Func) bool {
	for _, isLocal := range f.CapturedLocals() {
		if isLocal {
			return true
		}
	}
	return false
}

// hasFrame errs towards yes: ccgo and the back end keep some captured locals off the frame.
func hasFrame(f *ir.Func) bool {
	return capturesLocals(f) || slices.ContainsFunc(slices.Collect(f.Values()), passesVarargs)
}

func delayFrame(j *job) {
	f := j.f
	if f == j.program.Main || !hasFrame(f) || f.ReturnsTwice {
		return
	}
	captured := f.CapturedLocals()
	needsFrame := func(v *ir.Value) bool {
		return passesVarargs(v) || slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return a.Op == ir.OpAddr && captured[a.Obj] })
	}
	dom := f.Dominators()
	for b := dom.Spine(); b != nil; b = dom.Idom(b) {
		if slices.ContainsFunc(b.Values, needsFrame) {
			return
		}
	}
	f.LateFrame = j.allow(f.Pos, func() string { return "moved the frame of " + f.Name + " to the paths that need it" })
}
