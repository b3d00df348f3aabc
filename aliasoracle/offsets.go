package aliasoracle

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// A pointer of unknown origin still keeps its offsets: from itself, and within its struct.

// apartByStride reports whether two accesses step from one pointer to different members of
// elements, as p[i].x and p[j].y do.
func apartByStride(a, b Access) bool {
	return ir.Root(a.Addr) == ir.Root(b.Addr) && !spanFromRoot(a).Overlaps(spanFromRoot(b))
}

func spanFromRoot(a Access) pta.Span {
	var r pta.Region
	for v, root := a.Addr.Resolved(), ir.Root(a.Addr); v != root; v = v.Args[0].Resolved() {
		if step, constant := v.ConstantStep(); constant {
			r.Lo += step
			r.Hi += step
		} else {
			r = r.Repeated(v.Int)
		}
	}
	return pta.Span{Region: r, Size: a.Size}
}

// apartByOffset reports whether one access is to a member that lies further into its
// struct than the other's variable is long. Wherever the pointer comes from, the members
// before that one exist.
func apartByOffset(a, b Access) bool { return beyond(a.Addr, b.Addr) || beyond(b.Addr, a.Addr) }

func beyond(member, named *ir.Value) bool {
	member, o := member.Resolved(), ir.RootObject(named)
	if o == nil || !o.Defined || o.Replaceable || o.Type == nil || member.Op != ir.OpField || member.Type == nil {
		return false
	}
	element := o.Type
	for element.Kind == ir.Array {
		element = element.Elem
	}
	// Lists pass off their head as the link of a struct that is not there.
	return (element.Kind.IsInt() || element.Kind.IsFloat()) && o.Type.Size <= member.Int
}
