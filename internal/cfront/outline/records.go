package outline

import (
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
)

// MaxGoAlignment is the most that Go aligns anything to.
const MaxGoAlignment = 8

// plan is the members with which a record is spelled.
type plan struct {
	fields []*ctypes.Field
	// align is what ccgo then gives the record. It must be told if that is more than the members need.
	align  int64
	isTold bool
	// isForced is set if the fields are not the record's own.
	isForced bool
}

func (p *Printer) members(record *ctypes.Record) string {
	plan := p.planOf(record)
	var text strings.Builder
	text.WriteString(" {")
	for _, field := range plan.fields {
		t := field.Type
		if field.Name == "" {
			// A qualifier or a typedef would hide that this is an anonymous member.
			t = t.Unqualified().Copy()
			t.Typedef = nil
		}
		text.WriteString(p.Declare(t, field.Name))
		if field.IsBitField {
			text.WriteString(" : " + strconv.FormatInt(field.Width, 10))
		}
		if p.alignOfField(field) > p.alignOf(field.Type) {
			text.WriteString(aligned(p.alignOfField(field)))
		}
		text.WriteString("; ")
	}
	text.WriteString("}")
	if plan.isTold {
		text.WriteString(aligned(plan.align))
	}
	return text.String()
}

func aligned(align int64) string {
	return " __attribute__((aligned(" + strconv.FormatInt(align, 10) + ")))"
}

// IsForced reports whether a record is spelled with other members than it has.
func (p *Printer) IsForced(record *ctypes.Record) bool { return p.planOf(record).isForced }

// alignOfField is alignOf, with the attribute that ccgo obeys on a member.
func (p *Printer) alignOfField(field *ctypes.Field) int64 {
	if field.IsBitField || field.Name == "" || field.Align > p.target.SizeT.Size() || field.Aligned == 0 {
		return p.alignOf(field.Type)
	}
	return max(field.Align, p.alignOf(field.Type))
}

// alignOf returns the alignment that ccgo gives a member of the type, as it is spelled.
func (p *Printer) alignOf(t *ctypes.Type) int64 {
	t = t.Innermost()
	if t.IsRecord() {
		return p.planOf(t.Record).align
	}
	plain := t.Unqualified().Copy()
	plain.Aligned = 0
	return plain.Align()
}

func (p *Printer) planOf(record *ctypes.Record) *plan {
	if p.plans[record] != nil {
		return p.plans[record]
	}
	wanted := min(record.Align, p.target.SizeT.Size())
	fields := record.Fields
	isForced := !p.isNative(record, p.target.CcgoLayout(record, wanted, p.alignOfField))
	if isForced {
		fields = p.forcedFields(record)
	}
	natural := p.target.CcgoLayout(&ctypes.Record{IsUnion: record.IsUnion, Fields: fields}, 0, p.alignOfField).Align
	p.plans[record] = &plan{fields, max(natural, wanted), wanted > natural, isForced}
	return p.plans[record]
}

// isNative reports whether ccgo's layout of a record's own members is the record's.
func (p *Printer) isNative(record *ctypes.Record, layout ctypes.Layout) bool {
	for i, field := range record.Fields {
		if !field.IsPadding() && p.target.FirstBit(field, layout.Members[i]) != p.target.FirstBit(field, field.Placement) {
			return false
		}
	}
	return layout.Size == record.Size && layout.Align <= MaxGoAlignment
}

// forcedFields returns members that lie where the record has them. One that Go cannot place
// there becomes an array of numbers, and bit-fields become padding.
func (p *Printer) forcedFields(record *ctypes.Record) []*ctypes.Field {
	var fields []*ctypes.Field
	end := int64(0)
	padTo := func(offset int64) {
		if offset <= end {
			return
		}
		if record.IsUnion {
			end = 0
		}
		name := "__levcc_pad" + strconv.FormatInt(end, 10)
		fields = append(fields, &ctypes.Field{Name: name, Type: ctypes.ArrayOf(p.target.Basic(ctypes.UnsignedChar), offset-end)})
	}
	for _, field := range record.Fields {
		t := p.placeable(field, record)
		if field.IsBitField || field.Name == "" && t != field.Type {
			continue
		}
		padTo(field.Offset)
		fields = append(fields, &ctypes.Field{Name: field.Name, Type: t})
		end = max(end, field.Offset+t.Size())
	}
	// A flexible array must stay last.
	if !slices.ContainsFunc(fields, func(field *ctypes.Field) bool { return !field.Type.IsComplete() }) || end == record.Size {
		padTo(record.Size)
		return fields
	}
	last := fields[len(fields)-1]
	last.Type = ctypes.ArrayOf(last.Type.Elem, 0)
	padTo(record.Size)
	return fields
}

// placeable returns the type of a member, or if Go cannot have that at its offset, one of its size.
func (p *Printer) placeable(field *ctypes.Field, record *ctypes.Record) *ctypes.Type {
	suits := func(align int64) bool { return field.Offset%align == 0 && record.Size%align == 0 }
	align := p.alignOf(field.Type)
	switch {
	case align <= MaxGoAlignment && suits(align):
		return field.Type
	case align > MaxGoAlignment && suits(MaxGoAlignment):
		return ctypes.ArrayOf(p.target.Basic(ctypes.UnsignedLongLong), field.Type.Size()/MaxGoAlignment)
	}
	return ctypes.ArrayOf(p.target.Basic(ctypes.UnsignedChar), field.Type.Size())
}

// VariableType returns a type with room for all that a variable's initializer holds.
func VariableType(symbolType *ctypes.Type, flexibleLen int64) *ctypes.Type {
	if flexibleLen == 0 {
		return symbolType
	}
	grown := *symbolType.Record
	grown.Tag = ""
	grown.Fields = slices.Clone(grown.Fields)
	last := *grown.Fields[len(grown.Fields)-1]
	last.Type = ctypes.ArrayOf(last.Type.Elem, flexibleLen)
	grown.Fields[len(grown.Fields)-1] = &last
	grown.Size = ctypes.RoundUp(max(grown.Size, last.Offset+last.Type.Size()), grown.Align)
	return grown.Type().Qualified(symbolType.Qualifiers)
}
