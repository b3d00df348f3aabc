package tree

import (
	"cmp"
	"math"
	"slices"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/ir"
)

// Initializer is what an object, or a part of one, starts with. Later items of the source
// have replaced those that they override. What it leaves out is zero.
type Initializer struct {
	Type *ctypes.Type
	// Value, if set, is all of it: a value of the type, or a String for an array.
	Value *Expr
	// Parts is in the order of Index.
	Parts []*Initializer

	// Index says which element or member a part is, and Field is that member.
	Index int64
	Field *ctypes.Field
}

// Offset returns how many bytes of its array or record come before a part.
func (i *Initializer) Offset() int64 {
	if i.Field != nil {
		return i.Field.Offset
	}
	return i.Index * i.Type.Size()
}

// Len returns how many parts there can be.
func (i *Initializer) Len() int64 {
	switch {
	case i.Type.IsRecord():
		return int64(len(i.Type.Record.Fields))
	case i.Type.Len == ctypes.Unknown:
		return math.MaxInt64
	}
	return i.Type.Len
}

// UsedLen returns the length that an array gets from its initializer.
func (i *Initializer) UsedLen() int64 {
	switch {
	case i.Value != nil:
		return i.Value.Type.Len
	case len(i.Parts) == 0:
		return 0
	}
	return i.Parts[len(i.Parts)-1].Index + 1
}

// Find returns where in Parts that element or member is, or would be.
func (i *Initializer) Find(index int64) (at int, found bool) {
	return slices.BinarySearchFunc(i.Parts, index, func(part *Initializer, index int64) int { return cmp.Compare(part.Index, index) })
}

// NewPart returns an empty initializer for an element or member.
func (i *Initializer) NewPart(index int64) *Initializer {
	if !i.Type.IsRecord() {
		return &Initializer{Type: i.Type.Elem, Index: index}
	}
	field := i.Type.Record.Fields[index]
	return &Initializer{Type: field.Type, Index: index, Field: field}
}

// Clear forgets what i has.
func (i *Initializer) Clear() {
	i.Value = nil
	i.Parts = nil
}

// CopyFrom makes i start as other does.
func (i *Initializer) CopyFrom(other *Initializer) {
	i.Value = other.Value
	i.Parts = nil
	for _, part := range other.Parts {
		copied := i.NewPart(part.Index)
		copied.CopyFrom(part)
		i.Parts = append(i.Parts, copied)
	}
}

// Data is what a static object holds when the program starts.
type Data struct {
	// Numbers has zeros in the places of the addresses.
	Numbers ir.Bytes
	// Pointers lists those that are not null, and the addresses that are kept in integers.
	Pointers []Pointer
	// FlexibleLen is the length that the initializer gives to a flexible array member.
	FlexibleLen int64
}

// Pointer is an address within Data.
type Pointer struct {
	Offset int64
	// Base is nil for a pointer that is made of a number.
	Base      *Expr
	Addend    int64
	IsInteger bool
}
