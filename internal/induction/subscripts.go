package induction

import (
	"math"
	"math/bits"

	"github.com/levcc/levcc/internal/ir"
)

// Subscripts bounds the numbers of one function by its masks, tests and loop counters.
type Subscripts struct {
	f    *ir.Func
	dom  *ir.DomTree
	nest *ir.LoopNest
}

// SubscriptsIn returns the analysis of f, which must not change while it is used.
func SubscriptsIn(f *ir.Func) *Subscripts { return &Subscripts{f: f} }

// Highest returns the greatest value that v has in a block, if it is never negative there.
func (s *Subscripts) Highest(v *ir.Value, b *ir.Block) (int64, bool) {
	r := RangeOf(v)
	// The graph of a caller of setjmp lacks edges.
	if v.Op != ir.OpConst && !s.f.ReturnsTwice {
		r = s.rangeIn(v, b, maxRangeDepth)
	}
	return r.High, r.Low >= 0 && !r.isEmpty()
}

func (s *Subscripts) rangeIn(v *ir.Value, b *ir.Block, depth int) Range {
	r := RangeOf(v)
	if depth == 0 || v.Op == ir.OpConst || !v.Kind.IsInt() {
		return r
	}
	if s.dom == nil {
		s.dom = s.f.Dominators()
		s.nest = s.dom.FindLoops()
	}
	if computed, ok := s.computed(v, b, depth-1); ok && computed.Within(KindRange(v.Kind)) {
		r = r.intersection(computed)
	}
	for n := 0; n < maxGuards && b != nil && b != v.Block; n++ {
		if len(b.Preds) == 1 {
			r = r.intersection(guarded(v, b.Preds[0], b)).intersection(below(v, b.Preds[0], b))
		}
		b = s.dom.Idom(b)
	}
	return r
}

// computed returns the range that the operands of v give it, if it does not wrap.
func (s *Subscripts) computed(v *ir.Value, b *ir.Block, depth int) (Range, bool) {
	if v.Op == ir.OpPhi {
		return s.merged(v, depth)
	}
	if v.Op != ir.OpConvert && !v.Op.IsBinary() || !v.Args[0].Kind.IsInt() {
		return Range{}, false
	}
	x := s.rangeIn(v.Args[0], b, depth)
	if v.Op == ir.OpConvert {
		return x, true
	}
	y := s.rangeIn(v.Args[1], b, depth)
	modest := Range{0, math.MaxInt32}
	switch {
	case x.isEmpty() || y.isEmpty():
		// The tests on the way contradict each other.
	case v.Op == ir.OpShr && !v.Kind.IsSigned() && x.Low < 0 && y.Low == y.High && y.Low > 0 && y.Low < 64:
		return Range{0, int64(uint64(math.MaxUint64) >> y.Low)}, true
	case v.Op == ir.OpShr && x.Low >= 0 && y.Within(Range{0, v.Kind.Bits() - 1}):
		return Range{0, x.High >> y.Low}, true
	case v.Op.IsCompare():
		return Range{0, 1}, true
	case !x.Within(modest) || !y.Within(modest):
	case v.Op == ir.OpOr || v.Op == ir.OpXor:
		return Range{0, 1<<bits.Len64(uint64(x.High|y.High)) - 1}, true
	case v.Op == ir.OpShl && y.High < 32 && y.High < v.Kind.Bits():
		return Range{x.Low << y.Low, x.High << y.High}, true
	case v.Op == ir.OpAdd:
		return Range{x.Low + y.Low, x.High + y.High}, true
	case v.Op == ir.OpSub && x.Low >= y.High:
		return Range{x.Low - y.High, x.High - y.Low}, true
	case v.Op == ir.OpMul:
		return Range{x.Low * y.Low, x.High * y.High}, true
	case v.Op == ir.OpRem && y.Low > 0:
		return Range{0, y.High - 1}, true
	}
	return Range{}, false
}

// maxMerged bounds the operands of a φ that are followed.
const maxMerged = 3

// merged returns the range of a counter, or else all that the operands of a φ may be.
func (s *Subscripts) merged(phi *ir.Value, depth int) (Range, bool) {
	if loop := s.nest.Of(phi.Block); loop != nil {
		l := In(loop, s.dom)
		if variable, ok := l.Variable(phi); ok {
			return l.Bounds(variable)
		}
	}
	if len(phi.Args) > maxMerged {
		return Range{}, false
	}
	r := Range{math.MaxInt64, math.MinInt64}
	for i, a := range phi.Args {
		r = r.union(s.rangeIn(a, phi.Block.Preds[i], depth/2))
	}
	return r, true
}

// below is guarded for a number of 64 bits without a sign, which a test keeps under a constant.
func below(v *ir.Value, from, to *ir.Block) Range {
	test := from.Control
	if from.Exit == ir.If && v.Kind == ir.U64 && test.Op.IsCompare() && test.Args[0] == v && test.Args[1].Op == ir.OpConst && test.Args[1].Int > 0 {
		op := test.Op
		if from.Succs[0] != to {
			op = op.Negated()
		}
		switch op {
		case ir.OpLt:
			return Range{0, test.Args[1].Int - 1}
		case ir.OpLe:
			return Range{0, test.Args[1].Int}
		}
	}
	return KindRange(v.Kind)
}
