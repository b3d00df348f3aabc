package optimize

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// A fault in levcc must not change what a function means. A rewrite that fails halfway
// leaves a worthless body, so this file drops it and notes why in Func.Unoptimized. The
// caller must then read the program again, and set that field before any work begins.

// attempt runs work on f, and drops the body if that panics. where says what was going on.
// Under Options.Check it lets the panic through.
func (o *Optimizer) attempt(f *ir.Func, where string, work func()) {
	defer func() {
		if o.run.Check {
			return
		}
		if failure := recover(); failure != nil {
			f.Unoptimized = fmt.Sprintf("%s%s: %v", ir.InternalError, where, failure)
			f.Blocks = nil
		}
	}()
	work()
}

// hasFailed reports whether some body is lost, which makes further work pointless.
func (o *Optimizer) hasFailed() bool {
	return slices.ContainsFunc(o.run.Program.Funcs, (*ir.Func).LostBody)
}

// verifyRewritten keeps malformed IR from the analysis and the back end, which might make wrong Go of it.
func (o *Optimizer) verifyRewritten() {
	for _, f := range o.run.Order {
		if !o.rewritten[f] && !f.Synthetic {
			continue
		}
		o.attempt(f, "after the passes", func() {
			err := f.Verify()
			if err != nil {
				panic(err)
			}
		})
	}
	clear(o.rewritten)
}
