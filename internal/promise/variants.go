package promise

// One handle type may stand for several structs, as zlib's state does for those of deflate and inflate.
// A block that is made as one of them is used as another only for the members that they start with.

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Variant is one of the structs behind a handle type. The zero Variant is none.
type Variant struct {
	Handle, Record string
}

// Excludes reports whether v and other are different structs behind one handle type.
func (v Variant) Excludes(other Variant) bool {
	return v.Handle == other.Handle && v.Record != other.Record
}

// Variants knows, by the name of such a struct, its handle type and how many bytes it starts with that another has too.
type Variants map[string]variantLayout

type variantLayout struct {
	handle       string
	size, common int64
}

// RecordName returns the tag of a struct, or else its typedef name.
func RecordName(t *ir.Type) string {
	if t == nil {
		return ""
	}
	return cmp.Or(t.Tag, t.Name)
}

// FindVariants looks at the structs whose addresses the program stores as handles.
func (a *API) FindVariants(p *ir.Program) Variants {
	if a == nil {
		return nil
	}
	families := map[string][]*ir.Type{}
	var handles []string
	for _, f := range p.Funcs {
		storedAs := map[*ir.Value]string{}
		for v := range f.Values() {
			if v.Op == ir.OpStore {
				storedAs[v.Args[1]] = cmp.Or(a.HandleType(v.Type), storedAs[v.Args[1]])
			}
		}
		for v := range f.Values() {
			if v.Op != ir.OpField || RecordName(v.Type) == "" || storedAs[v.Args[0]] == "" {
				continue
			}
			handle := storedAs[v.Args[0]]
			if !slices.ContainsFunc(families[handle], func(t *ir.Type) bool { return RecordName(t) == RecordName(v.Type) && t.Size == v.Type.Size }) {
				families[handle] = append(families[handle], v.Type)
				handles = append(handles, handle)
			}
		}
	}
	variants := Variants{}
	for _, handle := range handles {
		variants.add(handle, families[handle])
	}
	return variants
}

func (all Variants) add(handle string, family []*ir.Type) {
	var common int64
	for i, x := range family {
		for _, y := range family[:i] {
			shared, diverge := commonStart(x, y)
			if !diverge || RecordName(x) == RecordName(y) {
				return
			}
			common = max(common, shared)
		}
	}
	for _, t := range family {
		if len(family) > 1 {
			all[RecordName(t)] = variantLayout{handle, t.Size, common}
		}
	}
}

// commonStart returns the offset up to which two structs have the same members, and whether they then
// go on with different scalars. Otherwise one may be a view of the other: its head, or a union or storage that holds it.
func commonStart(x, y *ir.Type) (offset int64, diverge bool) {
	if x.IsUnion || y.IsUnion {
		return 0, false
	}
	for i := range min(len(x.Fields), len(y.Fields)) {
		a, b := x.Fields[i], y.Fields[i]
		switch {
		case !a.Type.Kind.IsScalar() || !b.Type.Kind.IsScalar() || a.IsBitField || b.IsBitField:
			return 0, false
		case a.Type.Size != b.Type.Size || (a.Type.Kind == ir.Ptr) != (b.Type.Kind == ir.Ptr):
			return min(a.Offset, b.Offset), i > 0
		}
	}
	return 0, false
}

// Needed returns the only variant that has the byte at an offset of the struct t, if there are several.
func (all Variants) Needed(t *ir.Type, offset int64) Variant {
	layout, ok := all[RecordName(t)]
	if !ok || layout.size != t.Size || offset < layout.common {
		return Variant{}
	}
	return Variant{layout.handle, RecordName(t)}
}

// MadeBy returns the variant whose size the call asks for, if its users take the result for that one alone.
func (all Variants) MadeBy(call *ir.Value, users []*ir.Value) Variant {
	var made Variant
	for _, user := range users {
		if user == nil || user.Op != ir.OpField || user.Type == nil {
			continue
		}
		hasSize := slices.ContainsFunc(call.Args, func(arg *ir.Value) bool { return arg.IsConst(user.Type.Size) })
		used := all.Needed(user.Type, user.Type.Size-1)
		if !hasSize || used == (Variant{}) || made.Excludes(used) {
			return Variant{}
		}
		made = used
	}
	return made
}
