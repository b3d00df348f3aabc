package registers

import (
	"slices"
	"testing"
)

// TestRangesActAsSetsOfPoints compares them with masks of bits.
func TestRangesActAsSetsOfPoints(t *testing.T) {
	const points = 7
	rangeOf := func(mask int) liveRange {
		var spans []span
		for at := int32(points - 1); at >= 0; at-- {
			if mask>>at&1 != 0 {
				spans = append(spans, span{at, at + 1})
			}
		}
		return newLiveRange(spans)
	}
	for a := range 1 << points {
		for b := range 1 << points {
			if rangeOf(a).interferes(rangeOf(b)) != (a&b != 0) {
				t.Fatalf("%b and %b: wrong interference", a, b)
			}
			if a&b == 0 && !slices.Equal(rangeOf(a).union(rangeOf(b)), rangeOf(a|b)) {
				t.Fatalf("%b and %b: wrong union", a, b)
			}
		}
	}
}
