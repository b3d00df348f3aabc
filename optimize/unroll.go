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
)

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
		if copies > 1 && !c.isShort(1-b.PredIndex(b), 2*copies) && j.allow(b.Pos, func() string { return "unrolled the loop" }) {
			unroll(b, c, int64(copies))
		}
	}
}

// isShort reports whether the loop that is entered along an edge visibly ends within some iterations.
func (c counter) isShort(edge, trips int) bool {
	start := c.phi.Args[edge]
	return start.Op == ir.OpConst && c.bound.Op == ir.OpConst && (c.bound.Int-start.Int)/c.step <= int64(trips)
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
