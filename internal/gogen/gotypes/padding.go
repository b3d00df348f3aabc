package gotypes

import (
	"go/types"
	"slices"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// hasPadding reports whether Go may skip one of the bytes of t in the range [from, to).
func (table *Table) hasPadding(t types.Type, from, to int64) bool {
	size := table.Size(t)
	from = max(from, 0)
	to = min(to, size)
	if from >= to {
		return false
	}
	switch x := t.Underlying().(type) {
	case *types.Array:
		each := size / x.Len()
		start := from / each * each
		return table.hasPadding(x.Elem(), from-start, to-start) || table.hasPadding(x.Elem(), 0, to-start-each)
	case *types.Struct:
		covered := int64(0)
		for i, offset := range table.Offsets(x) {
			field := x.Field(i)
			if field.Name() == "_" {
				continue
			}
			if table.hasPadding(field.Type(), from-offset, to-offset) {
				return true
			}
			covered += max(0, min(to, offset+table.Size(field.Type()))-max(from, offset))
		}
		return covered < to-from
	}
	return false
}

// Bytes returns a struct without padding. Go copies an array as if it might overlap, and a struct in line.
func Bytes(size, align int64) types.Type {
	return types.NewStruct([]*types.Var{NewField("bytes", Block(size, align))}, nil)
}

// Dense returns t, or if that has padding, a type of its size that has none.
func (table *Table) Dense(t types.Type) types.Type {
	if table.dense[t] == nil {
		table.dense[t] = t
		if size := table.Size(t); table.hasPadding(t, 0, size) {
			table.dense[t] = Bytes(size, table.file.Sizes.Alignof(t))
		}
	}
	return table.dense[t]
}

// padsUnion reports whether inGo has padding where part, which lies at the offset, has a union.
func (table *Table) padsUnion(inGo types.Type, part *ir.Type, offset int64) bool {
	switch {
	case part.IsUnion:
		return table.hasPadding(inGo, offset, offset+part.Size)
	case part.Kind == ir.Array:
		return table.padsUnion(inGo, part.Elem, offset)
	}
	return slices.ContainsFunc(part.Fields, func(field ir.Field) bool { return table.padsUnion(inGo, field.Type, offset+field.Offset) })
}

// ByValue returns the type as which a value travels whose types in C and in Go are given.
func (table *Table) ByValue(inC *ir.Type, inGo types.Type) types.Type {
	if inC != nil && inC.Kind == ir.Struct && inGo != nil && table.padsUnion(inGo, inC, 0) {
		return table.Dense(inGo)
	}
	return inGo
}

// WholeSignature returns inGo with the types of ByValue, or nil if they are the same.
func (table *Table) WholeSignature(params []*ir.Type, result *ir.Type, inGo *stub.Signature) *stub.Signature {
	whole := &stub.Signature{Params: slices.Clone(inGo.Params), Result: table.ByValue(result, inGo.Result)}
	for i := range min(len(params), len(inGo.Params)) {
		whole.Params[i] = table.ByValue(params[i], inGo.Params[i])
	}
	if whole.Result == inGo.Result && slices.Equal(whole.Params, inGo.Params) {
		return nil
	}
	return whole
}
