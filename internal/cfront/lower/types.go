package lower

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// typeTable holds the IR's types for a unit's.
type typeTable struct {
	scalars map[scalarShape]*ir.Type
	pairs   map[ir.Kind]*ir.Type
	wide    *ir.Type
	records map[*ctypes.Record]*ir.Type
	// typedefs holds the first name that each record has at file scope.
	typedefs map[*ctypes.Record]string
}

type scalarShape struct {
	kind        ir.Kind
	size, align int64
	isBool      bool
	pointee     ir.Pointee
}

func newTypeTable(unit *tree.Unit) typeTable {
	table := typeTable{
		scalars: map[scalarShape]*ir.Type{}, pairs: map[ir.Kind]*ir.Type{}, records: map[*ctypes.Record]*ir.Type{}, typedefs: map[*ctypes.Record]string{},
	}
	for _, declaration := range unit.Declarations {
		for _, typedef := range declaration.Typedefs {
			t := typedef.Type
			if t.IsRecord() && !t.Is(ctypes.Volatile|ctypes.Atomic) && table.typedefs[t.Record] == "" {
				table.typedefs[t.Record] = typedef.Name
			}
		}
	}
	return table
}

func isWide(t *ctypes.Type) bool { return t.IsInteger() && t.Size() > 8 }

// isPair reports whether a value of the type is two values of the IR.
func isPair(t *ctypes.Type) bool { return isWide(t) || t.Kind == ctypes.Complex }

// kindOf returns the kind of a value within an expression.
func kindOf(t *ctypes.Type) ir.Kind {
	switch {
	case t.Kind == ctypes.Void:
		return ir.Void
	case t.Kind == ctypes.Pointer || t.Kind == ctypes.Function:
		return ir.Ptr
	case t.Kind == ctypes.Array:
		return ir.Array
	case t.IsRecord() || isPair(t):
		return ir.Struct
	case t.Bits > 0 && t.Bits < 32:
		return ir.I32
	case t.IsInteger():
		return ir.IntKind(t.Size(), t.IsSigned())
	case t.IsFloating() && t.Size() == 4:
		return ir.F32
	case t.IsFloating():
		return ir.F64
	}
	return ir.Exotic
}

// storedKind returns the kind of a value in memory and across calls, where Go code may see it.
func storedKind(t *ctypes.Type) ir.Kind {
	switch {
	case t.Kind == ctypes.Enumeration:
		return kindOf(t.Enum.Stored)
	case t.Bits > 0:
		return ir.IntKind(t.Size(), t.IsSigned())
	}
	return kindOf(t)
}

// TypeOf returns the IR's type.
func (u *Unit) TypeOf(t *ctypes.Type) *ir.Type {
	size := t.Size()
	if !t.IsComplete() && t.Kind != ctypes.Void || t.HasVariableSize() {
		size = ir.Unbounded
	}
	switch {
	case t.IsRecord():
		return u.recordType(t.Record, size)
	case t.Kind == ctypes.Array:
		return &ir.Type{Kind: ir.Array, Size: size, Elem: u.TypeOf(t.Elem), Len: t.Len, Align: t.Elem.Align()}
	case isWide(t):
		return u.wideType()
	case t.Kind == ctypes.Complex:
		return u.complexType(u.TypeOf(t.Elem))
	}
	shape := scalarShape{storedKind(t), size, t.PreferredAlign(), t.Kind == ctypes.Bool, pointeeOf(t)}
	if u.scalars[shape] == nil {
		u.scalars[shape] = &ir.Type{Kind: shape.kind, Size: shape.size, Align: shape.align, IsBool: shape.isBool, Pointee: shape.pointee}
	}
	return u.scalars[shape]
}

func pointeeOf(t *ctypes.Type) ir.Pointee {
	var depth uint8
	for ; t.Kind == ctypes.Pointer && depth < 2; t = t.Elem {
		depth++
	}
	if depth > 0 && t.IsRecord() {
		return ir.Pointee{Tag: t.Record.Tag, Depth: depth}
	}
	return ir.Pointee{IsVoid: depth == 1 && t.Kind == ctypes.Void, IsChar: depth == 1 && t.IsInteger() && t.Size() == 1}
}

func pairOf(part *ir.Type, first, second string) *ir.Type {
	fields := []ir.Field{{Name: first, Type: part}, {Name: second, Type: part, Offset: part.Size}}
	return &ir.Type{Kind: ir.Struct, Size: 2 * part.Size, Align: part.Align, Fields: fields}
}

func (u *Unit) wideType() *ir.Type {
	if u.wide != nil {
		return u.wide
	}
	word := &ir.Type{Kind: ir.U64, Size: 8}
	u.wide = pairOf(word, "high", "low")
	if u.target.LittleEndian {
		u.wide = pairOf(word, "low", "high")
	}
	u.wide.Align = u.wide.Size
	return u.wide
}

func (u *Unit) complexType(part *ir.Type) *ir.Type {
	if u.pairs[part.Kind] == nil {
		u.pairs[part.Kind] = pairOf(part, "real", "imag")
		u.pairs[part.Kind].IsComplex = part.Kind.IsFloat()
	}
	return u.pairs[part.Kind]
}

func (u *Unit) recordType(record *ctypes.Record, size int64) *ir.Type {
	if u.records[record] != nil {
		return u.records[record]
	}
	// The typedef goes first: ccgo may not declare a union's tag that has one.
	t := &ir.Type{Kind: ir.Struct, Size: size, IsUnion: record.IsUnion, Align: max(record.Align, 1), Name: u.typedefs[record], Tag: record.Tag}
	if t.Name == "" && record.Tag != "" && record.AtFileScope {
		t.Name = record.Keyword() + " " + record.Tag
	}
	for _, field := range record.Fields {
		t.Fields = append(t.Fields, ir.Field{Name: field.Name, Type: u.TypeOf(field.Type), Offset: field.Offset, IsBitField: field.IsBitField, Bits: field.Width})
	}
	u.records[record] = t
	return t
}

// SignatureOf returns that of a function type.
func (u *Unit) SignatureOf(t *ctypes.Type) *ir.Signature {
	sig := &ir.Signature{Result: u.TypeOf(t.Elem), Variadic: t.Variadic, Unprototyped: !t.Prototyped && len(t.Params) == 0}
	for _, param := range t.Params {
		sig.Params = append(sig.Params, u.TypeOf(param.Type))
	}
	return sig
}

// markedType is TypeOf for a type that the Go will spell.
func (u *Unit) markedType(t *ctypes.Type) *ir.Type {
	lowered := u.TypeOf(t)
	u.linker.MarkType(lowered)
	return lowered
}
