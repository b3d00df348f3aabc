package edit

// This file takes small structs apart into 64-bit words, and puts them together again.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

const (
	// WordSize is the bytes in a word.
	WordSize = 8
	// maxWords bounds a struct that is kept in words.
	maxWords = 4
)

// HasWords reports whether the members of a struct can be shifted out of its words.
func HasWords(t ir.Target) bool { return t.Unaligned && t.LittleEndian && t.PtrSize == WordSize }

// HasUnion reports whether t is a union, or a struct with one in it.
func HasUnion(t *ir.Type) bool {
	return t.IsUnion || slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return HasUnion(f.Type) })
}

func hasArray(t *ir.Type) bool {
	return t.Len > 1 || slices.ContainsFunc(t.Fields, func(f ir.Field) bool { return hasArray(f.Type) })
}

// FitsWords reports whether t is a few words that Go would pass through memory.
func FitsWords(t *ir.Type) bool {
	return t.Kind == ir.Struct && t.Size > 0 && t.Size%WordSize == 0 && t.Size <= maxWords*WordSize && (HasUnion(t) || hasArray(t))
}

// SplitWords returns the words of a struct value, by way of a local of its type.
func (b *Builder) SplitWords(v, local *ir.Value) []*ir.Value {
	t := local.Obj.Type
	store := b.Store(local, v)
	store.Type = t
	var words []*ir.Value
	for offset := int64(0); offset < t.Size; offset += WordSize {
		words = append(words, b.Op(ir.OpLoad, ir.U64, b.Member(local, nil, offset)))
	}
	return words
}

// StoreWords fills a local with words.
func (b *Builder) StoreWords(local *ir.Value, words []*ir.Value) {
	for i, word := range words {
		b.Op(ir.OpStore, ir.Void, b.Member(local, nil, int64(i)*WordSize), word)
	}
}

// EveryByte is the factor that repeats a byte throughout a word.
const EveryByte = 0x0101010101010101

// WordsCovering returns the kind and offsets of the accesses that cover some bytes. The last may overlap the one before.
func WordsCovering(t ir.Target, size int64) (kind ir.Kind, offsets []int64) {
	width := t.PtrSize
	for width > size {
		width /= 2
	}
	for at := int64(0); at < size; at += width {
		offsets = append(offsets, min(at, size-width))
	}
	return ir.IntKind(width, false), offsets
}

// Spread returns a number of the kind with the lowest byte of x in each of its own.
func (b *Builder) Spread(x *ir.Value, kind ir.Kind) *ir.Value {
	lowest := b.Convert(x, ir.U8)
	if kind == ir.U8 {
		return lowest
	}
	return b.Convert(b.WithConstant(ir.OpMul, b.Convert(lowest, ir.U64), EveryByte), kind)
}

// BitsKind returns the unsigned kind with the size of a scalar one.
func (b *Builder) BitsKind(kind ir.Kind) ir.Kind { return ir.IntKind(b.Func.Target.Size(kind), false) }

// Reinterpret returns the bits of x as another scalar kind of the same size.
func (b *Builder) Reinterpret(x *ir.Value, kind ir.Kind) *ir.Value {
	switch {
	case x.Kind.IsFloat() == kind.IsFloat():
		return b.Convert(x, kind)
	case kind.IsFloat():
		return b.Op(ir.OpBitcast, kind, b.Convert(x, b.BitsKind(kind)))
	}
	return b.Convert(b.Op(ir.OpBitcast, b.BitsKind(kind), x), kind)
}
