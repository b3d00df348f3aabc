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
	// assumedTrips is how often a loop is taken to repeat.
	assumedTrips = 8
)

func compareDescending(a, b float64) int { return cmp.Compare(b, a) }

// estimateFrequencies guesses, by block ID, how often each block runs: loops
// repeat, error paths are rare, and other branches are even.
func estimateFrequencies(f *ir.Func) []float64 {
	dom := f.Dominators()
	loops, returning := dom.FindLoops(), f.Returning()
	frequency := make([]float64, f.NumBlocks())
	frequency[f.Entry().ID] = 1
	for _, b := range dom.Order {
		loop := loops.Of(b)
		if idom := dom.Idom(b); idom != nil {
			// However many exits a loop has, it is left once for each entry.
			for l := loops.Of(idom); l != nil && !l.Contains(b); l = l.Parent {
				frequency[b.ID] = min(frequency[b.ID], frequency[l.Header.ID]/assumedTrips)
			}
		}
		if loop != nil && loop.Header == b {
			frequency[b.ID] *= assumedTrips
		}
		weight := func(s *ir.Block) float64 {
			switch {
			case !returning[s.ID] && loops.Of(s) == nil && (returning[b.ID] || loop != nil):
				return 0.001
			case loop != nil && !loop.Contains(s):
				return 1.0 / (assumedTrips - 1)
			}
			return 1
		}
		total := 0.0
		for _, s := range b.Succs {
			total += weight(s)
		}
		for _, s := range b.Succs {
			if dom.Rank(s) > dom.Rank(b) {
				frequency[s.ID] += frequency[b.ID] * weight(s) / total
			}
		}
	}
	return frequency
}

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
