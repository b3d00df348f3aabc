package optimize

// A fault in levcc must not change what a function means. A rewrite that fails halfway
// leaves a worthless body, so this file drops it and notes why in Func.Unoptimized. The
// caller must then read the program again, and set that field before any work begins.

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// mayRewrite reports whether the passes may change or copy the body of f.
func mayRewrite(f *ir.Func) bool { return f.Keep == "" && f.Unoptimized == "" }

// attempt runs work on f, and drops the body if that panics. where says what was going on.
func attempt(f *ir.Func, where string, work func()) {
	defer func() {
		failure := recover()
		if failure != nil {
			f.Unoptimized = fmt.Sprintf("%s%s: %v", ir.InternalError, where, failure)
			f.Blocks = nil
		}
	}()
	work()
}

// attempt lets a failure through under Options.Check.
func (o *optimizer) attempt(f *ir.Func, where string, work func()) {
	if o.options.Check {
		work()
		return
	}
	attempt(f, where, work)
}

// hasFailed reports whether some body is lost, which makes further work pointless.
func (o *optimizer) hasFailed() bool {
	return slices.ContainsFunc(o.program.Funcs, (*ir.Func).LostBody)
}

// verifyRewritten keeps malformed IR from the back end, which might write wrong Go for it.
func (o *optimizer) verifyRewritten() {
	for _, f := range o.order {
		if o.rewritten[f] {
			o.attempt(f, "after the passes", func() { must(f.Verify()) })
		}
	}
}

func must(err error) {
	if err != nil {
		panic(err)
	}
}
