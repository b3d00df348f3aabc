package memory

// This file takes, for stores.go, the dead bytes off the ends of a fill or a copy.

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// trimStep keeps what is left aligned, and written in whole words.
const trimStep = 8

// trim is an operation with the bytes that it keeps, counted from its start.
type trim struct {
	op   *ir.Value
	kept span
}

func isTrimmable(d libc.Definition) bool {
	return d.IsSized() && d.Size > trimStep && (d.Byte != nil || d.From != nil)
}

// kept returns the needed bytes, with those that share a step with them.
func (l *liveness) kept() span {
	whole := l.whole()
	low := (l.needed.low - whole.low) / trimStep * trimStep
	high := (l.needed.high - whole.low + trimStep - 1) / trimStep * trimStep
	return span{whole.low + low, min(whole.low+high, whole.high)}
}

func (l *liveness) tryTrimming() bool {
	op, whole := l.op(), l.whole()
	// strcpy has no length to shorten.
	if !l.trims || l.kept() == whole || op.Op == ir.OpCall && l.definition.Length == nil {
		return false
	}
	kept := span{l.kept().low - whole.low, l.kept().high - whole.low}
	text := fmt.Sprintf("trimmed %s from %d bytes to the %d at offset %d: the others are not read", job.Describe(op), whole.size(), kept.size(), kept.low)
	if !l.job.Allow(op.Pos, text) {
		return false
	}
	l.storeRemover.trims = append(l.storeRemover.trims, trim{op, kept})
	return true
}

func (t trim) apply(models libc.Table) {
	op := t.op
	op.ResolveArgs()
	d, _ := models.Definition(op)
	b := edit.Before(op)
	shorter := b.Func.Clone(op)
	for i, a := range shorter.Args {
		if a == d.To || a == d.From {
			shorter.Args[i] = b.Offset(a, t.kept.low)
		}
	}
	if op.Op == ir.OpCall {
		// Each such function takes its length last.
		shorter.Args = append(slices.Clip(shorter.Args[:len(shorter.Args)-1]), b.Func.Const(d.Length.Kind, t.kept.size()))
	} else {
		shorter.Int = t.kept.size()
		shorter.Type = nil
	}
	b.Put(shorter)
	removeDefinition(op, d)
}
