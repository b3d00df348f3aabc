package optimize

// This pass runs several iterations of a small counted loop per test. Go does
// not unroll.
//
// The copies run only while the distance to the bound shows that the loop would
// go on past all of them, so they need no exits.
// The original loop runs the rest. Operations keep their order.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

const (
	// maxUnrolledSize bounds the copies of one loop together.
	maxUnrolledSize = 56
	maxCopies       = 4
	maxCounterStep  = 1 << 16
)

// counter is a φ that moves by step while its next value compares to bound by op.
type counter struct {
	phi, bound *ir.Value
	op         ir.Op
	step       int64
}

func unrollLoops(j *job) {
	for _, b := range slices.Clone(j.f.Blocks) {
		c, ok := counterOf(b)
		if !ok {
			continue
		}
		copies := maxCopies
		for copies*b.Size() > maxUnrolledSize {
			copies /= 2
		}
		if copies > 1 && !c.isShort(b, copies) && j.allow(b.Pos, func() string { return "unrolled the loop" }) {
			unroll(b, c, int64(copies))
		}
	}
}

// counterOf finds the counter of a loop that is the block b alone, unless b has an
// operation so slow that the loop's own cost does not matter.
func counterOf(b *ir.Block) (c counter, ok bool) {
	if b.Exit != ir.If || len(b.Preds) != 2 || !slices.Contains(b.Succs, b) || !copyable(b) ||
		slices.ContainsFunc(b.Values, func(v *ir.Value) bool { return v.Op == ir.OpCall || v.Op == ir.OpDiv && v.Args[1].Op != ir.OpConst }) {
		return c, false
	}
	test := b.Control
	if !test.Op.IsCompare() || test.Args[0].Kind.IsFloat() || test.Args[0].Kind < ir.I32 {
		return c, false
	}
	if c.op = test.Op; b.Succs[0] != b {
		c.op = c.op.Negated()
	}
	next := test.Args[0]
	if c.bound = test.Args[1]; next.Block != b {
		next, c.bound, c.op = c.bound, next, c.op.Swapped()
	}
	if c.phi, c.step = stepOf(next); c.bound.Block == b || c.phi.Op != ir.OpPhi || c.phi.Block != b || c.phi.Args[b.PredIndex(b)] != next {
		return c, false
	}
	up := c.step > 0 && (c.op == ir.OpLt || c.op == ir.OpLe)
	down := c.step < 0 && (c.op == ir.OpGt || c.op == ir.OpGe)
	return c, max(c.step, -c.step) < maxCounterStep && (up || down || c.op == ir.OpNe && c.step != 0)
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

// isShort reports whether the loop visibly ends before the copies would run twice.
func (c counter) isShort(b *ir.Block, copies int) bool {
	start := c.phi.Args[1-b.PredIndex(b)]
	return start.Op == ir.OpConst && c.bound.Op == ir.OpConst && (c.bound.Int-start.Int)/c.step <= int64(2*copies)
}

// farFromBound appends to b the test that the counter, now at i and not past the
// bound, passes the loop's test for more than n further steps.
func (c counter) farFromBound(b *ir.Block, i *ir.Value, n int64) *ir.Value {
	f := b.Func
	from, to, op, kind := i, c.bound, ir.OpSub, i.Kind
	if c.step < 0 {
		from, to = to, from
	}
	if kind == ir.Ptr {
		op, kind = ir.OpPtrDiff, f.Target.Word()
	}
	distance := b.Append(f.NewValue(op, kind, b.Pos, to, from))
	if kind.IsSigned() {
		distance = b.Append(f.NewValue(ir.OpConvert, kind+1, b.Pos, distance))
	}
	return b.Append(f.NewValue(ir.OpGt, ir.I32, b.Pos, distance, f.Const(distance.Kind, n*max(c.step, -c.step))))
}

func unroll(b *ir.Block, c counter, copies int64) {
	f := b.Func
	head := b.Preds[1-b.PredIndex(b)].SplitEdge(b)
	entry := b.PredIndex(head)
	check, big := f.NewBlock(), f.NewBlock()
	check.Pos, big.Pos = b.Pos, b.Pos

	// The first iteration is untested, so the counter may start past the bound.
	start := c.phi.Args[entry]
	head.Exit, head.Control = ir.If, head.Append(f.NewValue(c.op.Negated(), ir.I32, b.Pos, start, c.bound))
	head.AddEdge(check)
	check.Branch(c.farFromBound(check, start, copies), big, b)

	current := map[*ir.Value]*ir.Value{}
	for _, phi := range b.Phis {
		current[phi] = big.NewPhi(phi.Kind, phi.Pos)
		current[phi].Name, current[phi].Type, current[phi].Args[0] = phi.Name, phi.Type, phi.Args[entry]
	}
	first := current[c.phi]
	for n := range copies {
		current = copyIteration(b, big, current, func(v *ir.Value) {
			// A counter that runs until it is equal may wrap on the way.
			if c.op != ir.OpNe {
				foldSubscript(big, v, first, current[c.phi], n*c.step)
			}
		})
	}
	big.Branch(c.farFromBound(big, current[c.phi], copies), big, b)
	for i, phi := range b.Phis {
		big.Phis[i].Args = append(big.Phis[i].Args, current[phi])
		phi.Args = append(phi.Args, phi.Args[entry], current[phi])
	}
}

// copyIteration appends a copy of b to big. It takes and returns what b's φs hold.
func copyIteration(b, big *ir.Block, values map[*ir.Value]*ir.Value, adjust func(*ir.Value)) map[*ir.Value]*ir.Value {
	copyOf := func(v *ir.Value) *ir.Value {
		if twin := values[v]; twin != nil {
			return twin
		}
		return v
	}
	for _, v := range b.Values {
		twin := b.Func.Clone(v)
		for i, a := range twin.Args {
			twin.Args[i] = copyOf(a)
		}
		adjust(twin)
		values[v] = big.Append(twin)
	}
	next := map[*ir.Value]*ir.Value{}
	for _, phi := range b.Phis {
		next[phi] = copyOf(phi.Args[b.PredIndex(b)])
	}
	return next
}

// foldSubscript turns a[i] into a constant step from a[first], where i is
// first+distance without wrapping.
func foldSubscript(big *ir.Block, v, first, i *ir.Value, distance int64) {
	if v.Op != ir.OpIndex || v.Args[1] != i || distance == 0 {
		return
	}
	base := big.Append(big.Func.Clone(v))
	base.Args[1], base.InBounds, base.Name = first, false, ""
	v.Op, v.Args, v.Int, v.Type, v.InBounds = ir.OpField, []*ir.Value{base}, distance*v.Int, nil, false
}
