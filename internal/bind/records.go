package bind

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/cfront/ctypes"
)

// maxPlainSize keeps a value well within what Go puts on a stack.
const maxPlainSize = 1 << 20

// takenMethods is those that every record has, and those of which go vet demands a certain signature.
const takenMethods = "IsNil Free Add Pointer GobDecode GobEncode MarshalJSON MarshalXML ReadByte ReadRune " +
	"UnmarshalJSON UnmarshalXML UnreadByte UnreadRune WriteByte"

// isPlain reports whether t holds only numbers, where Go would put them.
func (g *generator) isPlain(t *ctypes.Type) bool { return g.goAlignment(t) > 0 }

// goAlignment is 0 for a type that is not plain.
func (g *generator) goAlignment(t *ctypes.Type) int64 {
	switch {
	case numberType(t) != "":
		return min(t.Size(), g.Headers.Target.SizeT.Size())
	case t.Kind == ctypes.Array && t.Len > 0:
		return g.goAlignment(t.Elem)
	case t.Kind != ctypes.Struct || !t.IsComplete() || t.Size() == 0 || t.Size() > maxPlainSize || t.Record.IsReversed:
		return 0
	}
	end, widest := int64(0), int64(1)
	for _, field := range fieldsOf(t.Record) {
		align := g.goAlignment(field.Type)
		if align == 0 || field.IsBitField || field.Name == "" || field.Offset != roundUp(end, align) {
			return 0
		}
		end = field.Offset + field.Type.Size()
		widest = max(widest, align)
	}
	if t.Size() != roundUp(end, widest) {
		return 0
	}
	return widest
}

// fieldsOf leaves out the bit-fields that only pad.
func fieldsOf(record *ctypes.Record) []*ctypes.Field {
	return slices.DeleteFunc(slices.Clone(record.Fields), (*ctypes.Field).IsPadding)
}

func roundUp(n, multiple int64) int64 { return (n + multiple - 1) / multiple * multiple }

func (g *generator) writePlain(record *ctypes.Record, name, doc string) {
	g.printf("%stype %s struct {\n", doc, name)
	fields := names{}
	for _, field := range fieldsOf(record) {
		own := comment(g.commentAt(field.Token, record.Token))
		g.printf("%s%s %s\n", own, fields.fresh(exportedName(field.Name)), g.inMemory(field.Type, name+"_"+field.Name))
	}
	g.printf("}\n\n")
}

func (g *generator) writeReference(name, doc string) {
	g.printf("%stype %s struct{ address uintptr }\n\n", doc, name)
	g.printf("// IsNil reports whether p is NULL.\nfunc (p %s) IsNil() bool { return p.address == 0 }\n\n", name)
}

const recordHelpers = `// %[2]s is the size of what a %[1]s points to.
const %[2]s = %[5]d

// %[3]s returns one that is zeroed. Free gives it back.
func %[3]s() %[1]s { return %[1]s{_call.Allocate(1, %[2]s)} }

// %[4]s takes the memory at p for one.
func %[4]s(p Ptr[byte]) %[1]s { return %[1]s{p.address} }

// Pointer returns p as a pointer to void.
func (p %[1]s) Pointer() Ptr[byte] { return Ptr[byte]{p.address} }

// Add returns the one that is n further on in an array.
func (p %[1]s) Add(n int) %[1]s { return %[1]s{p.address + uintptr(n)*%[2]s} }

// Free gives back the memory, but not what its members point to.
func (p %[1]s) Free() { _call.Free(p.address) }

`

// member is a field of a record, or of one without a name within it.
type member struct {
	*ctypes.Field
	// offset is from the start of the outermost record, which is owner in Go and cOwner in C.
	offset        int64
	owner, cOwner string
	getter, doc   string
}

func (g *generator) membersOf(record *ctypes.Record, offset int64) (list []member) {
	for _, field := range record.Fields {
		if field.Name != "" {
			list = append(list, member{Field: field, offset: offset + field.Offset, doc: g.commentAt(field.Token, record.Token)})
		} else if field.Type.IsRecord() {
			list = append(list, g.membersOf(field.Type.Record, offset+field.Offset)...)
		}
	}
	return list
}

