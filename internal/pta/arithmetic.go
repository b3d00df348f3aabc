package pta

import (
	"github.com/levcc/levcc/internal/ir"
)

func (b *builder) arithmetic(v *ir.Value) {
	base := v.Args[0]
	s := Stmt{Op: Shift, Dst: b.node(v), Src: b.node(base)}
	switch {
	case v.Op == ir.OpField && v.Type == nil && v.Int != 0:
		s.Step = Step{Kind: Jump, N: v.Int}
	case v.Op == ir.OpField:
		s.Step = Step{Kind: Member, N: v.Int, Only: b.onlyVariant(v.Type, v.Int)}
	case v.Op == ir.OpArray:
		elem := v.Type
		for elem.Kind == ir.Array {
			elem = elem.Elem
		}
		if elem.Size > 0 {
			s.Step = Step{Kind: Enter, N: elem.Size, Len: v.Type.Size / elem.Size}
		}
		if elem.Size == 1 && (base.Op != ir.OpField || base.Int == 0) {
			s.Step.Kind = EnterLoose
		}
	case v.InBounds && !overruns(v):
	case crossesHeader(v):
		s.Step = Step{Kind: Header, N: v.Int, Len: v.Args[1].Int * v.Int}
	case v.InBounds || v.Spelled() != 0:
		// It may lead from a member to its container, which takes it out from under World.MemberBounds.
		s.Step = Step{Kind: Anywhere, N: v.Int}
	default:
		s.Step = b.along(v.Int)
	}
	if s.Step == (Step{}) {
		s.Op = Copy
	}
	b.emit(s)
	if v.Op == ir.OpIndex && (base.Op == ir.OpConst || holdsAddress(v.Args[1], 4)) {
		b.emit(Stmt{Op: Copy, Dst: s.Dst, Src: Source})
	}
}

// crossesHeader reports whether v is a short constant step back, or one forward from
// the result of a call.
func crossesHeader(v *ir.Value) bool {
	i := v.Args[1]
	return i.Op == ir.OpConst && -maxHeader <= i.Int && max(i.Int, v.Int) <= maxHeader && (i.Int < 0 || v.Args[0].Op == ir.OpCall && v.Spelled() == 0)
}

// along returns the step by any number of elements of the given size.
func (b *builder) along(element int64) Step {
	if b.World.MemberBounds {
		return Step{Kind: Forward, N: element}
	}
	return Step{Kind: Anywhere, N: element}
}

// textSize returns the size of an access that ends at a terminator.
func (b *builder) textSize() int64 {
	if b.World.MemberBounds {
		return ToArrayEnd
	}
	return ir.Unbounded
}

// overruns reports whether v is a constant subscript outside its member array.
func overruns(v *ir.Value) bool {
	array, i := v.Args[0], v.Args[1]
	return array.Op == ir.OpArray && i.Op == ir.OpConst && (i.Int < 0 || i.Int >= array.Type.Len)
}
