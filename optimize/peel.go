package optimize

// This pass replaces a short loop of constant length by its iterations, in order.
// The counter then folds away, and the loop around it may become innermost.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

const (
	maxPeeledTrips = 8
	maxPeeledSize  = 160
)

func peelLoops(j *job) {
	for _, b := range slices.Clone(j.f.Blocks) {
		c, ok := counterOf(b)
		if !ok {
			continue
		}
		if trips := c.trips(b); trips > 0 && trips*b.Size() <= maxPeeledSize && j.allow(b.Pos, func() string { return "replaced the loop by its iterations" }) {
			peel(b, trips)
		}
	}
}

// trips returns how often b runs, or 0 if that is unknown or too often.
func (c counter) trips(b *ir.Block) int {
	f, i := b.Func, c.phi.Args[1-b.PredIndex(b)]
	for n := 1; n <= maxPeeledTrips && i.Op == ir.OpConst && c.bound.Op == ir.OpConst; n++ {
		tested := i
		if i = f.Const(i.Kind, i.Int+c.step); !c.lags {
			tested = i
		}
		if f.Fold(&ir.Value{Op: c.op, Kind: ir.I32, Args: []*ir.Value{tested, c.bound}}).Int == 0 {
			return n
		}
	}
	return 0
}

// peel puts all iterations but the last before b, which then leaves at once.
func peel(b *ir.Block, trips int) {
	head := b.Preds[1-b.PredIndex(b)].SplitEdge(b)
	entry := b.PredIndex(head)
	current := map[*ir.Value]*ir.Value{}
	for _, phi := range b.Phis {
		current[phi] = phi.Args[entry]
	}
	for range trips - 1 {
		current = copyIteration(b, head, current, func(*ir.Value) {})
	}
	for _, phi := range b.Phis {
		phi.Args[entry] = current[phi]
	}
	b.KeepOnly(b.Succs[1-slices.Index(b.Succs, b)])
}
