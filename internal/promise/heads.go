package promise

// C derives one struct from another by starting it with that one, or with the same members. Go may
// then pass a handle where the head is expected, and the library never sees the conversion.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Records holds, by name, the structs whose members or whole values a program accesses. Units may disagree on one.
type Records map[string][]*ir.Type

// FindRecords returns nil without an API.
func (a *API) FindRecords(p *ir.Program) Records {
	if a == nil {
		return nil
	}
	all := Records{}
	for _, f := range p.Funcs {
		for v := range f.Values() {
			all.add(v.Type)
		}
	}
	return all
}

func (all Records) add(t *ir.Type) {
	name := RecordName(t)
	if name != "" && !slices.ContainsFunc(all[name], func(other *ir.Type) bool { return other.Size == t.Size }) {
		all[name] = append(all[name], t)
	}
}

// HasSize reports whether the named struct has so many bytes.
func (all Records) HasSize(name string, size int64) bool {
	return slices.ContainsFunc(all[name], func(t *ir.Type) bool { return t.Size == size })
}

// StartsWith reports whether one named struct is derived from another.
func (all Records) StartsWith(name, head string) bool {
	return name != head && slices.ContainsFunc(all[name], func(t *ir.Type) bool { return all.startsWith(t, head) })
}

func (all Records) startsWith(t *ir.Type, head string) bool {
	return RecordName(t) == head || slices.ContainsFunc(all[head], func(h *ir.Type) bool { return repeatsMembers(t, h) }) ||
		slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return f.Offset == 0 && all.startsWith(f.Type, head) })
}

func repeatsMembers(t, head *ir.Type) bool {
	n := len(head.Fields)
	return 0 < n && n <= len(t.Fields) && slices.EqualFunc(t.Fields[:n], head.Fields, func(x, y ir.Field) bool {
		return x.Name == y.Name && x.Offset == y.Offset && x.Type.Kind == y.Type.Kind && x.Type.Size == y.Type.Size
	})
}
