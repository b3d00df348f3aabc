package lower

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// maxParts bounds the scalars in a tag. A larger access assumes nothing.
const maxParts = 32

// tagTable gives lvalues their tags under C's type rule. The nil table gives none.
type tagTable map[string]*ir.Tag

// reached is an lvalue as the type rule sees it.
type reached struct {
	typ *ctypes.Type
	// member is the innermost one that the lvalue names.
	member ir.Part
	// union is the outermost one on the way. The lvalue lies in its bytes from low up to high.
	union     *ctypes.Type
	low, high int64
	// indexed is set once a subscript has made low and high the bounds of an array.
	indexed, untyped bool
}

func mayAlias(t *ctypes.Type) bool { return t.MayAlias || t.IsRecord() && t.Record.MayAlias }

func reachedAs(t *ctypes.Type) reached { return reached{typ: t, untyped: mayAlias(t)} }

func reach(e *tree.Expr) reached {
	switch e.Op {
	case tree.Name:
		return reachedAs(e.Type)
	case tree.Deref:
		return reachThrough(e.X)
	case tree.Member:
		container, offset := namedContainer(e)
		return reach(container).selected(e, offset, container != e.X)
	case tree.Index:
		r := reachThrough(e.X)
		if r.union == nil && !r.indexed {
			r.member = ir.Part{}
		}
		// A subscript on a pointer may lead out of the union.
		r.untyped = r.untyped || r.union != nil && !r.indexed
		return r
	}
	return reached{typ: e.Type, untyped: true}
}

// reachThrough looks through & and the decay of an array, as gcc does.
func reachThrough(pointer *tree.Expr) reached {
	element := pointer.Type.Elem
	switch {
	case pointer.Op == tree.Address:
		return reach(pointer.X)
	case pointer.Op != tree.Decay || pointer.X.Type.Kind != ctypes.Array:
		return reachedAs(element)
	}
	r := reach(pointer.X)
	r.typ = element
	r.indexed = true
	r.untyped = r.untyped || mayAlias(element)
	return r
}

// selected moves on to a member, which may lie within an anonymous one.
func (r reached) selected(e *tree.Expr, offset int64, inAnonymous bool) reached {
	field := e.Field
	// A member of an anonymous struct or union is judged by all that shares its bytes.
	if r.union == nil && (r.typ.Kind == ctypes.Union || inAnonymous) {
		r.union = r.typ
		r.low = 0
		r.indexed = false
	}
	isOpen := field.Type.Kind == ctypes.Array && (field.Index == len(e.X.Type.Record.Fields)-1 || r.union != nil)
	if !r.indexed {
		r.low += offset
		r.high = r.low + field.Type.Size()
		if isOpen {
			r.high = ir.Unbounded
		}
	}
	r.typ = field.Type
	r.indexed = r.indexed && r.union != nil
	r.member = ir.Part{Member: field.Name, Offset: offset}
	if isOpen {
		// Programs overrun a last array on purpose.
		r.member = ir.Part{}
	}
	// The word around a bit-field may hold other members.
	r.untyped = r.untyped || field.IsBitField || mayAlias(field.Type)
	return r
}

// partList gathers scalars.
type partList struct {
	parts []ir.Part
	// universal is set by a scalar that may stand for any memory.
	universal bool
}

// add lists the scalars of a member of type t that overlap its bytes from low up to high.
func (l *partList) add(t *ctypes.Type, member ir.Part, low, high int64) {
	l.universal = l.universal || mayAlias(t)
	switch {
	case t.Kind == ctypes.Array && t.Elem.Size() == 1:
		l.add(t.Elem, ir.Part{}, 0, ir.Unbounded)
	case t.Kind == ctypes.Array:
		l.add(t.Elem, member, 0, ir.Unbounded)
	case t.IsRecord():
		l.addMembers(t.Record, low, high)
	default:
		member.Kind = kindOf(t)
		if member.Kind.IsInt() {
			member.Kind = ir.IntKind(t.Size(), true)
		}
		if !member.Kind.IsScalar() || member == (ir.Part{Kind: ir.I8}) {
			l.universal = true
		} else if !slices.Contains(l.parts, member) {
			l.parts = append(l.parts, member)
		}
	}
}

func (l *partList) addMembers(record *ctypes.Record, low, high int64) {
	for i, field := range record.Fields {
		start := field.Offset
		isOpen := field.Type.Kind == ctypes.Array && i == len(record.Fields)-1
		if field.IsBitField {
			l.universal = true
		} else if start < high && (low < start+field.Type.Size() || isOpen) {
			l.add(field.Type, ir.Part{Member: field.Name, Offset: start}, low-start, high-start)
		}
	}
}

// of returns the tag of an access to the lvalue e.
func (table tagTable) of(e *tree.Expr) *ir.Tag {
	if table == nil {
		return nil
	}
	r := reach(e)
	var list partList
	list.add(r.typ, r.member, 0, ir.Unbounded)
	// As in gcc, a character that is named as a member is that member. Other characters,
	// those of arrays among them, stand for any memory.
	if r.untyped || list.universal || r.indexed && r.typ.Size() == 1 {
		return nil
	}
	// What is universal in a union needs no part, since accesses to it have no tag.
	if r.union != nil {
		list.add(r.union, ir.Part{}, r.low, r.high)
	}
	return table.intern(list.parts)
}

// either returns the tag of a copy between places with the two tags.
func (table tagTable) either(a, b *ir.Tag) *ir.Tag {
	if a == nil || b == nil {
		return nil
	}
	return table.intern(slices.Concat(a.Parts, slices.DeleteFunc(slices.Clone(b.Parts), func(p ir.Part) bool { return slices.Contains(a.Parts, p) })))
}

func (table tagTable) intern(parts []ir.Part) *ir.Tag {
	if len(parts) == 0 || len(parts) > maxParts {
		return nil
	}
	key := fmt.Sprint(parts)
	if table[key] == nil {
		table[key] = &ir.Tag{Parts: parts}
	}
	return table[key]
}
