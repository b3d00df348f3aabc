package ctypes

import "math/big"

// Record is a struct or a union.
type Record struct {
	Tag     string
	IsUnion bool
	Fields  []*Field
	// Token is the keyword of its definition.
	Token int

	Size, Align int64
	// Unlike is the record within it, or itself, whose layout differs from gcc's.
	Unlike *Record

	Complete, AtFileScope bool
	// HasVariableSize marks one with a variable array in it, whose Size and offsets take that for empty.
	HasVariableSize       bool
	MayAlias, Transparent bool
	// IsReversed marks one that asks for the other byte order.
	IsReversed bool
}

// Field is a member of a record.
type Field struct {
	// Name is empty for an anonymous struct or union, and for a bit-field that only pads.
	Name string
	Type *Type
	// Token is its name, or else near where that would be.
	Token int
	// Index is its place in Record.Fields.
	Index int
	Placement

	IsBitField bool
	Width      int64
	// Aligned and Packed are what its own attributes ask for.
	Aligned int64
	Packed  bool
}

// Placement is where a member lies.
type Placement struct {
	Offset int64
	// A bit-field starts Shift bits above the lowest of the number that fills Bytes at Offset.
	Bytes, Shift int64
	// Align is the alignment that the record gives it.
	Align int64
}

// IsPadding reports whether f is a bit-field without a name, which initializers pass over.
func (f *Field) IsPadding() bool { return f.IsBitField && f.Name == "" }

// Find returns the way to a member through the anonymous ones that hold it, or nil.
func (r *Record) Find(name string) []*Field {
	for _, field := range r.Fields {
		if field.Name == name {
			return []*Field{field}
		}
		if field.Name != "" || !field.Type.IsRecord() {
			continue
		}
		inner := field.Type.Record.Find(name)
		if inner != nil {
			return append([]*Field{field}, inner...)
		}
	}
	return nil
}

// Keyword returns "struct" or "union".
func (r *Record) Keyword() string {
	if r.IsUnion {
		return "union"
	}
	return "struct"
}

// Type returns the unqualified type of r.
func (r *Record) Type() *Type {
	if r.IsUnion {
		return &Type{Kind: Union, Record: r}
	}
	return &Type{Kind: Struct, Record: r}
}

// Enum is an enumeration.
type Enum struct {
	Tag         string
	Enumerators []*Enumerator
	// Token is the keyword of its definition.
	Token int
	// Underlying is the integer type that it is compatible with. Stored is the one that ccgo
	// gives it, which Go callers see, and which may differ in its sign.
	Underlying, Stored *Type

	Complete, AtFileScope bool
	// Fixed is set if the source chooses the underlying type, also by an attribute.
	Fixed bool
}

// Enumerator is a constant of an enumeration.
type Enumerator struct {
	Name  string
	Value *big.Int
	Type  *Type
	Token int
}
