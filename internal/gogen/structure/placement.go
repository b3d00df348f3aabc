package structure

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// placement says where a block stands, and which others stand with it.
type placement struct {
	// isInline is set if it stands where its only entering edge leaves.
	isInline bool
	// followers come after its exit, and afterLoop after the loop that it heads.
	followers, afterLoop []*ir.Block
	// weight is the size of all that it dominates.
	weight int
	// start is where its code starts in the source.
	start ir.Pos
}

func (s *structurer) placeBlocks() {
	s.places = make([]placement, s.NumBlocks())
	for _, b := range s.Dom.Order[1:] {
		s.place(b)
	}
	for _, b := range slices.Backward(s.Dom.Order) {
		s.places[b.ID].start = startOf(b)
		s.places[b.ID].weight += b.Size()
		if idom := s.Dom.Idom(b); idom != nil {
			s.places[idom.ID].weight += s.places[b.ID].weight
		}
	}
}

func (s *structurer) place(b *ir.Block) {
	idom := s.Dom.Idom(b)
	// left is the outermost loop that the way from idom leaves.
	var left *ir.Loop
	for loop := s.Loops.Of(idom); loop != nil && !loop.Contains(b); loop = loop.Parent {
		left = loop
	}
	entries := 0
	for _, pred := range b.Preds {
		if !s.Dom.Dominates(b, pred) {
			entries++
		}
	}
	// A return that the body of a loop branches to reads best in place.
	endsInPlace := left != nil && len(b.Succs) == 0 && len(idom.Succs) > 1 && idom != left.Header
	switch {
	case entries == 1 && (left == nil || endsInPlace):
		s.places[b.ID].isInline = true
	case left != nil:
		s.places[left.Header.ID].afterLoop = append(s.places[left.Header.ID].afterLoop, b)
	default:
		s.places[idom.ID].followers = append(s.places[idom.ID].followers, b)
	}
}

// region returns b and all blocks that stand with it, in reverse postorder.
func (s *structurer) region(b *ir.Block) []*ir.Block {
	blocks := []*ir.Block{b}
	for i := 0; i < len(blocks); i++ {
		for _, child := range s.Dom.Children(blocks[i]) {
			if s.places[child.ID].isInline {
				blocks = append(blocks, child)
			}
		}
		place := &s.places[blocks[i].ID]
		blocks = append(blocks, place.followers...)
		blocks = append(blocks, place.afterLoop...)
	}
	slices.SortFunc(blocks, func(x, y *ir.Block) int { return s.Dom.Rank(x) - s.Dom.Rank(y) })
	return blocks
}

// startOf skips inlined code.
func startOf(b *ir.Block) ir.Pos {
	if i := slices.IndexFunc(b.Values, func(v *ir.Value) bool { return v.InlinedFrom == nil }); i >= 0 {
		return b.Values[i].Pos
	}
	return b.Pos
}

// startsBefore reports whether the source has the code of a before that of b.
func (s *structurer) startsBefore(a, b *ir.Block) bool {
	x, y := s.places[a.ID].start, s.places[b.ID].start
	return x.File() == y.File() && (x.Line < y.Line || x.Line == y.Line && x.Col < y.Col)
}
