package sema

import (
	"math"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// makeStatic evaluates the initializer of a static object.
func (c *checker) makeStatic(symbol *tree.Symbol) {
	symbol.Data = &tree.Data{}
	flexible := flexiblePart(symbol.Init)
	if flexible != nil {
		symbol.Data.FlexibleLen = flexible.UsedLen()
	}
	writer := dataWriter{evaluator{c, true}, symbol.Data, symbol.Type.Size(), flexible}
	writer.write(symbol.Init, 0)
}

type dataWriter struct {
	evaluator
	data *tree.Data
	// flexible is the one part that may lie beyond the size of the object's type.
	size     int64
	flexible *tree.Initializer
}

func (w dataWriter) write(part *tree.Initializer, offset int64) {
	if !part.Type.IsComplete() && part.UsedLen() > 0 && offset+part.UsedLen()*part.Type.Elem.Size() > w.size && part != w.flexible {
		w.fail(w.current.Span.Start, "a flexible array member cannot be initialized within another object")
	}
	e := part.Value
	switch {
	case e == nil:
		for _, inner := range part.Parts {
			w.write(inner, offset+inner.Offset())
		}
	case e.Op == tree.String:
		size := min(e.Type.Len, part.Len()) * e.Type.Elem.Size()
		copy(w.data.Numbers.Reserve(offset, size), e.Bytes)
	case e.Type.IsRecord() && w.knownAggregate(e) != nil:
		w.write(w.knownAggregate(e), offset)
	default:
		value := w.evaluate(e)
		if value == nil {
			w.fail(e.Token, "the initializer of a static object is not constant")
		}
		w.writeScalar(part, value, offset)
	}
}

func (w dataWriter) writeScalar(part *tree.Initializer, value *tree.Value, offset int64) {
	t := part.Type
	isBitField := part.Field != nil && part.Field.IsBitField && part.Field.Width < 128
	switch {
	case value.Base != nil && isBitField:
		w.fail(part.Value.Token, "the initializer of a static bit-field is an address")
	case isBitField:
		w.writeBitField(part.Field, value, offset)
	case value.Base != nil:
		w.data.Pointers = append(w.data.Pointers, tree.Pointer{Offset: offset, Base: value.Base, Addend: int64(value.Word(0)), IsInteger: t.Kind != ctypes.Pointer})
	case t.Kind == ctypes.Complex:
		w.writeNumber(t.Elem, value, offset)
		w.writeNumber(t.Elem, value.Imaginary, offset+t.Elem.Size())
	default:
		w.writeNumber(t, value, offset)
		if t.Kind == ctypes.Pointer && value.Int.Sign() != 0 {
			w.data.Pointers = append(w.data.Pointers, tree.Pointer{Offset: offset, Addend: int64(value.Word(0))})
		}
	}
}

func (w dataWriter) writeNumber(t *ctypes.Type, value *tree.Value, offset int64) {
	bytes := w.data.Numbers.Reserve(offset, t.Size())
	switch {
	case t.IsFloating() && t.Size() == 4:
		w.Target.PutNumber(bytes, uint64(math.Float32bits(float32(value.Float))))
	case t.IsFloating():
		w.Target.PutNumber(bytes, math.Float64bits(value.Float))
	case t.Size() <= 8:
		w.Target.PutNumber(bytes, value.Word(0))
	case w.Target.LittleEndian:
		w.Target.PutNumber(bytes[:8], value.Word(0))
		w.Target.PutNumber(bytes[8:], value.Word(1))
	default:
		w.Target.PutNumber(bytes[:8], value.Word(1))
		w.Target.PutNumber(bytes[8:], value.Word(0))
	}
}

func (w dataWriter) writeBitField(field *ctypes.Field, value *tree.Value, offset int64) {
	bytes := w.data.Numbers.Reserve(offset, field.Bytes)
	for bit := range field.Width {
		if value.Word(int(bit/64))>>(bit%64)&1 == 0 {
			continue
		}
		at := (field.Shift + bit) / 8
		if !w.Target.LittleEndian {
			at = field.Bytes - 1 - at
		}
		bytes[at] |= 1 << ((field.Shift + bit) % 8)
	}
}
