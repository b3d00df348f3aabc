package ctypes

import (
	"cmp"
	"strconv"
	"strings"
)

// Printer spells types as C.
type Printer struct {
	// Specifier returns the specifier for a type, or "" to have a pointer, an array or a function spelled out.
	Specifier func(*Type) string
	// Names gives parameters their names.
	Names bool
}

// Declare returns the declaration of a name, which may be empty, without its semicolon.
func (p Printer) Declare(t *Type, name string) string {
	specifier := p.Specifier(t)
	if specifier != "" {
		return strings.TrimSpace(t.Innermost().Qualifiers.prefix() + specifier + " " + name)
	}
	if t.Kind == Pointer {
		return p.Declare(t.Elem, "*"+t.Qualifiers.prefix()+name)
	}
	if strings.HasPrefix(name, "*") {
		name = "(" + name + ")"
	}
	switch {
	case t.Kind == Function:
		return p.Declare(t.Elem, name+"("+p.parameters(t)+")")
	case t.Len == Unknown:
		return p.Declare(t.Elem, name+"[]")
	}
	return p.Declare(t.Elem, name+"["+strconv.FormatInt(t.Len, 10)+"]")
}

func (p Printer) parameters(t *Type) string {
	var list []string
	for _, param := range t.Params {
		if !p.Names {
			param.Name = ""
		}
		list = append(list, p.Declare(param.Type, param.Name))
	}
	switch {
	case t.Variadic:
		list = append(list, "...")
	case t.Prototyped && len(list) == 0:
		return "void"
	}
	return strings.Join(list, ", ")
}

func (q Qualifiers) prefix() string {
	text := ""
	for i, keyword := range []string{"const ", "volatile ", "__restrict ", "_Atomic "} {
		if q&(1<<i) != 0 {
			text += keyword
		}
	}
	return text
}

// Keywords returns the specifier for a type that is no pointer, array or function, or else "".
func (t *Type) Keywords() string {
	switch t.Kind {
	case Struct, Union:
		return t.Record.Keyword() + " " + cmp.Or(t.Record.Tag, "<anonymous>")
	case Enumeration:
		return "enum " + cmp.Or(t.Enum.Tag, "<anonymous>")
	case Complex:
		return "_Complex " + t.Elem.Keywords()
	case Vector:
		return t.Elem.Keywords() + " __attribute__((vector_size(" + strconv.FormatInt(t.Size(), 10) + ")))"
	}
	return t.scalar.name
}

// Specifier returns the name by which the source wrote t, or else its Keywords.
func (t *Type) Specifier() string {
	if t.Typedef != nil {
		return t.Typedef.Name
	}
	return t.Keywords()
}

// String spells t for a message.
func (t *Type) String() string { return Printer{Specifier: (*Type).Specifier}.Declare(t, "") }
