package cfront

import (
	"fmt"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// layoutTable holds the layout of each named record in the program, by its name and its members.
type layoutTable map[string]seenLayout

type seenLayout struct {
	places string
	pos    ir.Pos
	unit   string
}

// add returns an error if the unit lays out a type otherwise than an earlier one does.
func (table layoutTable) add(unit *tree.Unit) error {
	for _, declaration := range unit.Declarations {
		for _, t := range declaration.Tagged {
			name := nameOfRecord(t, declaration)
			if name == "" || !t.IsComplete() {
				continue
			}
			members, places := describe(t.Record, unit.Target)
			here := seenLayout{places, unit.Pos(t.Record.Token), unit.File.File}
			earlier, ok := table[name+members]
			if !ok {
				table[name+members] = here
			} else if earlier.places != places {
				return fmt.Errorf("%s: %s has one layout in %s and another in %s (%s); compile both with the same packing, the same -pta-layout and the same levcc",
					here.pos, name, here.unit, earlier.unit, earlier.pos.FileLine())
			}
		}
	}
	return nil
}

// nameOfRecord returns the tag of a record, or else the typedef that it is defined in, or "".
func nameOfRecord(t *ctypes.Type, declaration *tree.Declaration) string {
	if t.IsRecord() && t.Record.Tag != "" {
		return t.Keywords()
	}
	for _, typedef := range declaration.Typedefs {
		if t.IsRecord() && typedef.Type.Record == t.Record {
			return typedef.Name
		}
	}
	return ""
}

// describe returns what a record has, and where.
func describe(record *ctypes.Record, target *ctypes.Target) (members, places string) {
	var what, where strings.Builder
	for _, field := range record.Fields {
		fmt.Fprintln(&what, field.Name, field.Type.Kind, field.Type.Size(), field.Width)
		if !field.IsPadding() {
			fmt.Fprintln(&where, target.FirstBit(field, field.Placement))
		}
	}
	fmt.Fprint(&where, record.Size)
	return what.String(), where.String()
}
