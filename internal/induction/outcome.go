package induction

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Outcome reports whether a control holds on the edge between two blocks, if a test that leads there tells.
func Outcome(dom *ir.DomTree, control *ir.Value, from, to *ir.Block) (holds, isKnown bool) {
	for n := 0; n < maxGuards && from != nil; n++ {
		if from.Exit == ir.If && (n == 0 || len(to.Preds) == 1) {
			same, opposite := compareTests(from.Control, control)
			if same || opposite {
				return same == (from.Succs[0] == to), true
			}
		}
		to = from
		from = dom.Idom(from)
	}
	return false, false
}

// compareTests reports whether two controls always agree, or always differ.
func compareTests(x, y *ir.Value) (same, opposite bool) {
	if !x.Op.IsCompare() || !y.Op.IsCompare() || !slices.Equal(x.Args, y.Args) {
		return x == y, false
	}
	return x.Op == y.Op, !x.Args[0].Kind.IsFloat() && x.Op == y.Op.Negated()
}
