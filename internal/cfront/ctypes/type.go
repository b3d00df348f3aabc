package ctypes

// Kind tells types apart.
type Kind uint8

// The kinds. Integers are in the order of their rank, and floating types of their range.
const (
	Void Kind = iota
	Bool
	Char
	SignedChar
	UnsignedChar
	Short
	UnsignedShort
	Int
	UnsignedInt
	Long
	UnsignedLong
	LongLong
	UnsignedLongLong
	Int128
	UnsignedInt128
	Enumeration
	Float
	Float32
	Float32x
	Double
	Float64
	LongDouble
	Complex
	Pointer
	Array
	Function
	Struct
	Union
	Vector
	// Opaque is a number that Go has no arithmetic for, such as _Float128.
	Opaque
)

// Qualifiers is a set of type qualifiers.
type Qualifiers uint8

// The qualifiers.
const (
	Const Qualifiers = 1 << iota
	Volatile
	Restrict
	Atomic
)

// Type is a type of C.
type Type struct {
	Kind       Kind
	Qualifiers Qualifiers
	// Elem is what a pointer points to, what an array, a vector or a complex number holds, or
	// what a function returns.
	Elem *Type

	// Len is the length of an array or a vector, or Unknown.
	Len int64
	// VariableLen numbers, from 1, the variable that holds the length of a variable array.
	VariableLen int

	Record *Record
	Enum   *Enum

	Params []Param
	// Prototyped is false for f() and for a definition in the old style.
	Prototyped, Variadic bool

	// Bits is the width of the value of a bit-field, if no standard type has that width.
	Bits int64

	// Typedef is the name by which the source wrote the type, if any.
	Typedef *Typedef
	// Aligned, unless it is 0, replaces the alignment.
	Aligned int64
	// MayAlias and Transparent are gcc's attributes may_alias and transparent_union.
	MayAlias, Transparent bool

	scalar scalar
}

// scalar is what the target says of a basic type or a pointer.
type scalar struct {
	name string
	size int64
	// align holds within a struct, and preferred elsewhere.
	align, preferred int64
	signed           bool
}

// Unknown is the length of an array that gives none.
const Unknown = -1

// Param is a parameter of a function type.
type Param struct {
	Name string
	Type *Type
}

// Typedef is a name for a type.
type Typedef struct {
	Name        string
	Type        *Type
	AtFileScope bool
}

// Is reports whether t has one of the qualifiers. Those of an array are its elements'.
func (t *Type) Is(qualifiers Qualifiers) bool { return t.Innermost().Qualifiers&qualifiers != 0 }

// Innermost returns the elements of an array of any rank, or else t.
func (t *Type) Innermost() *Type {
	for t.Kind == Array {
		t = t.Elem
	}
	return t
}

// Copy returns a type like t for the caller to change.
func (t *Type) Copy() *Type {
	copied := *t
	return &copied
}

// Qualified returns t with more qualifiers.
func (t *Type) Qualified(qualifiers Qualifiers) *Type {
	if t.Innermost().Qualifiers&qualifiers == qualifiers {
		return t
	}
	qualified := t.Copy()
	if t.Kind == Array {
		qualified.Elem = t.Elem.Qualified(qualifiers)
	} else {
		qualified.Qualifiers |= qualifiers
	}
	return qualified
}

// Unqualified returns t without its qualifiers.
func (t *Type) Unqualified() *Type {
	if t.Innermost().Qualifiers == 0 {
		return t
	}
	plain := t.Copy()
	plain.Qualifiers = 0
	if t.Kind == Array {
		plain.Elem = t.Elem.Unqualified()
	}
	return plain
}

// ArrayOf returns the type of an array.
func ArrayOf(elem *Type, length int64) *Type { return &Type{Kind: Array, Elem: elem, Len: length} }

// ComplexOf returns the type of a complex number with such parts.
func ComplexOf(part *Type) *Type { return &Type{Kind: Complex, Elem: part} }

