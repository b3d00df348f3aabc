package optimize

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/optimize/internal/job"
)

// Prepare ends each block at a call that never returns, so that analyses and
// passes can tell error paths from the rest. It also notes what only the source shows:
// which functions have a frame, and how pointer arithmetic is spelled.
//
// It trusts the libc table and what it derives from that, never an attribute:
// a function declared noreturn that does return would behave differently.
func (o *Optimizer) Prepare() {
	for _, f := range o.run.Program.Funcs {
		f.HadFrame = f.MayNeedFrame()
		f.KeepSpellings()
		if !job.MayRewrite(f) {
			f.DropExpiries()
		}
	}
	n := noReturns{o.run.World.Models, map[*ir.Func]bool{}}
	for _, cycle := range o.run.Program.CallCycles() {
		for found := -1; found < len(n.funcs); {
			found = len(n.funcs)
			for _, f := range cycle {
				o.attempt(f, "in preparation", func() { n.cut(f) })
			}
		}
	}
}

// noReturns knows the functions that never return.
type noReturns struct {
	models libc.Table
	funcs  map[*ir.Func]bool
}

func (n noReturns) isCalledBy(v *ir.Value) bool {
	m := n.models.Library(v)
	return n.funcs[v.Body()] || m != nil && m.Has(libc.NoReturn)
}

// cut drops what follows their calls in f, and adds f if it is then one of them.
func (n noReturns) cut(f *ir.Func) {
	if f.Blocks == nil || f.ReturnsTwice || f.Unoptimized != "" {
		return
	}
	changed := false
	for _, b := range f.Blocks {
		end := 1 + slices.IndexFunc(b.Values, n.isCalledBy)
		if end > 0 && (end < len(b.Values) || b.Exit != ir.Unreachable) {
			b.Values = b.Values[:end]
			b.KeepOnly(nil)
			changed = true
		}
	}
	if changed {
		f.Tidy()
		// The block of a restrict pointer may have gone with the code after the call.
		f.CheckRestricts()
	}
	if !f.Returning()[f.Entry().ID] {
		n.funcs[f] = true
	}
}
