package pta

import (
	"slices"

	"github.com/levcc/levcc/internal/induction"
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
		s.Step.ToFirst = s.Step.Len > 0 && b.leadsToFirst(v)
	case v.InBounds && !overruns(v):
		if !base.InBounds && (base.Op != ir.OpArray || b.leadsToFirst(base)) {
			s.Step = Step{Kind: Inside}
		}
	case crossesHeader(v):
		s.Step = Step{Kind: Header, N: v.Int, Len: v.Args[1].Int * v.Int}
	case v.InBounds || v.Spelled() != 0:
		// It may lead from a member to its container, which takes it out from under World.MemberBounds.
		s.Step = Step{Kind: Anywhere, N: v.Int}
	default:
		s.Step = b.along(v.Int)
	}
	if s.Step.Kind == Anywhere {
		s.Step = b.bounded(v, s.Step)
	}
	if s.Step == (Step{}) {
		s.Op = Copy
	}
	b.emit(s)
	if v.Op == ir.OpIndex && (base.Op == ir.OpConst || holdsAddress(v.Args[1], 4)) {
		b.emit(Stmt{Op: Copy, Dst: s.Dst, Src: Source})
	}
}

// leadsToFirst reports whether v is the start of a member array, and serves as a pointer besides being subscripted.
func (b *builder) leadsToFirst(v *ir.Value) bool {
	return v.Int == 0 && slices.ContainsFunc(b.usersOf(v), func(user *ir.Value) bool { return user == nil || !user.InBounds })
}

// maxBound is the highest subscript that is worth a step of its own.
const maxBound = 1 << 20

// bounded narrows the step of the index v by the range of its subscript.
func (b *builder) bounded(v *ir.Value, step Step) Step {
	// Arithmetic leaves no pointer at the start of an array, and whole variables have no member array to stay in.
	if base := v.Args[0]; base.Op == ir.OpIndex || base.Op == ir.OpAddr || step.N <= 0 || step.N > maxBound {
		return step
	}
	highest, ok := b.subscripts.Highest(v.Args[1], v.Block)
	if !ok || highest > maxBound {
		return step
	}
	return Step{Kind: Bounded, N: step.N, Len: highest + 1}
}

// GuardedIndexes returns those that stay in a member array only because of the tests before them.
func (r *Result) GuardedIndexes() []*ir.Value {
	var indexes []*ir.Value
	for _, p := range r.Procs {
		for i := range p.Stmts {
			if s := &p.Stmts[i]; s.Step.Kind == Bounded && r.startsArray(r.Sets[s.Src]) && !isAlwaysBelow(s.At.Args[1], s.Step.Len) {
				indexes = append(indexes, s.At)
			}
		}
	}
	return indexes
}

func (r *Result) startsArray(targets *Set) bool {
	for l := range targets.All() {
		if r.Region(l).First {
			return true
		}
	}
	return false
}

func isAlwaysBelow(v *ir.Value, bound int64) bool {
	highest, ok := induction.Highest(v)
	return ok && highest < bound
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
