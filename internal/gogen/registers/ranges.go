package registers

import (
	"cmp"
	"slices"
)

// span is a half-open range of program points.
type span struct{ from, to int32 }

// liveRange is the sorted spans in which a variable holds a value. No two touch.
type liveRange []span

// firstEndingAfter returns the index of the first span that has the point, or lies beyond it.
func (r liveRange) firstEndingAfter(at int32) int {
	i, _ := slices.BinarySearchFunc(r, at+1, func(s span, end int32) int { return cmp.Compare(s.to, end) })
	return i
}

func (r liveRange) interferes(other liveRange) bool {
	if len(r) > len(other) {
		return other.interferes(r)
	}
	return slices.ContainsFunc(r, func(s span) bool {
		i := other.firstEndingAfter(s.from)
		return i < len(other) && other[i].from < s.to
	})
}

// union takes over two ranges that do not interfere. It does not walk the longer.
func (r liveRange) union(other liveRange) liveRange {
	if len(r) < len(other) {
		return other.union(r)
	}
	for _, s := range other {
		first := r.firstEndingAfter(s.from - 1)
		end := first
		for ; end < len(r) && r[end].from <= s.to; end++ {
			s = span{min(s.from, r[end].from), max(s.to, r[end].to)}
		}
		r = slices.Replace(r, first, end, s)
	}
	return r
}

// newLiveRange sorts the spans and joins those that touch.
func newLiveRange(spans []span) liveRange {
	slices.SortFunc(spans, func(x, y span) int { return cmp.Compare(x.from, y.from) })
	var r liveRange
	for _, s := range spans {
		if last := len(r) - 1; last >= 0 && s.from <= r[last].to {
			r[last].to = max(r[last].to, s.to)
		} else {
			r = append(r, s)
		}
	}
	return r
}
