package trees

// A dispatch is the switch of an interpreter: its loop chooses among many cases in each turn, and calls little.

import (
	"cmp"

	"github.com/levcc/levcc/internal/ir"
)

const (
	// minDispatch is the successors from which a switch counts as a dispatch.
	minDispatch = 32
	// maxDispatchCalls bounds the calls in a turn, by a guess that counts rare ones too.
	// With more, saving variables around them costs more than the stores that it spares.
	maxDispatchCalls = 0.9
)

func (f *Forest) findDispatches() {
	calls := map[*ir.Loop]float64{}
	for _, b := range f.Dom.Order {
		for _, v := range b.Values {
			if f.Clobbers(v) {
				calls[f.Loops.Of(b)] += f.Frequency[b.ID]
			}
		}
	}
	f.dispatchHeader = make([]*ir.Block, f.NumBlocks())
	for _, b := range f.Blocks {
		loop := f.Loops.Of(b)
		if len(b.Succs) >= minDispatch && loop != nil && calls[loop] < maxDispatchCalls*f.Frequency[b.ID] && f.RunsInMostTurns(b, loop) {
			f.dispatchHeader[loop.Header.ID] = loop.Header
		}
	}
	for _, b := range f.Dom.Order[1:] {
		f.dispatchHeader[b.ID] = cmp.Or(f.dispatchHeader[f.Dom.Idom(b).ID], f.dispatchHeader[b.ID])
	}
}

// RunsInMostTurns reports whether b is taken to run in over half of those of the loop.
func (f *Forest) RunsInMostTurns(b *ir.Block, loop *ir.Loop) bool {
	return 2*f.Frequency[b.ID] > f.Frequency[loop.Header.ID]
}

// DispatchAround returns the loop with a dispatch that b is in, or that it comes after. b may be nil.
func (f *Forest) DispatchAround(b *ir.Block) *ir.Loop {
	if b == nil || f.dispatchHeader == nil {
		return nil
	}
	return f.Loops.Of(f.dispatchHeader[b.ID])
}
