package ir

import "slices"

const (
	// AssumedTrips is how often a loop is taken to repeat.
	AssumedTrips = 8
	// unexpectedWeight is the odds of a branch that the source calls unlikely.
	unexpectedWeight = 0.05
)

// Expectation returns what the source says of the test that ends b, by __builtin_expect or the attribute cold.
func (b *Block) Expectation() Guess {
	switch {
	case b.Exit != If:
		return NoGuess
	case b.Guess != NoGuess || b.Succs[0].callsCold() == b.Succs[1].callsCold():
		return b.Guess
	case b.Succs[0].callsCold():
		return Unlikely
	}
	return Likely
}

func (b *Block) callsCold() bool {
	return len(b.Preds) == 1 && slices.ContainsFunc(b.Values, func(v *Value) bool { return v.Op == OpCall && v.Callee() != nil && v.Callee().Cold })
}

// unexpected returns the successor that the source calls unlikely, or nil.
func (b *Block) unexpected() *Block {
	switch b.Expectation() {
	case Likely:
		return b.Succs[1]
	case Unlikely:
		return b.Succs[0]
	}
	return nil
}

// Frequencies guesses, by block ID, how often each block runs in one call: loops
// repeat, error paths and what the source does not expect are rare, and other branches are even.
func (f *Func) Frequencies() []float64 {
	dom := f.Dominators()
	return dom.Frequencies(dom.FindLoops())
}

// Frequencies is Func.Frequencies for a caller that has the loops.
func (d *DomTree) Frequencies(loops *LoopNest) []float64 {
	f := d.Order[0].Func
	returning := f.Returning()
	frequency := make([]float64, f.NumBlocks())
	frequency[f.Entry().ID] = 1
	for _, b := range d.Order {
		loop := loops.Of(b)
		if idom := d.Idom(b); idom != nil {
			// However many exits a loop has, it is left once for each entry.
			for l := loops.Of(idom); l != nil && !l.Contains(b); l = l.Parent {
				frequency[b.ID] = min(frequency[b.ID], frequency[l.Header.ID]/AssumedTrips)
			}
		}
		if loop != nil && loop.Header == b {
			frequency[b.ID] *= AssumedTrips
		}
		unexpected := b.unexpected()
		weight := func(s *Block) float64 {
			switch {
			case !returning[s.ID] && loops.Of(s) == nil && (returning[b.ID] || loop != nil):
				return 0.001
			case s == unexpected:
				return unexpectedWeight
			case loop != nil && !loop.Contains(s):
				return 1.0 / (AssumedTrips - 1)
			}
			return 1
		}
		total := 0.0
		for _, s := range b.Succs {
			total += weight(s)
		}
		for _, s := range b.Succs {
			if d.Rank(s) > d.Rank(b) {
				frequency[s.ID] += frequency[b.ID] * weight(s) / total
			}
		}
	}
	return frequency
}
