package induction

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// CyclesEnd reports whether each cycle through the blocks is that of a loop whose counter is sure to fail its test.
func CyclesEnd(blocks []*ir.Block, dom *ir.DomTree, nest *ir.LoopNest) bool {
	for _, b := range blocks {
		goesBack := func(pred *ir.Block) bool { return dom.Rank(pred) >= dom.Rank(b) }
		if !slices.ContainsFunc(b.Preds, goesBack) {
			continue
		}
		loop := nest.Of(b)
		entersAside := func(pred *ir.Block) bool { return goesBack(pred) && !dom.Dominates(b, pred) }
		if loop == nil || loop.Header != b || slices.ContainsFunc(b.Preds, entersAside) || !In(loop, dom).ends() {
			return false
		}
	}
	return true
}

func (l *Loop) ends() bool {
	c, ok := l.Counter()
	if !ok {
		return false
	}
	if c.Tested.Kind == ir.Ptr && c.Op != ir.OpNe {
		// No object reaches the end of the address space.
		return true
	}
	if c.Op == ir.OpNe {
		// An odd step passes every value.
		return c.Step%2 != 0 || l.isStepsAway(c)
	}
	// The last value to pass the test must have room for another step.
	room := c.Pace()
	if c.Op == ir.OpLt || c.Op == ir.OpGt {
		room--
	}
	return room == 0 || hasRoom(c.Bound, room, c.Step > 0)
}

// isStepsAway reports whether the bound is a whole number of steps from the first value that is tested.
func (l *Loop) isStepsAway(c Counter) bool {
	start := l.Start(c.Phi)
	_, ahead := Offset(c.Tested)
	if start == nil || ahead%c.Step != 0 {
		return false
	}
	from, first := Offset(start)
	to, last := Offset(c.Bound)
	if start.Op == ir.OpConst && c.Bound.Op == ir.OpConst {
		return (c.Bound.Int-start.Int)%c.Step == 0
	}
	if to != from && to.Op == ir.OpIndex && to.Int%c.Step == 0 {
		var more int64
		to, more = Offset(to.Args[0])
		last += more
	}
	return to == from && (last-first)%c.Step == 0
}

// hasRoom reports whether a number stays in its kind when it goes up, or down, by some amount.
func hasRoom(v *ir.Value, amount int64, up bool) bool {
	r, all := RangeOf(v), KindRange(v.Kind)
	if v.Kind == ir.U64 {
		all.Low = 0
	}
	if up {
		return r.Low >= all.Low && r.High <= all.High-amount
	}
	return r.Low >= all.Low+amount
}
