package ctypes

// BitFieldValue returns the type that a bit-field has in expressions. To gcc that is an
// integer type of exactly its width.
func (target *Target) BitFieldValue(field *Field) *Type {
	if field.Width == field.Type.Width() {
		return field.Type.Unqualified()
	}
	value := target.Integer((field.Width+7)/8, field.Type.IsSigned())
	if value.Width() > field.Width {
		value = value.Copy()
		value.Bits = field.Width
	}
	return value
}

// Promoted returns the type of an integer after the integer promotions, or else t.
func (target *Target) Promoted(t *Type) *Type {
	if !t.IsInteger() {
		return t
	}
	if t.Width() < target.basic[Int].Width() {
		return target.basic[Int]
	}
	if t.Bits > 0 {
		return t.Unqualified()
	}
	return target.basic[t.Underlying().Kind]
}

// PromotedArgument returns the type in which a call without a prototype passes t.
func (target *Target) PromotedArgument(t *Type) *Type {
	if t.Kind == Float {
		return target.basic[Double]
	}
	return target.Promoted(t)
}

// Part returns the type of the parts of a complex number, or else t.
func (t *Type) Part() *Type {
	if t.Kind == Complex {
		return t.Elem
	}
	return t
}

// Common returns the type to which the usual arithmetic conversions take two numbers.
func (target *Target) Common(x, y *Type) *Type {
	switch {
	case x.Kind == Complex && y.Kind == Complex && x.Elem.Kind == y.Elem.Kind:
		return ComplexOf(x.Elem)
	case x.Kind == Complex || y.Kind == Complex:
		return ComplexOf(target.Common(x.Part(), y.Part()))
	case x.IsFloating() || y.IsFloating():
		return target.basic[max(x.Kind, y.Kind)]
	}
	x = target.Promoted(x)
	y = target.Promoted(y)
	switch {
	case x.Width() > y.Width():
		return x
	case y.Width() > x.Width():
		return y
	case x.Bits > 0 && x.IsSigned():
		return y
	case x.Bits > 0:
		return x
	}
	higher := target.basic[max(x.Kind, y.Kind)]
	if higher.IsSigned() && x.IsSigned() != y.IsSigned() {
		return target.basic[higher.Kind+1]
	}
	return higher
}
