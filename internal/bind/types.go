package bind

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// class says how a value goes between Go and C.
type class uint8

const (
	number class = iota
	boolean
	// reference is a struct that holds an address: a Ptr, a handle, or a record in C memory.
	reference
	// plain is an array or a struct that Go lays out as C does.
	plain
	// boxed is a record that C passes by value, and that Go knows only by reference.
	boxed
)

// goType is what the package has for a type of C's.
type goType struct {
	name  string
	class class
}

const bytePointer = "Ptr[byte]"

// tagged is a struct, a union or an enum.
type tagged struct {
	record *ctypes.Record
	enum   *ctypes.Enum
}

func tagOf(t *ctypes.Type) tagged { return tagged{t.Record, t.Enum} }

func isTagged(t *ctypes.Type) bool { return t.IsRecord() || t.Kind == ctypes.Enumeration }

func (key tagged) tag() string {
	if key.record != nil {
		return key.record.Tag
	}
	return key.enum.Tag
}

func (g *generator) indexTypes() {
	for _, d := range g.Headers.Declarations {
		for _, t := range d.Tagged {
			g.noteDeclaration(t, d)
		}
		for _, typedef := range d.Typedefs {
			if t := typedef.Type; isTagged(t) && g.typedefs[tagOf(t)] == nil {
				g.typedefs[tagOf(t)] = typedef
				g.noteDeclaration(t, d)
			}
		}
	}
}

func (g *generator) noteDeclaration(t *ctypes.Type, d *tree.Declaration) {
	if g.commentOf(g.declarations[tagOf(t)]) == "" {
		g.declarations[tagOf(t)] = d
	}
}

// cName returns the first typedef of a tagged type, or else its tag.
func (g *generator) cName(t *ctypes.Type) string {
	if typedef := g.typedefs[tagOf(t)]; typedef != nil {
		return typedef.Name
	}
	return tagOf(t).tag()
}

// typeName has the type written later, if this is its first mention. hint names one that has no name in C.
func (g *generator) typeName(t *ctypes.Type, hint string) string {
	key := tagOf(t)
	if g.typeNames[key] == "" {
		g.typeNames[key] = g.names.fresh(exportedName(cmp.Or(g.cName(t), hint)))
		g.undeclared = append(g.undeclared, t)
	}
	return g.typeNames[key]
}

// numberType returns the Go type with the same bytes, or "".
func numberType(t *ctypes.Type) string {
	switch {
	case t.IsFloating():
		return fmt.Sprintf("float%d", 8*t.Size())
	case !t.IsInteger() || !t.IsComplete() || t.Size() > 8:
		return ""
	case t.Kind == ctypes.Char || t.Size() == 1 && !t.IsSigned():
		return "byte"
	case t.IsSigned():
		return fmt.Sprintf("int%d", 8*t.Size())
	}
	return fmt.Sprintf("uint%d", 8*t.Size())
}

func (g *generator) goTypeOf(t *ctypes.Type, hint string) (goType, error) {
	switch {
	case isVaList(t):
	case t.Kind == ctypes.Bool:
		return goType{"bool", boolean}, nil
	case t.Kind == ctypes.Enumeration && numberType(t) != "" && g.cName(t) != "":
		return goType{g.typeName(t, hint), number}, nil
	case numberType(t) != "":
		return goType{numberType(t), number}, nil
	case t.Kind == ctypes.Pointer:
		return goType{g.pointerTo(t.Elem, hint), reference}, nil
	case t.IsRecord() && g.isPlain(t):
		return goType{g.typeName(t, hint), plain}, nil
	case t.IsRecord() && t.IsComplete():
		return goType{g.typeName(t, hint), boxed}, nil
	case t.Kind == ctypes.Array && t.Len > 0 && t.Size() <= maxPlainSize:
		if elem := g.inMemory(t.Elem, hint); elem != "" {
			return goType{fmt.Sprintf("[%d]%s", t.Len, elem), plain}, nil
		}
	}
	return goType{}, fmt.Errorf("Go has no type for %s", t) //nolint:staticcheck // it starts with a name
}

// inMemory returns the Go type that has the very bytes of t, or "".
func (g *generator) inMemory(t *ctypes.Type, hint string) string {
	found, err := g.goTypeOf(t, hint)
	if err != nil || found.class == boxed {
		return ""
	}
	return found.name
}

