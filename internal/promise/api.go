package promise

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// API is what the headers of -pta-api declare.
type API struct {
	// Symbols holds the functions and variables.
	Symbols map[string]bool
	// Opaque holds the tags of the handle types, and Public the tags and typedef names of the complete structs.
	Opaque, Public map[string]bool
	// Typedefs maps the names of handle types to their tags.
	Typedefs map[string]string
}

// HandleType returns the tag of the struct that t points to if t is a handle, or else "".
func (a *API) HandleType(t *ir.Type) string { return a.behind(t, 1) }

// SlotType is HandleType for a pointer to a handle.
func (a *API) SlotType(t *ir.Type) string { return a.behind(t, 2) }

func (a *API) behind(t *ir.Type, depth uint8) string {
	if a == nil || t == nil || t.Pointee.Depth != depth || !a.Opaque[t.Pointee.Tag] {
		return ""
	}
	return t.Pointee.Tag
}

// SlotAt returns the type of the handle that addr points to, if that is a place which Go may share
// with the library: a member of a public struct, or what a parameter points to. Otherwise it returns "".
func (a *API) SlotAt(f *ir.Func, addr *ir.Value) string {
	switch {
	case a == nil:
	case addr.Op == ir.OpParam && int(addr.Int) < len(f.Sig.Params):
		return a.SlotType(f.Sig.Params[addr.Int])
	case addr.Op == ir.OpField && a.isPublic(addr.Type):
		i := slices.IndexFunc(addr.Type.Fields, func(field ir.Field) bool { return field.Offset == addr.Int && field.Type.Size > 0 })
		if i >= 0 {
			return a.HandleType(addr.Type.Fields[i].Type)
		}
	}
	return ""
}

// isPublic leaves out unions, whose handles may be read as other members.
func (a *API) isPublic(t *ir.Type) bool {
	return t != nil && !t.IsUnion && (a.Public[t.Tag] || a.Public[t.Name])
}