func (g *generator) writeAccessors(t *ctypes.Type, name string) {
	g.printf(recordHelpers, name, g.names.fresh("Sizeof"+name), g.names.fresh("New"+name), g.names.fresh("As"+name), t.Size())
	methods := reserved(takenMethods)
	members := g.membersOf(t.Record, 0)
	for i := range members {
		members[i].owner = name
		members[i].cOwner = cmp.Or(g.cName(t), name)
		members[i].getter = methods.fresh(exportedName(members[i].Name))
	}
	for _, m := range members {
		err := errors.New("it has the other byte order")
		if !t.Record.IsReversed {
			err = g.writeMember(m, methods)
		}
		if err != nil {
			g.omit(g.Headers.Pos(m.Token), m.cOwner+"."+m.Name, err.Error())
		}
	}
}

func (g *generator) writeMember(m member, methods names) error {
	t := m.Type
	hint := m.owner + "_" + m.Name
	address := fmt.Sprintf("p.address + %d", m.offset)
	if t.Kind == ctypes.Array && t.Len > 1 && g.inMemory(t.Elem, hint) != "" {
		elem := g.inMemory(t.Elem, hint)
		g.writeGetter(m, "the memory of", "[]"+elem, fmt.Sprintf("_call.Slice[%s](%s, %d)", elem, address, t.Len))
		return nil
	}
	if t.Kind == ctypes.Array || t.IsRecord() {
		pointer := g.pointerTo(elementOf(t), hint)
		g.writeGetter(m, "a pointer to", pointer, pointer+"{"+address+"}")
		return nil
	}
	found, err := g.goTypeOf(t, hint)
	if err != nil {
		return err
	}
	if m.IsBitField {
		return g.writeBitField(m, found, methods)
	}
	variable := "*_call.At[" + found.name + "](" + address + ")"
	g.writeGetter(m, "the value of", found.name, variable)
	setter := methods.fresh("Set" + exportedName(m.Name))
	called := g.callbackOf(t, m.cOwner+"."+m.Name)
	if called == nil {
		g.writeSetter(m, setter, found.name, variable+" = value")
		return nil
	}
	g.printf("%sfunc (p %s) %s(value %s) (kept Callback) {\n", comment(setter+" sets "+m.Name+" to a Go function, which lives until it is released."), m.owner, setter, called.goType())
	g.printf("var _address uintptr\nif value != nil {\n_address, kept.kept = _call.KeepFunc(%s)\n}\n", called.adapter("value"))
	g.printf("*_call.At[uintptr](%s) = _address\nreturn kept\n}\n\n", address)
	return nil
}

// elementOf returns what a pointer to the start of t points to.
func elementOf(t *ctypes.Type) *ctypes.Type {
	if t.Kind == ctypes.Array {
		return t.Elem
	}
	return t
}

func (g *generator) writeBitField(m member, t goType, methods names) error {
	if !g.Headers.Target.LittleEndian {
		return errors.New("it is a bit-field on a big-endian target")
	}
	where := fmt.Sprintf("p.address + %d, %d, %d", m.offset, m.Shift, m.Width)
	g.writeGetter(m, "the value of", t.name, t.fromC(fmt.Sprintf("_call.Bits(%s, %t)", where, m.Type.IsSigned())))
	g.writeSetter(m, methods.fresh("Set"+exportedName(m.Name)), t.name, "_call.SetBits("+where+", "+t.toC("value", "uint64")+")")
	return nil
}

func (g *generator) writeGetter(m member, what, result, expression string) {
	g.printf("%sfunc (p %s) %s() %s { return %s }\n\n", comment(m.getter+" returns "+what+" "+m.Name+".", m.doc), m.owner, m.getter, result, expression)
}

func (g *generator) writeSetter(m member, name, parameter, statement string) {
	g.printf("%sfunc (p %s) %s(value %s) { %s }\n\n", comment(name+" sets "+m.Name+"."), m.owner, name, parameter, statement)
}
