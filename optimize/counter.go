package optimize

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxCounterStep keeps products with a step from overflowing.
const maxCounterStep = 1 << 16

// counter is a φ that moves by step while its next value compares to bound by op.
type counter struct {
	phi, bound *ir.Value
	op         ir.Op
	step       int64
	// lags is set if the φ itself is compared, so that the loop runs once more.
	lags bool
}

// counterOf finds the counter of a loop that is the block b alone, unless b has an
// operation so slow that the loop's own cost does not matter.
func counterOf(b *ir.Block) (counter, bool) {
	if !slices.Contains(b.Succs, b) || !copyable(b) ||
		slices.ContainsFunc(b.Values, func(v *ir.Value) bool { return v.Op == ir.OpCall || v.Op == ir.OpDiv && v.Args[1].Op != ir.OpConst }) {
		return counter{}, false
	}
	return counterAt(b, b)
}

// counterAt finds the counter that the latch tests, in a loop of that block and its header.
func counterAt(header, latch *ir.Block) (c counter, ok bool) {
	if latch.Exit != ir.If || len(header.Preds) != 2 {
		return c, false
	}
	inside := func(v *ir.Value) bool { return v.Block == header || v.Block == latch }
	tested := latch.Control
	c.op, c.bound = ir.OpNe, header.Func.Const(tested.Kind, 0)
	if tested.Op.IsCompare() {
		c.op, tested, c.bound = tested.Op, tested.Args[0], tested.Args[1]
	}
	if tested.Kind.IsFloat() || tested.Kind < ir.I32 {
		return c, false
	}
	if latch.Succs[0] != header {
		c.op = c.op.Negated()
	}
	if !inside(tested) {
		tested, c.bound, c.op = c.bound, tested, c.op.Swapped()
	}
	c.phi, _ = stepOf(tested)
	if inside(c.bound) || c.phi.Op != ir.OpPhi || c.phi.Block != header {
		return c, false
	}
	next := c.phi.Args[header.PredIndex(latch)]
	from, step := stepOf(next)
	c.step, c.lags = step, tested == c.phi
	up := c.step > 0 && (c.op == ir.OpLt || c.op == ir.OpLe)
	down := c.step < 0 && (c.op == ir.OpGt || c.op == ir.OpGe)
	return c, from == c.phi && (c.lags || tested == next) && max(step, -step) < maxCounterStep && (up || down || c.op == ir.OpNe && step != 0)
}

// stepOf returns what v adds a constant to, and the constant.
func stepOf(v *ir.Value) (*ir.Value, int64) {
	if (v.Op == ir.OpAdd || v.Op == ir.OpSub) && v.Args[1].Op == ir.OpConst {
		step := ir.IntKind(v.Kind.Bits()/8, true).Wrap(v.Args[1].Int)
		return v.Args[0], map[ir.Op]int64{ir.OpAdd: step, ir.OpSub: -step}[v.Op]
	}
	at := ir.Split(v)
	return at.Base, at.Offset
}

// left returns how far the counter, now at i and not past the bound, is from that.
func (c counter) left(b builder, i *ir.Value) *ir.Value {
	from, to := i, c.bound
	if c.step < 0 {
		from, to = to, from
	}
	if i.Kind == ir.Ptr {
		return b.distance(from, to)
	}
	return b.convert(b.binary(ir.OpSub, to, from), ir.IntKind(i.Kind.Bits()/8, false))
}

// farFromBound appends to b the test that the counter, now at i and not past the
// bound, passes the loop's test for more than n further steps.
func (c counter) farFromBound(b *ir.Block, i *ir.Value, n int64) *ir.Value {
	return atEnd(b).withConstant(ir.OpGt, c.left(atEnd(b), i), n*max(c.step, -c.step))
}