// hasOwnPointer reports whether t is a handle's struct or a record in C memory, or an array of those.
func (g *generator) hasOwnPointer(t *ctypes.Type) bool {
	return t.Innermost().IsRecord() && !g.isPlain(t.Innermost())
}

func (g *generator) pointerTo(elem *ctypes.Type, hint string) string {
	if g.hasOwnPointer(elem) {
		return g.typeName(elem.Innermost(), hint)
	}
	return "Ptr[" + cmp.Or(g.inMemory(elem, hint), "byte") + "]"
}

func isVaList(t *ctypes.Type) bool {
	for typedef := t.Typedef; typedef != nil; typedef = typedef.Type.Typedef {
		if typedef.Name == "__builtin_va_list" {
			return true
		}
	}
	return false
}

// fits reports whether the translation's type can carry the value.
func (t goType) fits(inC string) bool {
	isRecord := strings.HasPrefix(inC, "_c.")
	switch t.class {
	case reference:
		return inC == "uintptr"
	case plain, boxed:
		return isRecord
	}
	return !isRecord && inC != "" && !strings.HasPrefix(inC, "complex")
}

// toC converts an expression to the translation's type.
func (t goType) toC(expression, inC string) string {
	switch t.class {
	case boolean:
		return inC + "(_call.Number(" + expression + "))"
	case reference:
		return expression + ".address"
	case plain:
		return "_call.As[" + inC + "](" + expression + ")"
	case boxed:
		return "*_call.At[" + inC + "](" + expression + ".address)"
	}
	return inC + "(" + expression + ")"
}

// fromC converts an expression of the translation's type. A boxed value is new C memory.
func (t goType) fromC(expression string) string {
	switch t.class {
	case boolean:
		return expression + " != 0"
	case reference:
		return t.name + "{" + expression + "}"
	case plain:
		return "_call.As[" + t.name + "](" + expression + ")"
	case boxed:
		return t.name + "{_call.Box(" + expression + ")}"
	}
	return t.name + "(" + expression + ")"
}

// writeTypes names those that a declaration has, and writes its enumerators and typedefs.
func (g *generator) writeTypes(d *tree.Declaration) {
	for _, t := range d.Tagged {
		if g.cName(t) != "" && (t.IsRecord() || numberType(t) != "") {
			g.typeName(t, "")
		}
		if t.Kind == ctypes.Enumeration {
			g.writeEnumerators(t.Enum, d)
		}
	}
	for _, typedef := range d.Typedefs {
		if err := g.writeTypedef(typedef, d); err != nil {
			g.omit(g.Headers.Pos(d.Span.Start), typedef.Name, err.Error())
		}
	}
}

func (g *generator) writeTypedef(typedef *ctypes.Typedef, d *tree.Declaration) error {
	t := typedef.Type
	var target string
	switch called := g.callbackOf(t, typedef.Name); {
	case called != nil:
		target = called.goType()
	case t.IsRecord():
		target = g.typeName(t, "")
	default:
		found, err := g.goTypeOf(t, typedef.Name+"_value")
		if err != nil {
			return err
		}
		target = found.name
	}
	if isTagged(t) && g.typedefs[tagOf(t)] == typedef {
		return nil
	}
	name := g.names.fresh(exportedName(typedef.Name))
	g.printf("%stype %s = %s\n\n", comment(name+" is "+typedef.Name+".", g.commentOf(d)), name, target)
	return nil
}

func (g *generator) writeUndeclared() {
	for ; len(g.undeclared) > 0; g.undeclared = g.undeclared[1:] {
		t := g.undeclared[0]
		name := g.typeNames[tagOf(t)]
		inC := t.Keywords()
		if g.typedefs[tagOf(t)] != nil {
			inC = g.cName(t)
		}
		own := g.commentOf(g.declarations[tagOf(t)])
		switch {
		case !t.IsRecord():
			g.printf("%stype %s %s\n\n", comment(name+" is "+inC+".", own), name, numberType(t))
		case !t.IsComplete():
			g.writeReference(name, comment(name+" is a handle: a pointer to "+inC+". The zero "+name+" is NULL.", own))
		case g.isPlain(t):
			g.writePlain(t.Record, name, comment(name+" is "+inC+".", own))
		default:
			g.writeReference(name, comment(name+" is a pointer to "+inC+" in C memory. The zero "+name+" is NULL.", own))
			g.writeAccessors(t, name)
		}
	}
}
