package ctypes

import (
	"math/bits"
	"slices"
)

// Packing is what a record's attributes and the pragmas say of its layout.
type Packing struct {
	// Packed is the attribute packed, and Aligned the attribute aligned.
	Packed  bool
	Aligned int64
	// Limit, unless it is 0, is the most that #pragma pack lets a member be aligned to.
	Limit int64
	// AsGCC places bit-fields as gcc does, also where nothing is packed.
	AsGCC bool
}

// Layout is the places of a record's members.
type Layout struct {
	Members     []Placement
	Size, Align int64
}

// Complete lays out a record whose fields are known.
func (target *Target) Complete(r *Record, packing Packing) {
	layout := target.gccLayout(r, packing)
	isPacked := packing.Packed || packing.Limit > 0 || slices.ContainsFunc(r.Fields, func(f *Field) bool { return f.Packed })
	if !isPacked && !packing.AsGCC && slices.ContainsFunc(r.Fields, func(f *Field) bool { return f.IsBitField }) {
		gcc := layout
		layout = target.CcgoLayout(r, packing.Aligned, func(f *Field) int64 { return max(f.Aligned, f.Type.Align()) })
		if !target.sameBits(r, gcc, layout) {
			r.Unlike = r
		}
	}
	if r.IsReversed {
		r.Unlike = r
	}
	for i, field := range r.Fields {
		field.Index = i
		field.Placement = layout.Members[i]
		r.HasVariableSize = r.HasVariableSize || field.Type.HasVariableSize()
		inner := field.Type.Innermost()
		if inner.IsRecord() && (r.Unlike == nil || inner.Record.Unlike != nil && inner.Record.Unlike.IsReversed) {
			r.Unlike = inner.Record.Unlike
		}
	}
	r.Size = layout.Size
	r.Align = layout.Align
	r.Complete = true
}

// FirstBit returns how many bits of its record come before a member that is placed so.
func (target *Target) FirstBit(field *Field, at Placement) int64 {
	if target.LittleEndian || !field.IsBitField {
		return 8*at.Offset + at.Shift
	}
	return 8*(at.Offset+at.Bytes) - at.Shift - field.Width
}

func (target *Target) sameBits(r *Record, x, y Layout) bool {
	for i, field := range r.Fields {
		if !field.IsPadding() && target.FirstBit(field, x.Members[i]) != target.FirstBit(field, y.Members[i]) {
			return false
		}
	}
	return x.Size == y.Size
}

// RoundUp returns the least multiple of unit that is not below n.
func RoundUp(n, unit int64) int64 { return (n + unit - 1) / unit * unit }

// bitField places one in a number of that many bytes at offset, after that many bits of it.
func (target *Target) bitField(offset, bytes, before, width int64) Placement {
	if !target.LittleEndian {
		before = 8*bytes - before - width
	}
	return Placement{Offset: offset, Bytes: bytes, Shift: before, Align: 1}
}

// MaxAlignment is the most that gcc aligns anything to.
const MaxAlignment = 1 << 28

// gccLayout follows the System V ABI. A bit-field is accessed as just the bytes that it has bits in.
func (target *Target) gccLayout(r *Record, packing Packing) Layout {
	layout := Layout{Align: max(1, packing.Aligned)}
	// The next member starts bits after the byte at base, which is kept apart lest bits overflow.
	var base, bits int64
	for _, field := range r.Fields {
		if r.IsUnion {
			base = 0
			bits = 0
		}
		align := memberAlign(field, packing)
		if field.IsBitField {
			bits = startOfBitField(field, packing, bits)
			layout.Members = append(layout.Members, target.bitField(base+bits/8, (bits%8+field.Width+7)/8, bits%8, field.Width))
			bits += field.Width
		} else {
			offset := base + RoundUp(bits, 8*align)/8
			layout.Members = append(layout.Members, Placement{Offset: offset, Align: align})
			end := offset + field.Type.Size()
			base = end - end%MaxAlignment
			bits = 8 * (end - base)
		}
		if !field.IsPadding() || target.unnamedBitFieldsAlign {
			layout.Align = max(layout.Align, align)
		}
		layout.Size = max(layout.Size, base+(bits+7)/8)
	}
	layout.Size = RoundUp(layout.Size, layout.Align)
	return layout
}

func (p Packing) limit(align int64) int64 {
	if p.Limit > 0 {
		return min(align, p.Limit)
	}
	return align
}

func memberAlign(field *Field, packing Packing) int64 {
	align := field.Type.Align()
	// Under the pragma, even a packed bit-field aligns its record.
	if (packing.Packed || field.Packed) && (!field.IsBitField || packing.Limit == 0) {
		align = 1
	}
	return packing.limit(max(align, field.Aligned))
}

// startOfBitField returns the first bit, from next on, at which a bit-field may start.
func startOfBitField(field *Field, packing Packing, next int64) int64 {
	unit := 8 * field.Type.Align()
	if field.Width == 0 {
		return RoundUp(next, max(unit, 8*field.Aligned))
	}
	if field.Aligned > 0 {
		next = RoundUp(next, 8*packing.limit(field.Aligned))
	}
	straddles := RoundUp(next%unit+field.Width, unit) > 8*field.Type.Size()
	if straddles && !packing.Packed && !field.Packed && packing.Limit == 0 {
		return RoundUp(next, unit)
	}
	return next
}

// unitFor returns the least power of two bytes that holds that many bits.
func unitFor(width int64) int64 {
	return 1 << bits.Len64(uint64(max(width+7, 8)/8-1))
}
