package ir

// assumedTrips is how often a loop is taken to repeat.
const assumedTrips = 8

// Frequencies guesses, by block ID, how often each block runs in one call: loops
// repeat, error paths are rare, and other branches are even.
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
				frequency[b.ID] = min(frequency[b.ID], frequency[l.Header.ID]/assumedTrips)
			}
		}
		if loop != nil && loop.Header == b {
			frequency[b.ID] *= assumedTrips
		}
		weight := func(s *Block) float64 {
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
			if d.Rank(s) > d.Rank(b) {
				frequency[s.ID] += frequency[b.ID] * weight(s) / total
			}
		}
	}
	return frequency
}
