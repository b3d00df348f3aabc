package pass

// A fault in the analysis or a pass costs only speed. It may have damaged the IR, so the
// program is read again, and what failed then goes to the back end as it is.

import (
	"errors"
	"fmt"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// errAgain ends an attempt that has added to the failures.
var errAgain = errors.New("levcc: internal error: the program must be read again")

// maxAttempts bounds the time spent on functions that fail one after another. After so
// many attempts nothing is optimized.
const maxAttempts = 6

// failures is what the earlier attempts at a program have failed on.
type failures struct {
	attempts int
	// functions holds the reason for each function that is to stay unoptimized.
	functions map[ir.Pos]string
	// program is the reason why nothing is analyzed or optimized, if there is one.
	program string
}

// untilDone repeats an attempt for as long as it finds new failures.
func (b *build) untilDone(attempt func(*failures) error) error {
	failed := &failures{functions: map[ir.Pos]string{}}
	before := b.stats
	for {
		err := attempt(failed)
		if !errors.Is(err, errAgain) {
			return err
		}
		b.stats = before
		failed.attempts++
		if failed.attempts >= maxAttempts && failed.program == "" {
			b.failProgram(failed, ir.InternalError+"too many functions have failed")
		}
	}
}

// mark keeps the passes off what has failed, in a program that was just read.
func (failed *failures) mark(p *program) {
	for _, f := range p.Funcs {
		f.Unoptimized = failed.functions[f.Pos]
		if failed.program != "" {
			f.Unoptimized = failed.program
		}
	}
}

func (b *build) failFunction(failed *failures, f *ir.Func, reason string) {
	if b.checked {
		panic(f.Name + ": " + reason)
	}
	// A copy of a function has its position.
	if failed.functions[f.Pos] == "" {
		failed.functions[f.Pos] = reason
		b.warnUnoptimized(f.Source(), reason)
	}
}

func (b *build) warnUnoptimized(f *ir.Func, reason string) {
	b.warn(fmt.Sprintf("%s: warning: %s is not optimized: %s", f.Pos, f.Name, reason))
}

func (b *build) failProgram(failed *failures, reason string) {
	failed.program = reason
	b.warn("levcc: warning: nothing is optimized: " + reason)
}

// noteLostBodies adds the functions on which the optimizer has failed, and returns errAgain if there are any.
func (b *build) noteLostBodies(failed *failures, p *program) error {
	var err error
	for _, f := range p.Funcs {
		if f.LostBody() {
			b.failFunction(failed, f, f.Unoptimized)
			err = errAgain
		}
	}
	return err
}

// noteUnwritten adds the optimized functions on which the back end has failed, since a pass
// may be to blame. It returns errAgain if there are any.
func (b *build) noteUnwritten(failed *failures, p *program) error {
	var err error
	for _, f := range p.Funcs {
		if f.Unwritten != "" && f.Unoptimized == "" {
			b.failFunction(failed, f, f.Unwritten)
			err = errAgain
		}
	}
	return err
}

// guard runs work that concerns the whole program, and returns errAgain if any of it fails.
func (b *build) guard(failed *failures, p *program, where string, work func()) (err error) {
	defer func() {
		if b.checked {
			// Tests want the panic itself.
			err = b.noteLostBodies(failed, p)
			return
		}
		failure := recover()
		// A body that was lost explains a later panic.
		err = b.noteLostBodies(failed, p)
		if failure != nil && err == nil {
			b.failProgram(failed, fmt.Sprintf("%s%s: %v", ir.InternalError, where, failure))
			err = errAgain
		}
	}()
	work()
	return nil
}

// warnOfFaults tells of the fallbacks that an analysis has made because it failed a check of its own.
func (b *build) warnOfFaults() {
	for _, f := range b.stats.Fallbacks {
		if !f.Internal {
			continue
		}
		if b.checked {
			panic(f.Reason)
		}
		b.warn(fmt.Sprintf("levcc: warning: %s gives way to %s: %s", f.Analysis, f.To, f.Reason))
	}
}

// fallback describes the failure of the whole program for the statistics.
func (failed *failures) fallback(mode aliasoracle.Mode) pta.Fallback {
	return pta.Fallback{Analysis: string(mode), Scope: "the program", Reason: failed.program, To: "no optimization"}
}

// firstLoss returns an error if the optimizer has failed on a function. It serves the
// commands whose results would then mislead.
func firstLoss(p *program) error {
	i := slices.IndexFunc(p.Funcs, (*ir.Func).LostBody)
	if i < 0 {
		return nil
	}
	return fmt.Errorf("%s: %s: %s", p.Funcs[i].Pos, p.Funcs[i].Name, p.Funcs[i].Unoptimized)
}
