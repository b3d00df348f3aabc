package gotypes

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

func basicKinds() [ir.Ptr + 1]types.BasicKind {
	return [...]types.BasicKind{
		ir.I8: types.Int8, ir.U8: types.Uint8, ir.I16: types.Int16, ir.U16: types.Uint16, ir.I32: types.Int32, ir.U32: types.Uint32,
		ir.I64: types.Int64, ir.U64: types.Uint64, ir.F32: types.Float32, ir.F64: types.Float64, ir.Ptr: types.Uintptr,
	}
}

// Basic returns the type for a scalar kind.
func Basic(kind ir.Kind) *types.Basic { return types.Typ[basicKinds()[kind]] }

// Pointer returns unsafe.Pointer.
func Pointer() types.Type { return types.Typ[types.UnsafePointer] }

// KindOf returns the kind of the values of a Go type, which is nil for void.
func KindOf(t types.Type) ir.Kind {
	if t == nil {
		return ir.Void
	}
	kinds := basicKinds()
	basic, isBasic := t.Underlying().(*types.Basic)
	switch {
	case isBasic && basic.Kind() == types.UnsafePointer:
		return ir.Ptr
	case isBasic && slices.Contains(kinds[ir.I8:], basic.Kind()):
		return ir.Kind(slices.Index(kinds[:], basic.Kind()))
	}
	return ir.Struct
}

// IsNumber reports whether t is neither a struct nor an array.
func IsNumber(t types.Type) bool {
	_, isBasic := t.Underlying().(*types.Basic)
	return isBasic
}

// Block returns an array of the given size, aligned as far as that allows.
func Block(size, align int64) types.Type {
	unit := min(max(align, 1), 8)
	for size%unit != 0 {
		unit /= 2
	}
	return types.NewArray(Basic(ir.IntKind(unit, false)), size/unit)
}

// NewField returns a field for a struct of ours.
func NewField(name string, t types.Type) *types.Var {
	return types.NewField(token.NoPos, nil, name, t, false)
}

// Shape tells the structs of different units apart, as far as calls can.
type Shape struct {
	name        string
	size, align int64
}

// ShapeOf returns the shape of a struct.
func ShapeOf(t *ir.Type) Shape { return Shape{t.Name, t.Size, t.Align} }

// Table holds the Go types of one program.
type Table struct {
	file    *stub.File
	structs map[*ir.Type]types.Type
	layouts map[*types.Struct]*layout
	// passed holds the types that ccgo's signatures have for structs.
	passed map[Shape]types.Type
	dense  map[types.Type]types.Type
}

// NewTable returns the table for ccgo's file.
func NewTable(file *stub.File) *Table {
	return &Table{
		file: file, structs: map[*ir.Type]types.Type{}, layouts: map[*types.Struct]*layout{},
		passed: map[Shape]types.Type{}, dense: map[types.Type]types.Type{},
	}
}

// Of returns a Go type with the size of t, and its members where Go can lay them out alike.
func (table *Table) Of(t *ir.Type) types.Type {
	switch {
	case t.Kind == ir.Void:
		return nil
	case t.Kind.IsScalar():
		return Basic(t.Kind)
	case t.IsComplex && t.Size == 8:
		return types.Typ[types.Complex64]
	case t.IsComplex:
		return types.Typ[types.Complex128]
	case t.Kind == ir.Array && t.Elem.Size > 0:
		return types.NewArray(table.Of(t.Elem), t.Size%ir.Unbounded/t.Elem.Size)
	case t.Kind != ir.Struct:
		return Block(t.Size%ir.Unbounded, t.Align)
	}
	if table.structs[t] == nil {
		table.structs[t] = table.chooseStruct(t)
	}
	return table.structs[t]
}

func (table *Table) chooseStruct(t *ir.Type) types.Type {
	if ccgos := table.file.Type(t.Mark); ccgos != nil && table.Size(ccgos) == t.Size {
		return ccgos
	}
	var fields []*types.Var
	var offsets []int64
	names := map[string]bool{}
	for i, field := range t.Fields {
		name := stub.Identifier("F" + field.Name)
		if field.Name == "" {
			name += strconv.Itoa(i)
		}
		if names[name] || field.IsBitField {
			return Block(t.Size%ir.Unbounded, t.Align)
		}
		names[name] = true
		fields = append(fields, NewField(name, table.Of(field.Type)))
		offsets = append(offsets, field.Offset)
	}
	ours := types.NewStruct(fields, nil)
	if !slices.Equal(table.Offsets(ours), offsets) || table.Size(ours) != t.Size {
		return Block(t.Size%ir.Unbounded, t.Align)
	}
	return ours
}

// OfValue returns the Go type for v by what the IR says of it.
func (table *Table) OfValue(v *ir.Value) types.Type {
	switch {
	case v.Kind != ir.Struct:
		return Basic(v.Kind)
	case v.Type == nil:
		return Block(0, 1)
	}
	return table.Of(v.Type)
}

// Signature returns the Go signature for a C one.
func (table *Table) Signature(sig *ir.Signature) *stub.Signature {
	inGo := &stub.Signature{Result: table.Of(sig.Result)}
	for _, t := range sig.Params {
		inGo.Params = append(inGo.Params, table.Of(t))
	}
	if sig.Variadic {
		inGo.Params = append(inGo.Params, Basic(ir.Ptr))
	}
	return inGo
}

// NotePassed learns from the signature that ccgo has for a function.
func (table *Table) NotePassed(sig *ir.Signature, declared *stub.Signature) {
	note := func(inC *ir.Type, inGo types.Type) {
		if inC.Kind == ir.Struct && KindOf(inGo) == ir.Struct {
			table.passed[ShapeOf(inC)] = inGo
		}
	}
	note(sig.Result, declared.Result)
	for i := range min(len(sig.Params), len(declared.Params)) {
		note(sig.Params[i], declared.Params[i])
	}
}

// Passed is Of for a call through a pointer. Go passes some types in registers and
// others of the same size in memory, so this must be the callee's own.
func (table *Table) Passed(t *ir.Type) types.Type {
	if ccgos := table.passed[ShapeOf(t)]; t.Kind == ir.Struct && t.Mark == 0 && ccgos != nil {
		return ccgos
	}
	return table.Of(t)
}
