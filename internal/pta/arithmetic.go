package pta

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

func (b *builder) arithmetic(v *ir.Value) {
	base := v.Args[0]
	s := Stmt{Op: Shift, Dst: b.node(v), Src: b.node(base)}
	switch {
	case v.Op == ir.OpField && v.Type == nil && v.Int != 0:
		s.Step = Step{Kind: Jump, N: v.Int}
	case v.Op == ir.OpField:
		s.Step = Step{Kind: Member, N: v.Int}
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

// holdsAddress reports whether the number v is visibly computed from a pointer. That
// only adds a target; distances.go follows the numbers that do not show it.
func holdsAddress(v *ir.Value, depth int) bool {
	if v.Op == ir.OpConvert && v.Args[0].Kind == ir.Ptr {
		return true
	}
	if v.Op == ir.OpAnd && isSmall(v.Args[1]) && v.Args[1].Int >= 0 {
		return false
	}
	return depth > 0 && v.Op.IsPure() && slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return holdsAddress(a, depth-1) })
}

// onlyTested reports whether the number v serves only to compare or to test
// alignment, so that no address can be rebuilt from it.
func (b *builder) onlyTested(v *ir.Value, depth int) bool {
	const pageSize = 4096
	return !slices.ContainsFunc(b.usersOf(v), func(u *ir.Value) bool {
		switch {
		case u == nil:
			return true
		case u.Op == ir.OpAnd || u.Op == ir.OpRem:
			mask := u.Args[1]
			return mask.Op != ir.OpConst || mask.Int < 0 || mask.Int > pageSize
		case u.Op == ir.OpConvert && u.Kind.IsInt():
			return depth == 0 || !b.onlyTested(u, depth-1)
		}
		return !u.Op.IsCompare()
	})
}
