package ctypes

// ccgo gathers bit-fields into groups, and gives each group a Go field of its own. So a plain
// member never shares a unit with a bit-field, as it may under gcc.

// ccgoRecord is a layout in the making.
type ccgoRecord struct {
	Layout
	target *Target
	fields []*Field
	// group holds the indexes of the bit-fields in the open group, which has room for
	// groupSize bytes and is filled with groupBits.
	group                []int
	groupSize, groupBits int64
}

// CcgoLayout returns the layout that ccgo gives a record with that attribute aligned,
// whose members have those alignments.
func (target *Target) CcgoLayout(r *Record, aligned int64, alignOf func(*Field) int64) Layout {
	l := &ccgoRecord{Layout: Layout{Members: make([]Placement, len(r.Fields)), Align: max(1, aligned)}, target: target, fields: r.Fields}
	for i, field := range r.Fields {
		align := alignOf(field)
		switch {
		case r.IsUnion:
			l.addToUnion(i, align)
		case field.IsBitField:
			l.addBitField(i)
		default:
			l.closeGroup()
			l.Members[i] = Placement{Offset: RoundUp(l.Size, align), Align: align}
			l.Size = l.Members[i].Offset + field.Type.Size()
		}
		if !field.IsBitField || field.Width > 0 || i == len(r.Fields)-1 {
			l.Align = max(l.Align, align)
		}
	}
	l.closeGroup()
	l.Size = RoundUp(l.Size, l.Align)
	return l.Layout
}

func (l *ccgoRecord) addToUnion(index int, align int64) {
	field := l.fields[index]
	size := field.Type.Size()
	l.Members[index] = Placement{Align: align}
	if field.IsBitField {
		size = unitFor(field.Width)
		l.Members[index] = l.target.bitField(0, size, 0, field.Width)
	}
	l.Size = max(l.Size, size)
}

func (l *ccgoRecord) addBitField(index int) {
	field := l.fields[index]
	size := field.Type.Size()
	if field.Width == 0 {
		l.closeGroup()
		l.Size = RoundUp(l.Size, size)
		l.Members[index] = Placement{Offset: l.Size, Align: 1}
		return
	}
	cannotGrow := size > l.groupSize && l.Size%size != 0
	if cannotGrow || l.groupBits+field.Width > 8*max(l.groupSize, size) {
		l.closeGroup()
	}
	if len(l.group) == 0 {
		l.Size = RoundUp(l.Size, size)
	}
	l.group = append(l.group, index)
	l.groupSize = max(l.groupSize, size)
	l.groupBits += field.Width
	if l.groupBits == 8*l.groupSize {
		l.closeGroup()
	}
}

func (l *ccgoRecord) closeGroup() {
	if len(l.group) == 0 {
		return
	}
	unit := unitFor(l.groupBits)
	l.Size = RoundUp(l.Size, unit)
	before := int64(0)
	for _, index := range l.group {
		width := l.fields[index].Width
		l.Members[index] = l.target.bitField(l.Size, unit, before, width)
		before += width
	}
	l.Size += unit
	l.group = nil
	l.groupSize = 0
	l.groupBits = 0
}
