package ctypes

import "slices"

// Compatible reports whether two types of one unit are compatible, qualifiers included.
func Compatible(x, y *Type) bool {
	if x.Qualifiers != y.Qualifiers {
		return false
	}
	if x.Kind != y.Kind || x.Bits != y.Bits {
		return (x.Kind == Enumeration || y.Kind == Enumeration) && x.Bits == y.Bits && x.Underlying().Kind == y.Underlying().Kind
	}
	switch x.Kind {
	case Pointer, Complex:
		return Compatible(x.Elem, y.Elem)
	case Array, Vector:
		return Compatible(x.Elem, y.Elem) && (x.Len == y.Len || x.Len == Unknown || y.Len == Unknown)
	case Function:
		return CompatibleUnqualified(x.Elem, y.Elem) && parametersAgree(x, y)
	}
	return x.Record == y.Record && x.Enum == y.Enum && x.scalar.name == y.scalar.name
}

// CompatibleUnqualified is Compatible without the outermost qualifiers.
func CompatibleUnqualified(x, y *Type) bool { return Compatible(x.Unqualified(), y.Unqualified()) }

func parametersAgree(x, y *Type) bool {
	if x.Prototyped && y.Prototyped {
		return x.Variadic == y.Variadic && slices.EqualFunc(x.Params, y.Params, func(p, q Param) bool { return passedAlike(p.Type, q.Type) })
	}
	if y.Prototyped {
		x = y
	}
	return !x.Prototyped || !x.Variadic && !slices.ContainsFunc(x.Params, func(p Param) bool { return p.Type.IsPromotedInCalls() })
}

func passedAlike(x, y *Type) bool {
	hasMember := func(union, member *Type) bool {
		return union.IsTransparent() && slices.ContainsFunc(union.Record.Fields, func(f *Field) bool { return CompatibleUnqualified(f.Type, member) })
	}
	return CompatibleUnqualified(x, y) || hasMember(x, y) || hasMember(y, x)
}

// IsTransparent reports whether t is a union whose members can be passed in its place.
func (t *Type) IsTransparent() bool {
	return t.Kind == Union && (t.Transparent || t.Record.Transparent) && len(t.Record.Fields) > 0
}

// IsPromotedInCalls reports whether a call without a prototype passes t as another type.
func (t *Type) IsPromotedInCalls() bool {
	return t.Kind == Float || t.IsInteger() && t.Underlying().Kind < Int
}

// Composite returns the type that has what either of two compatible types says.
func Composite(x, y *Type) *Type {
	if x.Kind != y.Kind || x.Elem == nil {
		return x
	}
	composite := x.Copy()
	composite.Elem = Composite(x.Elem, y.Elem)
	switch {
	case x.Kind == Array && x.Len == Unknown && (y.Len != Unknown || x.VariableLen == 0 && y.VariableLen > 0):
		composite.Len = y.Len
		composite.VariableLen = y.VariableLen
	case x.Kind == Function && !x.Prototyped && y.Prototyped:
		composite.Params = y.Params
		composite.Variadic = y.Variadic
		composite.Prototyped = true
	case composite.Elem == x.Elem:
		return x
	}
	composite.Typedef = nil
	return composite
}
