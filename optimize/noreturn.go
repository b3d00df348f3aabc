package optimize

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

// Prepare ends each block at a call that never returns, so that analyses and
// passes can tell error paths from the rest. It runs before the analysis, and
// notes which functions have a frame in the source.
//
// It trusts the libc table and what it derives from that, never an attribute:
// a function declared noreturn that does return would behave differently.
//
// If it fails on a function, ir.Func.LostBody tells so.
func Prepare(program *ir.Program, models libc.Table) {
	for _, f := range program.Funcs {
		f.HadFrame = hasFrame(f)
	}
	stuck := map[*ir.Func]bool{}
	ends := func(v *ir.Value) bool {
		if v.Op != ir.OpCall {
			return false
		}
		m := models.Of(v)
		return stuck[v.Callee().Body()] || m != nil && m.Has(libc.NoReturn) && !v.Callee().Canonical().Defined
	}
	cut := func(f *ir.Func) bool {
		if f.Blocks == nil || f.ReturnsTwice || f.Unoptimized != "" {
			return false
		}
		changed := false
		for _, b := range f.Blocks {
			if i := slices.IndexFunc(b.Values, ends); i >= 0 && (i+1 < len(b.Values) || b.Exit != ir.Unreachable) {
				b.Values, changed = b.Values[:i+1], true
				b.KeepOnly(nil)
			}
		}
		if changed {
			f.Tidy()
			// The block of a restrict pointer may have gone with the code after the call.
			f.CheckRestricts()
		}
		found := !stuck[f] && !f.Returning()[f.Entry().ID]
		stuck[f] = stuck[f] || found
		return found
	}
	for _, cycle := range callOrder(program) {
		for again := true; again; {
			again = false
			for _, f := range cycle {
				attempt(f, "in preparation", func() { again = cut(f) || again })
			}
		}
	}
}
