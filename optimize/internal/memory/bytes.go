package memory

import (
	"math"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// span is the offsets from low up to, but not including, high.
type span struct{ low, high int64 }

func spanOf(place ir.Place) span { return span{place.Offset, place.End()} }

func allBytes() span { return span{math.MinInt64, math.MaxInt64} }

func (s span) isEmpty() bool { return s.low >= s.high }

func (s span) size() int64 { return s.high - s.low }

func (s span) intersection(other span) span {
	return span{max(s.low, other.low), min(s.high, other.high)}
}

// hull returns the least span that has both.
func (s span) hull(other span) span {
	switch {
	case s.isEmpty():
		return other
	case other.isEmpty():
		return s
	}
	return span{min(s.low, other.low), max(s.high, other.high)}
}

// maxSpans bounds the pieces that a byteSet is cut into.
const maxSpans = 64

// byteSet is spans that are not empty and do not overlap.
type byteSet []span

// without returns the bytes outside the spans, and any that it would take too many pieces to leave out.
func (set byteSet) without(cuts ...span) byteSet {
	for _, cut := range cuts {
		if set.within(cut).isEmpty() {
			continue
		}
		var rest byteSet
		for _, s := range set {
			rest = append(rest, span{s.low, min(s.high, cut.low)}, span{max(s.low, cut.high), s.high})
		}
		rest = slices.DeleteFunc(rest, span.isEmpty)
		if len(rest) <= maxSpans {
			set = rest
		}
	}
	return set
}

// within returns the hull of the bytes that lie in a span.
func (set byteSet) within(bounds span) span {
	var hull span
	for _, s := range set {
		hull = hull.hull(s.intersection(bounds))
	}
	return hull
}
