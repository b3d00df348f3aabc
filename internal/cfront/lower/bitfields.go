package lower

import (
	"math/bits"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/ir"
)

// piece is some bits of a bit-field, within one number that a single access takes.
type piece struct {
	addr *ir.Value
	kind ir.Kind
	// The piece has width bits, from bit shift of the number on. They start at bit low of the value.
	shift, width, low int64
}

// piecesOf cuts the bytes of a bit-field into numbers, so that no access touches a neighbour's.
func (b *body) piecesOf(p place) []piece {
	field := p.bitField
	var pieces []piece
	for done := int64(0); done < field.Bytes; {
		size := min(int64(1)<<(bits.Len64(uint64(field.Bytes-done))-1), 8)
		if !b.target.Unaligned && (p.isUnaligned || (field.Offset+done)%size != 0) {
			size = 1
		}
		lowest := 8 * done
		if !b.target.LittleEndian {
			lowest = 8 * (field.Bytes - done - size)
		}
		start, end := max(lowest, field.Shift), min(lowest+8*size, field.Shift+field.Width)
		if start < end {
			addr := b.within(p, done, p.typ).addr
			pieces = append(pieces, piece{addr, ir.IntKind(size, false), start - lowest, end - start, start - field.Shift})
		}
		done += size
	}
	return pieces
}

func (b *body) accessPiece(op ir.Op, kind ir.Kind, p place, args ...*ir.Value) *ir.Value {
	v := b.op(op, kind, args...)
	v.Volatile = p.isVolatile()
	return v
}

func (b *body) loadBitField(p place) *ir.Value {
	pieces := b.piecesOf(p)
	if len(pieces) == 1 {
		return b.extract(b.accessPiece(ir.OpLoad, pieces[0].kind, p, pieces[0].addr), pieces[0].shift, p.bitField)
	}
	joined := b.bits(0)
	for _, part := range pieces {
		number := b.accessPiece(ir.OpLoad, part.kind, p, part.addr)
		own := b.u64(ir.OpAnd, b.u64(ir.OpShr, number, b.bits(part.shift)), b.bits(1<<part.width-1))
		joined = b.u64(ir.OpOr, joined, b.u64(ir.OpShl, own, b.bits(part.low)))
	}
	return b.extract(joined, 0, p.bitField)
}

// extract returns the value of the bit-field that starts at bit low of v.
func (b *body) extract(v *ir.Value, low int64, field *ctypes.Field) *ir.Value {
	return b.cast(b.bitRange(v, low, field.Width, field.Type.IsSigned()), kindOf(b.source.Target.BitFieldValue(field)))
}

// bitRange returns width bits of v as a number of at least 32 bits.
func (b *body) bitRange(v *ir.Value, low, width int64, signed bool) *ir.Value {
	kind := ir.IntKind(max(v.Kind.Bits()/8, 4), signed)
	v = b.cast(v, kind)
	if signed {
		v = b.op(ir.OpShl, kind, v, b.int(kind.Bits()-low-width))
		return b.op(ir.OpShr, kind, v, b.int(kind.Bits()-width))
	}
	v = b.op(ir.OpShr, kind, v, b.int(low))
	return b.op(ir.OpAnd, kind, v, b.f.Const(kind, 1<<width-1))
}

func (b *body) storeBitField(p place, v *ir.Value) *ir.Value {
	for _, part := range b.piecesOf(p) {
		kind := max(part.kind, ir.U32)
		own := v
		if part.low > 0 {
			own = b.u64(ir.OpShr, v, b.bits(part.low))
		}
		mask := b.f.Const(kind, (1<<part.width-1)<<part.shift)
		shifted := b.op(ir.OpShl, kind, b.cast(own, kind), b.int(part.shift))
		kept := b.op(ir.OpAnd, kind, b.cast(b.accessPiece(ir.OpLoad, part.kind, p, part.addr), kind), b.op(ir.OpNot, kind, mask))
		merged := b.op(ir.OpOr, kind, kept, b.op(ir.OpAnd, kind, shifted, mask))
		b.accessPiece(ir.OpStore, ir.Void, p, part.addr, b.cast(merged, part.kind))
	}
	return b.extract(v, 0, p.bitField)
}
