package optimize

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Frequencies are the expected runs of a block per call of its function.
const (
	coldFrequency = 0.02
	warmFrequency = 0.2
	hotFrequency  = 1.5
)

func compareDescending(a, b float64) int { return cmp.Compare(b, a) }

// edgeFrequency guesses how often the edge between two blocks is taken.
func edgeFrequency(frequency []float64, from, to *ir.Block) float64 {
	if len(to.Preds) == 1 {
		return frequency[to.ID]
	}
	left, open := frequency[from.ID], 0
	for _, s := range from.Succs {
		if len(s.Preds) == 1 {
			left -= frequency[s.ID]
		} else {
			open++
		}
	}
	if open > 1 && slices.ContainsFunc(from.Succs, func(s *ir.Block) bool { return frequency[s.ID] < left/float64(open) }) {
		// One of them is rarer than an even share, as the exit of a loop is.
		if frequency[to.ID] < left/float64(open) {
			return frequency[to.ID]
		}
		return left
	}
	return max(left, 0) / float64(open)
}
