package outline

import (
	"math/big"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// Printer spells the declarations of one unit, in their order.
type Printer struct {
	target *ctypes.Target
	// current is the declaration within which types get their definitions.
	current source.Span
	// These hold what the text so far has defined.
	typedefs map[*ctypes.Typedef]bool
	records  map[*ctypes.Record]bool
	enums    map[*ctypes.Enum]bool

	plans map[*ctypes.Record]*plan
}

// NewPrinter returns a printer that has defined nothing.
func NewPrinter(target *ctypes.Target) *Printer {
	return &Printer{
		target: target, typedefs: map[*ctypes.Typedef]bool{}, records: map[*ctypes.Record]bool{}, enums: map[*ctypes.Enum]bool{},
		plans: map[*ctypes.Record]*plan{},
	}
}

// Begin moves on to a declaration, and returns its typedefs.
func (p *Printer) Begin(d *tree.Declaration) string {
	p.current = d.Span
	var text strings.Builder
	for _, typedef := range d.Typedefs {
		text.WriteString("typedef " + p.Declare(typedef.Type, typedef.Name) + ";")
		p.typedefs[typedef] = true
	}
	return text.String()
}

// End returns the definitions in a declaration that nothing has spelled.
func (p *Printer) End(d *tree.Declaration) string {
	var text strings.Builder
	for i := len(d.Tagged) - 1; i >= 0; i-- {
		t := d.Tagged[i]
		if !p.records[t.Record] && !p.enums[t.Enum] {
			text.WriteString(p.Declare(t, "") + ";")
		}
	}
	return text.String()
}

// Knows reports whether a variable of the type can be defined yet.
func (p *Printer) Knows(t *ctypes.Type) bool {
	record := t.Innermost().Record
	return record == nil || p.records[record] || record.Token < p.current.End
}

// Declare returns the declaration of a name, without its semicolon.
func (p *Printer) Declare(t *ctypes.Type, name string) string {
	return ctypes.Printer{Specifier: p.specifier}.Declare(p.plain(t), name)
}

// Heading is Declare for the definition of a function, whose parameters all have names.
func (p *Printer) Heading(t *ctypes.Type, name string) string {
	t = t.Copy()
	t.Typedef = nil
	return ctypes.Printer{Specifier: p.specifier, Names: true}.Declare(p.plain(t), name)
}

// plain returns t without what the file scope cannot say, and with volatile for _Atomic.
func (p *Printer) plain(t *ctypes.Type) *ctypes.Type {
	t = t.Copy()
	if t.Qualifiers&ctypes.Atomic != 0 {
		t.Qualifiers = t.Qualifiers&^ctypes.Atomic | ctypes.Volatile
	}
	if p.typedefs[t.Typedef] {
		return withoutQualifiersOf(t, t.Typedef.Type)
	}
	switch {
	case t.Kind == ctypes.Array && t.Elem.Size() == 0:
		// cc/v4 has no size for that.
		return ctypes.ArrayOf(p.target.Integer(p.alignOf(t), false), 0)
	case t.Kind == ctypes.Pointer && (t.Elem.IsVariablyModified() || isLocal(t.Elem)):
		t.Elem = p.target.Basic(ctypes.Void)
	case t.Elem != nil:
		t.Elem = p.plain(t.Elem)
	}
	params := t.Params
	t.Params = nil
	for _, param := range params {
		t.Params = append(t.Params, ctypes.Param{Name: param.Name, Type: p.plain(param.Type)})
	}
	return t
}

// withoutQualifiersOf leaves to t those that its typedef does not have already.
func withoutQualifiersOf(t, named *ctypes.Type) *ctypes.Type {
	added := t.Innermost().Qualifiers &^ named.Innermost().Qualifiers
	return t.Unqualified().Qualified(added &^ ctypes.Atomic)
}

func isLocal(t *ctypes.Type) bool {
	for t.Elem != nil {
		t = t.Elem
	}
	return t.IsRecord() && !t.Record.AtFileScope
}

func (p *Printer) specifier(t *ctypes.Type) string {
	switch {
	case p.typedefs[t.Typedef]:
		return t.Typedef.Name
	case t.IsRecord():
		return p.record(t.Record)
	case t.Kind == ctypes.Enumeration:
		return p.enum(t.Enum)
	case t.Kind == ctypes.Complex && t.Elem.IsInteger():
		return "struct { " + t.Elem.Keywords() + " real, imag; }"
	}
	return t.Keywords()
}

func (p *Printer) isHere(token int) bool { return token >= p.current.Start && token < p.current.End }

func (p *Printer) record(record *ctypes.Record) string {
	heading := record.Keyword()
	if record.Complete && record.Size == 0 {
		// ccgo refuses a union without bytes.
		heading = "struct"
	}
	if record.Tag != "" && record.AtFileScope || !record.Complete {
		heading += " " + record.Tag
		if p.records[record] || !p.isHere(record.Token) {
			return heading
		}
	}
	p.records[record] = true
	return heading + p.members(record)
}

func (p *Printer) enum(enum *ctypes.Enum) string {
	switch {
	case p.enums[enum] && enum.Tag != "":
		return "enum " + enum.Tag
	case p.enums[enum] || !enum.AtFileScope || !p.isHere(enum.Token):
		return enum.Stored.Keywords()
	}
	p.enums[enum] = true
	var text strings.Builder
	text.WriteString("enum " + enum.Tag)
	if enum.Fixed {
		text.WriteString(" : " + enum.Stored.Keywords())
	}
	text.WriteString(" {")
	for _, enumerator := range enum.Enumerators {
		text.WriteString(enumerator.Name + " = " + number(enumerator.Value) + ", ")
	}
	return text.String() + "}"
}

func number(n *big.Int) string {
	switch {
	case n.Sign() < 0:
		return "-" + new(big.Int).Not(n).String() + " - 1"
	case !n.IsInt64():
		return n.String() + "u"
	}
	return n.String()
}
