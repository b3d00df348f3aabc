package aliasoracle

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// capturedGlobals returns the globals whose address the program passes around,
// or that the outside can name.
func capturedGlobals(program *ir.Program, world pta.World) map[*ir.Object]bool {
	captured := map[*ir.Object]bool{}
	for _, f := range program.Bodies() {
		f.EachCaptured(func(o *ir.Object) {
			if o.Kind != ir.Local {
				captured[o] = true
			}
		})
		for _, o := range f.Mentions {
			captured[o.Canonical()] = true
		}
	}
	for _, o := range program.Globals {
		if !o.Defined || o.Replaceable || world.CanName(o) {
			captured[o.Canonical()] = true
		}
	}
	return captured
}

// byNameOnly reports whether no pointer variable can lead to o.
func (v *View) byNameOnly(o *ir.Object) bool {
	return o != nil && !v.taken[o] && (o.Kind == ir.Local || o.Kind == ir.Global && !v.oracle.captured[o])
}

// isPrivate reports whether only this activation's own statements can touch a.
func (v *View) isPrivate(a Access) bool {
	o := ir.RootObject(a.Addr)
	return o != nil && o.Kind == ir.Local && !v.taken[o]
}

// aliasLocally compares two accesses that see the same instance of each SSA value.
func (v *View) aliasLocally(a, b Access) Answer {
	x, y := a.Place(), b.Place()
	if x.Base == y.Base || x.Base.Op == ir.OpAddr && y.Base.Op == ir.OpAddr && x.Base.Obj.Canonical() == y.Base.Obj.Canonical() {
		switch {
		case x.Offset == y.Offset && a.Size == b.Size:
			return Must
		case !x.Overlaps(y):
			return No
		}
		return May
	}
	p, q := ir.RootObject(x.Base), ir.RootObject(y.Base)
	switch {
	case p == q:
		if apartInStruct(a, b) || apartInArray(x, y) {
			return No
		}
	case p != nil && q != nil:
		// Two names that we see no definition of may be aliases.
		if p.Defined && !p.Replaceable || q.Defined && !q.Replaceable {
			return No
		}
	case v.byNameOnly(p) || v.byNameOnly(q):
		return No
	}
	return May
}

// apartInStruct reports whether two accesses from one pointer lie in different
// members, where a subscript stays inside its member array.
func apartInStruct(a, b Access) bool {
	x, y := a.Place().EnclosingArray(), b.Place().EnclosingArray()
	return x.Base == y.Base && !x.Overlaps(y)
}

// apartInArray reports whether two places lie in elements such as a[i] and a[i+1], whose subscripts differ by a constant.
func apartInArray(x, y ir.Place) bool {
	p, q := x.Base, y.Base
	if p.Op != ir.OpIndex || q.Op != ir.OpIndex || p.Int != q.Int || ir.Split(p.Args[0]) != ir.Split(q.Args[0]) {
		return false
	}
	i, j := p.Args[1].Resolved(), q.Args[1].Resolved()
	if i.Op == ir.OpConvert && j.Op == ir.OpConvert && i.Kind == j.Kind && i.Args[0].Kind.IsInt() && i.Args[0].Kind.Bits() <= i.Kind.Bits() {
		// Widening keeps two numbers distinct.
		i, j = i.Args[0].Resolved(), j.Args[0].Resolved()
	}
	first, firstAddend := withoutAddend(i)
	second, secondAddend := withoutAddend(j)
	inElement := func(p ir.Place) bool { return p.Offset >= 0 && p.End() <= p.Base.Int }
	return first == second && firstAddend != secondAddend && inElement(x) && inElement(y) && p.Int <= maxStride
}

// These keep the distance between two elements from wrapping to zero.
const maxAddend, maxStride = 100, 1 << 20

func withoutAddend(v *ir.Value) (*ir.Value, int64) {
	if v.Op != ir.OpAdd && v.Op != ir.OpSub || v.Args[1].Op != ir.OpConst {
		return v, 0
	}
	addend := v.Args[1].Int
	if addend > maxAddend || addend < -maxAddend {
		return v, 0
	}
	if v.Op == ir.OpSub {
		addend = -addend
	}
	return v.Args[0].Resolved(), addend
}