// IsInteger reports whether t is an integer type, which _Bool and enums are.
func (t *Type) IsInteger() bool { return t.Kind >= Bool && t.Kind <= Enumeration }

// IsFloating reports whether t is a real floating type.
func (t *Type) IsFloating() bool { return t.Kind >= Float && t.Kind <= LongDouble }

// IsReal reports whether t is a number and not complex.
func (t *Type) IsReal() bool { return t.Kind >= Bool && t.Kind <= LongDouble }

// IsArithmetic reports whether t is a number.
func (t *Type) IsArithmetic() bool { return t.Kind >= Bool && t.Kind <= Complex }

// IsScalar reports whether t is a number or a pointer.
func (t *Type) IsScalar() bool { return t.Kind >= Bool && t.Kind <= Pointer }

// IsRecord reports whether t is a struct or a union.
func (t *Type) IsRecord() bool { return t.Record != nil }

// IsCharacter reports whether t is one of the three character types.
func (t *Type) IsCharacter() bool { return t.Kind >= Char && t.Kind <= UnsignedChar }

// IsSigned reports whether t is a signed integer type.
func (t *Type) IsSigned() bool { return t.Underlying().scalar.signed }

// Underlying returns the integer type of an enum, or else t.
func (t *Type) Underlying() *Type {
	if t.Kind == Enumeration {
		return t.Enum.Underlying
	}
	return t
}

// Width returns the bits in the value of an integer or a pointer.
func (t *Type) Width() int64 {
	switch {
	case t.Kind == Bool:
		return 1
	case t.Bits > 0:
		return t.Bits
	}
	return 8 * t.Size()
}

// IsComplete reports whether t is the type of objects whose size can be known.
func (t *Type) IsComplete() bool {
	switch t.Kind {
	case Void, Function:
		return false
	case Array:
		return t.Len != Unknown || t.VariableLen > 0
	case Struct, Union:
		return t.Record.Complete
	case Enumeration:
		return t.Enum.Complete
	}
	return true
}

// HasVariableSize reports whether the size of t is known only at run time.
func (t *Type) HasVariableSize() bool {
	if t.IsRecord() {
		return t.Record.HasVariableSize
	}
	return t.Kind == Array && (t.VariableLen > 0 || t.Elem.HasVariableSize())
}

// IsVariablyModified reports whether t derives from a variable array.
func (t *Type) IsVariablyModified() bool {
	return t.VariableLen > 0 || t.Elem != nil && t.Elem.IsVariablyModified()
}

// Size returns the size of a complete type that is not variable. As in gcc, that of void or a function is 1.
func (t *Type) Size() int64 {
	switch t.Kind {
	case Void, Function:
		return 1
	case Array, Vector:
		return max(t.Len, 0) * t.Elem.Size()
	case Complex:
		return 2 * t.Elem.Size()
	case Struct, Union:
		return t.Record.Size
	}
	return t.Underlying().scalar.size
}

// maxAtomicAlignment is the largest that gcc aligns an atomic type to.
const maxAtomicAlignment = 16

// Align returns what _Alignof gives, which a member of the type gets.
func (t *Type) Align() int64 {
	if t.Aligned > 0 {
		return t.Aligned
	}
	size := t.Size()
	if t.Qualifiers&Atomic != 0 && size <= maxAtomicAlignment && size&(size-1) == 0 {
		return max(size, 1)
	}
	switch t.Kind {
	case Array, Complex:
		return t.Elem.Align()
	case Vector:
		return size
	case Struct, Union:
		return max(t.Record.Align, 1)
	}
	return max(t.Underlying().scalar.align, 1)
}

// PreferredAlign returns what __alignof__ gives, which on some targets is more.
func (t *Type) PreferredAlign() int64 {
	switch {
	case t.Aligned > 0:
		return t.Aligned
	case t.Kind == Array || t.Kind == Complex:
		return max(t.Align(), t.Elem.PreferredAlign())
	}
	return max(t.Align(), t.Underlying().scalar.preferred)
}
