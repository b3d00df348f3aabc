package aliasoracle

import "github.com/levcc/levcc/internal/ir"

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
