package cfront

import (
	"fmt"
	"slices"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// maxParts bounds the scalars in a tag. A larger access assumes nothing.
const maxParts = 32

// tagTable gives lvalues their tags under C's type rule. The nil table gives none.
type tagTable map[string]*ir.Tag

// reached is an lvalue as the type rule sees it.
type reached struct {
	typ cc.Type
	// member is the innermost one that the lvalue names.
	member ir.Part
	// union is the outermost one on the way. The lvalue lies in its bytes from low up to high.
	union     cc.Type
	low, high int64
	// indexed is set once a subscript has made low and high the bounds of an array.
	indexed, untyped bool
}

func typeHas(t cc.Type, name string) bool {
	a := t.Attributes()
	return a != nil && (a.IsAttrSet(name) || a.IsAttrSet("__"+name+"__"))
}

func mayAlias(t cc.Type) bool {
	return typeHas(t, "may_alias") || t.Typedef() != nil && typeHas(t.Typedef().Type(), "may_alias")
}

// allocates reports whether t is a function with the attribute malloc that returns raw
// memory. Heap cloning knows more about a block that comes back with a type.
func allocates(t cc.Type) bool {
	f, ok := t.(*cc.FunctionType)
	if !ok || !isPointer(f.Result()) {
		return false
	}
	element := pointee(f.Result())
	// cc hangs the attribute on whichever type it stands next to.
	promised := typeHas(t, "malloc") || typeHas(f.Result(), "malloc") || typeHas(element, "malloc")
	return promised && (element.Kind() == cc.Void || element.Size() == 1)
}

func reachedAs(t cc.Type) reached { return reached{typ: t, untyped: mayAlias(t)} }

func reach(e cc.ExpressionNode) reached {
	switch x := unwrap(e).(type) {
	case *cc.PrimaryExpression:
		if d := declaratorOf(x); d != nil && d.IsParam() {
			return reachedAs(d.Type().Decay())
		} else if d != nil {
			return reachedAs(d.Type())
		}
	case *cc.UnaryExpression:
		if x.Case == cc.UnaryExpressionDeref {
			return reachThrough(x.CastExpression)
		}
	case *cc.PostfixExpression:
		switch x.Case {
		case cc.PostfixExpressionSelect:
			return reach(x.PostfixExpression).selected(x.Field())
		case cc.PostfixExpressionPSelect:
			return reachThrough(x.PostfixExpression).selected(x.Field())
		case cc.PostfixExpressionIndex:
			if isPointer(x.PostfixExpression.Type()) {
				r := reachThrough(x.PostfixExpression)
				if r.union == nil && !r.indexed {
					r.member = ir.Part{}
				}
				// A subscript on a pointer may lead out of the union.
				r.untyped = r.untyped || r.union != nil && !r.indexed
				return r
			}
		}
	}
	return reached{typ: e.Type(), untyped: true}
}

// reachThrough looks through & and the decay of an array, as gcc does.
func reachThrough(pointer cc.ExpressionNode) reached {
	if x, ok := unwrap(pointer).(*cc.UnaryExpression); ok && x.Case == cc.UnaryExpressionAddrof {
		return reach(x.CastExpression)
	}
	if !isPointer(pointer.Type()) {
		return reached{typ: pointer.Type(), untyped: true}
	}
	element := pointee(pointer.Type())
	if pointer.Type().Undecay().Kind() == cc.Array {
		if r := reach(pointer); r.typ.Undecay().Kind() == cc.Array {
			r.typ, r.indexed, r.untyped = element, true, r.untyped || mayAlias(element)
			return r
		}
	}
	return reachedAs(element)
}

func (r reached) selected(field *cc.Field) reached {
	container, ok := r.typ.(record)
	if !ok || field == nil {
		return reached{typ: r.typ, untyped: true}
	}
	// A member of an anonymous struct or union is judged by all that shares its bytes.
	if r.union == nil && (container.Kind() == cc.Union || field.Parent() != nil) {
		r.union, r.low, r.indexed = container, 0, false
	}
	open := field.Type().Kind() == cc.Array && (field.Index() == container.NumFields()-1 || r.union != nil)
	if !r.indexed {
		if r.low += field.Offset(); open {
			r.high = ir.Unbounded
		} else {
			r.high = r.low + field.Type().Size()
		}
	}
	r.typ, r.member, r.indexed = field.Type(), ir.Part{Member: field.Name(), Offset: field.Offset()}, r.indexed && r.union != nil
	if open {
		// Programs overrun a last array on purpose.
		r.member = ir.Part{}
	}
	// The word around a bit-field may hold other members.
	r.untyped = r.untyped || field.IsBitfield() || mayAlias(field.Type())
	return r
}

// partList gathers scalars.
type partList struct {
	parts []ir.Part
	// universal is set by a scalar that may stand for any memory.
	universal bool
}

// add lists the scalars of a member of type t that overlap its bytes from low up to high.
func (l *partList) add(t cc.Type, member ir.Part, low, high int64) {
	l.universal = l.universal || mayAlias(t)
	switch x := t.(type) {
	case *cc.ArrayType:
		if x.Elem().Size() == 1 {
			member = ir.Part{}
		}
		l.add(x.Elem(), member, 0, ir.Unbounded)
	case record:
		for i := range x.NumFields() {
			f := x.FieldByIndex(i)
			if start := f.Offset(); f.IsBitfield() {
				l.universal = true
			} else if start < high && (low < start+f.Type().Size() || f.Type().Kind() == cc.Array && i == x.NumFields()-1) {
				l.add(f.Type(), ir.Part{Member: f.Name(), Offset: start}, low-start, high-start)
			}
		}
	default:
		if member.Kind = kindOf(t); member.Kind.IsInt() {
			member.Kind = ir.IntKind(t.Size(), true)
		}
		if !member.Kind.IsScalar() || member == (ir.Part{Kind: ir.I8}) {
			l.universal = true
		} else if !slices.Contains(l.parts, member) {
			l.parts = append(l.parts, member)
		}
	}
}

// of returns the tag of an access to the lvalue e.
func (table tagTable) of(e cc.ExpressionNode) *ir.Tag {
	if table == nil {
		return nil
	}
	r := reach(e)
	var list partList
	// As in gcc, a character that is named as a member is that member. Other characters,
	// those of arrays among them, stand for any memory.
	if list.add(r.typ, r.member, 0, ir.Unbounded); r.untyped || list.universal || r.indexed && r.typ.Size() == 1 {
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
