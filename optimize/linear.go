package optimize

// This file recognizes the values of a loop that move by the same amount in every
// iteration, and the tests that bound the number of iterations.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// tripCount is a test that every iteration passes in order to repeat: counter op bound,
// where the counter moves by step.
type tripCount struct {
	counter, bound *ir.Value
	op             ir.Op
	step           int64
}

// findTripCount returns nil on targets whose words could not hold the products that
// the tests of ranges make.
func (p *versionPlan) findTripCount() *tripCount {
	for _, b := range p.exiting {
		test := b.Control
		if p.f.Target.PtrSize < 8 || b.Exit != ir.If || p.nest.Of(b) != p.Loop || !p.dominatesAll(b, p.Latches()) ||
			!test.Op.IsCompare() || test.Args[0].Kind.IsFloat() {
			continue
		}
		c := &tripCount{counter: test.Args[0], bound: test.Args[1], op: test.Op}
		if !p.Contains(b.Succs[0]) {
			c.op = c.op.Negated()
		}
		if p.isSteady(c.counter) {
			c.counter, c.bound, c.op = c.bound, c.counter, c.op.Swapped()
		}
		phi := c.counter
		if phi.Op != ir.OpPhi {
			phi, _ = stepOf(phi)
		}
		next := p.nextOf(phi)
		if next == nil || !p.isSteady(c.bound) {
			continue
		}
		from, step := stepOf(next)
		up, down := step > 0 && (c.op == ir.OpLt || c.op == ir.OpLe), step < 0 && (c.op == ir.OpGt || c.op == ir.OpGe)
		if c.step = step; from == phi && max(step, -step) < maxCounterStep && (up || down || c.op == ir.OpNe && step != 0) {
			return c
		}
	}
	return nil
}

// nextOf returns what the φ of the header becomes on every back edge, if that is the φ
// plus a steady amount.
func (p *versionPlan) nextOf(phi *ir.Value) *ir.Value {
	if phi.Op != ir.OpPhi || phi.Block != p.Header || phi.Kind < ir.I32 || phi.Kind.IsFloat() {
		return nil
	}
	var next *ir.Value
	for i, a := range phi.Args {
		if !p.Contains(p.Header.Preds[i]) {
			continue
		}
		if next != nil && a != next {
			return nil
		}
		next = a
	}
	if from, _ := stepOf(next); from == phi || (next.Op == ir.OpAdd || next.Op == ir.OpIndex) && next.Args[0] == phi && p.isSteady(next.Args[1]) {
		return next
	}
	return nil
}

// isLinear reports whether v is first + k*stride in iteration k, as long as no narrower
// number in it wraps.
func (p *versionPlan) isLinear(v *ir.Value) bool {
	switch {
	case v.Kind.IsFloat():
		return false
	case p.isSteady(v):
		return true
	case v.Kind < ir.I32:
		return false
	}
	switch v.Op {
	case ir.OpPhi:
		return p.nextOf(v) != nil
	case ir.OpMul:
		if !p.isSteady(v.Args[0]) && !p.isSteady(v.Args[1]) {
			return false
		}
	case ir.OpShl:
		if !p.isSteady(v.Args[1]) {
			return false
		}
	case ir.OpAdd, ir.OpSub, ir.OpNeg, ir.OpConvert, ir.OpField, ir.OpArray, ir.OpIndex:
	default:
		return false
	}
	return p.linear.of(v, func() bool {
		return !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !p.isLinear(a) })
	})
}

// highest returns the largest value of an index that a mask or its type keeps small
// and not negative, or -1.
func highest(v *ir.Value) int64 {
	const largestMask = 1 << 24
	switch {
	case v.Op == ir.OpAnd && v.Args[1].Op == ir.OpConst && uint64(v.Args[1].Int) < largestMask:
		return v.Args[1].Int
	case v.Op == ir.OpRem && !v.Kind.IsSigned() && v.Args[1].Op == ir.OpConst && uint64(v.Args[1].Int) < largestMask:
		return v.Args[1].Int - 1
	case v.Kind == ir.U8:
		return 1<<8 - 1
	case widens(v):
		return highest(v.Args[0])
	}
	return -1
}
