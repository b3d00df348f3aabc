package induction

import (
	"math"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Range is the values from Low to High. A 64-bit number without a sign is taken as
// ir.Value.Int holds it, so its upper half is negative here.
type Range struct{ Low, High int64 }

// Within reports whether every value of r is one of outer.
func (r Range) Within(outer Range) bool { return outer.Low <= r.Low && r.High <= outer.High }

// Shifted returns r with a constant added, which must not take it past 64 bits.
func (r Range) Shifted(by int64) Range { return Range{r.Low + by, r.High + by} }

func (r Range) isEmpty() bool { return r.Low > r.High }

func (r Range) union(other Range) Range { return Range{min(r.Low, other.Low), max(r.High, other.High)} }

func (r Range) intersection(other Range) Range {
	return Range{max(r.Low, other.Low), min(r.High, other.High)}
}

// KindRange returns all values of a kind.
func KindRange(kind ir.Kind) Range {
	switch {
	case !kind.IsInt() || kind.Bits() == 64:
		return Range{math.MinInt64, math.MaxInt64}
	case kind.IsSigned():
		return Range{-1 << (kind.Bits() - 1), 1<<(kind.Bits()-1) - 1}
	}
	return Range{0, 1<<kind.Bits() - 1}
}

// maxRangeDepth bounds the operations between a value and the masks that limit it.
const maxRangeDepth = 6

// RangeOf bounds v, wherever it is used, by its kind and the masks in it.
func RangeOf(v *ir.Value) Range { return rangeOf(v, maxRangeDepth) }

// Highest returns the greatest value of v, if that is never negative.
func Highest(v *ir.Value) (int64, bool) {
	r := RangeOf(v)
	return r.High, r.Low >= 0
}

func rangeOf(v *ir.Value, depth int) Range {
	all := KindRange(v.Kind)
	switch {
	case !v.Kind.IsInt():
		return all
	case v.Op == ir.OpConst:
		return Range{v.Int, v.Int}
	case depth == 0:
		return all
	}
	switch v.Op {
	case ir.OpAnd:
		for _, a := range v.Args {
			if mask := rangeOf(a, depth-1); mask.Low >= 0 {
				all = all.intersection(Range{0, mask.High})
			}
		}
	case ir.OpRem:
		if divisor := v.Args[1]; !v.Kind.IsSigned() && divisor.Op == ir.OpConst && divisor.Int > 0 {
			return Range{0, divisor.Int - 1}
		}
	case ir.OpConvert:
		if from := rangeOf(v.Args[0], depth-1); from.Within(all) {
			return from
		}
	}
	return all
}

// maxGuards bounds the dominators that are searched for a test.
const maxGuards = 8

// RangeOnEdge is RangeOf, narrowed by the tests that a run has passed when it goes from one block to another.
func RangeOnEdge(dom *ir.DomTree, v *ir.Value, from, to *ir.Block) Range {
	r := RangeOf(v).intersection(guarded(v, from, to))
	// A test above the definition would be of an earlier instance of v.
	for n := 1; n < maxGuards && from != v.Block; n++ {
		to = from
		from = dom.Idom(to)
		if from == nil {
			break
		}
		if len(to.Preds) == 1 {
			r = r.intersection(guarded(v, from, to))
		}
	}
	return r
}

// guarded returns the values of v for which a block goes on to its successor.
func guarded(v *ir.Value, from, to *ir.Block) Range {
	all := KindRange(v.Kind)
	if from.Exit != ir.If || !from.Control.Op.IsCompare() || !slices.Contains(from.Control.Args, v) || !isNarrow(v.Kind) {
		return all
	}
	op := from.Control.Op
	if from.Succs[0] != to {
		op = op.Negated()
	}
	other := from.Control.Args[1]
	if other == v {
		op = op.Swapped()
		other = from.Control.Args[0]
	}
	switch bound := RangeOf(other); op {
	case ir.OpLt:
		all.High = bound.High - 1
	case ir.OpLe:
		all.High = bound.High
	case ir.OpGt:
		all.Low = bound.Low + 1
	case ir.OpGe:
		all.Low = bound.Low
	}
	return all
}

// isNarrow reports whether sums of numbers of the kind fit a Range.
func isNarrow(kind ir.Kind) bool { return kind.IsInt() && kind.Bits() <= 32 }

// Bounds returns the range of an induction variable of 32 bits, if the loop's tests show that its step never wraps.
func (l *Loop) Bounds(v Variable) (Range, bool) {
	if !isNarrow(v.Phi.Kind) || v.Amount != nil || v.Step == 0 {
		return Range{}, false
	}
	bounds := Range{math.MaxInt64, math.MinInt64}
	for i, pred := range l.Header.Preds {
		r := RangeOnEdge(l.dom, v.Phi.Args[i], pred, l.Header)
		// Unless it wraps, a step only leads away from where the variable starts.
		switch {
		case !l.Contains(pred):
			bounds = bounds.union(r)
		case v.Step > 0:
			bounds.High = max(bounds.High, r.High)
		default:
			bounds.Low = min(bounds.Low, r.Low)
		}
	}
	beforeStep := bounds
	if b := v.Next.Block; len(b.Preds) == 1 {
		beforeStep = bounds.intersection(RangeOnEdge(l.dom, v.Phi, b.Preds[0], b))
	}
	return bounds, beforeStep.Shifted(v.Step).Within(KindRange(v.Phi.Kind))
}
