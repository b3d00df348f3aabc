package expect

// This file tells the code that can run from the originals that inlining and copying leave behind.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// runningFuncs leaves out the functions that were copied and that nothing refers to any more.
// One that nothing ever called is kept, or all its sites would seem to have gone.
func runningFuncs(p *ir.Program, world pta.World) []*ir.Func {
	var funcs []*ir.Func
	reached := map[*ir.Func]bool{nil: true}
	reach := func(f *ir.Func) {
		if !reached[f] {
			reached[f] = true
			funcs = append(funcs, f)
		}
	}
	reach(p.Start)
	reach(p.Main)
	for _, f := range p.Bodies() {
		if f != nil && len(f.CopiedInto) == 0 && f.Source() == f {
			reach(f)
		}
	}
	for _, o := range p.Globals {
		if world.CanName(o) {
			reach(o.Canonical().Func)
		}
	}
	for i := 0; i < len(funcs); i++ {
		for _, o := range slices.AppendSeq(slices.Clone(funcs[i].Mentions), funcs[i].Addresses()) {
			reach(o.Canonical().Func)
		}
	}
	return slices.DeleteFunc(funcs, func(f *ir.Func) bool { return f.Blocks == nil })
}
