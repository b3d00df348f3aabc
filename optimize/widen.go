package optimize

// This pass makes a counter that subscripts arrays as wide as a pointer, which saves extending it
// for each access. Signed numbers wrap here, so the tests on the way into each iteration must show
// that this one does not.

import (
	"math"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxGuards bounds the dominators that are searched for a test.
const maxGuards = 8

// narrowCounter is a 32-bit φ that moves by step, and the range that it stays in.
type narrowCounter struct {
	phi, next       *ir.Value
	step, low, high int64
}

func widenCounters(j *job) {
	if j.f.Target.PtrSize < 8 || !slices.ContainsFunc(j.f.Blocks, func(b *ir.Block) bool { return len(b.Phis) > 0 }) {
		return
	}
	dom := j.f.Dominators()
	for _, loop := range dom.FindLoops().Loops {
		for _, phi := range slices.Clone(loop.Header.Phis) {
			c, ok := boundedCounter(dom, loop, phi)
			if ok && loop.Innermost && slices.ContainsFunc(loop.Blocks, func(b *ir.Block) bool { return slices.ContainsFunc(b.Values, c.subscripts) }) &&
				j.allow(phi.Pos, func() string { return "widened the counter of the loop" }) {
				c.widen(dom, loop)
			}
		}
	}
}

func boundedCounter(dom *ir.DomTree, loop *ir.Loop, phi *ir.Value) (c narrowCounter, ok bool) {
	if phi.Op != ir.OpPhi || phi.Kind != ir.I32 {
		return c, false
	}
	c.phi, c.next = phi, phi.Args[loop.Header.PredIndex(loop.Latches()[0])]
	from, step := stepOf(c.next)
	c.step, c.low, c.high = step, math.MaxInt32, math.MinInt32
	for i, pred := range loop.Header.Preds {
		low, high := rangeOn(dom, phi.Args[i], pred, loop.Header)
		switch back := loop.Contains(pred); {
		case back && phi.Args[i] != c.next || from != phi || step == 0:
			return c, false
		case back && step > 0:
			c.high = max(c.high, high)
		case back:
			c.low = min(c.low, low)
		default:
			c.low, c.high = min(c.low, low), max(c.high, high)
		}
	}
	low, high := int64(math.MinInt32), int64(math.MaxInt32)
	if b := c.next.Block; len(b.Preds) == 1 {
		low, high = rangeOn(dom, phi, b.Preds[0], b)
	}
	return c, max(low, c.low)+step >= math.MinInt32 && min(high, c.high)+step <= math.MaxInt32
}

// rangeOn bounds the I32 v by the tests that a run has passed when it goes from one block to another.
func rangeOn(dom *ir.DomTree, v *ir.Value, from, to *ir.Block) (low, high int64) {
	bounds := func(v *ir.Value) (int64, int64) {
		if v.Op == ir.OpConst {
			return v.Int, v.Int
		}
		return math.MinInt32, math.MaxInt32
	}
	low, high = bounds(v)
	for n := 0; n < maxGuards && from != nil && (n == 0 || to != v.Block); n, from, to = n+1, dom.Idom(from), from {
		if from.Exit != ir.If || !from.Control.Op.IsCompare() || !slices.Contains(from.Succs, to) || n > 0 && len(to.Preds) > 1 {
			continue
		}
		op, x, y := from.Control.Op, from.Control.Args[0], from.Control.Args[1]
		if from.Succs[0] != to {
			op = op.Negated()
		}
		if y == v {
			op, x, y = op.Swapped(), y, x
		}
		least, most := bounds(y)
		switch strictness := map[ir.Op]int64{ir.OpLt: 1, ir.OpGt: 1}[op]; {
		case x != v:
		case op == ir.OpLt || op == ir.OpLe:
			high = min(high, most-strictness)
		case op == ir.OpGt || op == ir.OpGe:
			low = max(low, least+strictness)
		}
	}
	return low, high
}

// offsetOf returns what v adds to the counter, if that cannot wrap.
func (c narrowCounter) offsetOf(v *ir.Value) (int64, bool) {
	from, offset := stepOf(v)
	return offset, v == c.next || from == c.phi && c.low+offset >= math.MinInt32 && c.high+offset <= math.MaxInt32
}

func (c narrowCounter) subscripts(v *ir.Value) bool {
	if v.Op != ir.OpIndex {
		return false
	}
	_, ok := c.offsetOf(v.Args[1])
	return ok
}

func (c narrowCounter) widen(dom *ir.DomTree, loop *ir.Loop) {
	f, header := c.phi.Block.Func, loop.Header
	wide := header.NewPhi(ir.I64, c.phi.Pos)
	next := ahead(c.next).withConstant(ir.OpAdd, wide, c.step)
	wide.Name, next.Name, c.phi.Name, c.next.Name = c.phi.Name, c.next.Name, "", ""
	for i, pred := range header.Preds {
		if wide.Args[i] = next; !loop.Contains(pred) {
			wide.Args[i] = atEnd(pred).convert(c.phi.Args[i], ir.I64)
		}
	}
	wider := map[*ir.Value]*ir.Value{c.phi: wide, c.next: next}
	for _, b := range loop.Blocks {
		for _, v := range slices.Clone(b.Values) {
			if c.subscripts(v) {
				offset, _ := c.offsetOf(v.Args[1])
				element := f.Clone(v)
				element.Args[1], element.InBounds, element.Name = wide, v.InBounds && offset == 0, ""
				v.Op, v.Args, v.Int, v.Type, v.InBounds = ir.OpField, []*ir.Value{ahead(v).put(element)}, offset*v.Int, nil, false
			} else if v.Op.IsCompare() && wider[v.Args[0]] != nil && !loop.Contains(v.Args[1].Block) {
				v.Args = []*ir.Value{wider[v.Args[0]], atEnd(dom.Idom(header)).convert(v.Args[1], ir.I64)}
			}
		}
	}
	c.next.Op, c.next.Args = ir.OpConvert, []*ir.Value{next}
	narrow := f.NewValue(ir.OpConvert, ir.I32, c.phi.Pos, wide)
	header.Insert(0, narrow)
	c.phi.Replace(narrow)
	f.ResolveCopies()
}
