package sema

import (
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/ir"
)

// sizeOf returns the size of t, which for void and a function is 1.
func (c *checker) sizeOf(t *ctypes.Type, token int) *Expr {
	switch {
	case !t.IsComplete() && t.Kind != ctypes.Void && t.Kind != ctypes.Function:
		c.fail(token, "the size of the incomplete type "+spelled(t)+" is not known")
	case !t.HasVariableSize():
		return c.size(t.Size(), token)
	case t.Kind == ctypes.Union:
		return c.roundedUp(c.largestMember(t.Record, token), t.Record.Align)
	case t.Kind == ctypes.Struct:
		return c.roundedUp(c.endOfMembers(t.Record.Fields, token), t.Record.Align)
	}
	length := c.size(t.Len, token)
	if t.VariableLen > 0 {
		length = c.rvalue(nameOf(c.lengths[t.VariableLen-1], token))
	}
	return c.arithmetic(ir.OpMul, length, c.sizeOf(t.Elem, token), token)
}

func (c *checker) size(bytes int64, token int) *Expr { return c.constant(bytes, c.Target.SizeT, token) }

func (c *checker) plus(size *Expr, bytes int64) *Expr {
	return c.arithmetic(ir.OpAdd, size, c.size(bytes, size.Token), size.Token)
}

func (c *checker) roundedUp(size *Expr, align int64) *Expr {
	return c.arithmetic(ir.OpAnd, c.plus(size, align-1), c.size(-align, size.Token), size.Token)
}

func (c *checker) largestMember(record *ctypes.Record, token int) *Expr {
	largest := c.size(record.Size, token)
	for _, field := range record.Fields {
		if field.Type.HasVariableSize() {
			size := c.sizeOf(field.Type, token)
			largest = c.choice(c.arithmetic(ir.OpGt, size, largest, token), size, largest, token)
		}
	}
	return largest
}

// endOfMembers returns the offset after the first members of a struct. gcc puts the bit-fields
// after one of variable length one upon the other.
func (c *checker) endOfMembers(fields []*ctypes.Field, token int) *Expr {
	end := c.size(0, token)
	bits := int64(0)
	isVariable := false
	for _, field := range fields {
		switch {
		case field.IsBitField && !isVariable:
			end = c.size((c.Target.FirstBit(field, field.Placement)+field.Width+7)/8, token)
		case field.IsBitField && field.Width > 0:
			bits += field.Width
		case field.IsBitField:
			end = c.roundedUp(c.plus(end, (bits+7)/8), field.Type.Align())
			bits = 0
		default:
			end = c.roundedUp(c.plus(end, (bits+7)/8), field.Align)
			bits = 0
			if field.Type.IsComplete() {
				end = c.arithmetic(ir.OpAdd, end, c.sizeOf(field.Type, token), token)
			}
		}
		isVariable = isVariable || field.Type.HasVariableSize()
	}
	return c.plus(end, (bits+7)/8)
}

// hasVariableOffset reports whether a member comes after one of variable length.
func hasVariableOffset(record *ctypes.Record, field *ctypes.Field) bool {
	if !record.HasVariableSize || record.IsUnion {
		return false
	}
	for _, earlier := range record.Fields[:field.Index] {
		if earlier.Type.HasVariableSize() {
			return true
		}
	}
	return false
}

// atVariableOffset returns such a member, which has the type t, of the struct e.
func (c *checker) atVariableOffset(e *Expr, field *ctypes.Field, t *ctypes.Type, token int) *Expr {
	if field.IsBitField {
		c.unsupported(token, OtherFeature, "a bit-field after a member of variable length")
	}
	start := c.convert(c.addressOf(e, token), c.Target.PointerTo(c.char))
	offset := c.roundedUp(c.endOfMembers(e.Type.Record.Fields[:field.Index], token), field.Align)
	t = t.Copy()
	t.Aligned = field.Align
	return c.dereference(c.convert(c.arithmetic(ir.OpAdd, start, offset, token), c.Target.PointerTo(t)), token)
}
