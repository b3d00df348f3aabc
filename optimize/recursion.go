package optimize

// This pass inlines a small recursive function into itself, which saves most of
// the calls near the leaves. It declines a function with locals in memory or with
// a frame, since Go code may count those.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxUnfoldedSize bounds a function with its copies of itself.
const maxUnfoldedSize = 130

func selfCalls(f *ir.Func) []*ir.Value {
	return slices.DeleteFunc(slices.Collect(f.Values()), func(v *ir.Value) bool { return v.Op != ir.OpCall || v.Callee().Body() != f })
}

func unfoldRecursion(j *job) {
	f := j.f
	size, calls := f.Size(), selfCalls(f)
	if len(calls) == 0 || size*(1+len(calls)) > maxUnfoldedSize || f.NoInline || f.Obj.Allocates || len(f.Locals) > 0 || f.HadFrame || f.ReturnsTwice ||
		len(f.Dominators().FindLoops().Loops) > 0 {
		return
	}
	original := snapshot(f)
	const levels = 2
	for level := 0; level < levels && f.Size()+size*len(calls) <= maxUnfoldedSize; level, calls = level+1, selfCalls(f) {
		for _, call := range calls {
			call.ResolveArgs()
			if j.inliner.refusal(f, call, original) == "" && j.allow(call.Pos, func() string { return "inlined " + f.Name + " into itself" }) {
				inline(call, original)
			}
		}
		f.ResolveCopies()
		f.Promote()
	}
}

// snapshot returns a copy of f that stays as it is.
func snapshot(f *ir.Func) *ir.Func {
	twin := &ir.Func{Name: f.Name, Unit: f.Unit, Pos: f.Pos, Target: f.Target, Sig: f.Sig, Statics: f.Statics}
	e := newExpansion(twin, f)
	for _, param := range f.Params {
		e.values[param.ID] = twin.Clone(param)
		twin.Params = append(twin.Params, e.values[param.ID])
	}
	e.copyBody()
	return twin
}
