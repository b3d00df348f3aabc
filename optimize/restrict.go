package optimize

// The oracle must know where the block of a restrict pointer begins, wherever passes copy
// it to. While they run, a fill of no bytes stands there, which none of them moves or drops.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
)

func (o *Optimizer) markRestricts() {
	for _, f := range o.run.Program.Funcs {
		if len(f.Restricts) > 0 && f.Unoptimized == "" {
			o.attempt(f, "in preparation", func() { markRestrictsIn(f) })
		}
	}
}

func markRestrictsIn(f *ir.Func) {
	for _, r := range f.Restricts {
		pointer := r.Entry
		r.Entry = edit.Before(pointer).Op(ir.OpMemZero, ir.Void, f.Const(ir.Ptr, 0))
		for _, step := range append(r.Uses, pointer) {
			step.Replace(step.Args[0])
		}
	}
	f.Tidy()
}

// dropMarks removes those, and any of the ends of lifetimes, which the back end does not know.
func dropMarks(program *ir.Program) {
	for _, f := range program.Funcs {
		f.DropExpiries()
		for _, b := range f.Blocks {
			b.Values = slices.DeleteFunc(b.Values, (*ir.Value).IsRestrictMark)
		}
	}
}
