package language

import "fmt"

// class says which values a type takes, or how it is built from others.
type class int

const (
	integerClass class = iota
	booleanClass
	floatingClass
	stringClass   // const char *
	cellClass     // int *
	functionClass // int (*)(int)
	arrayClass
	structClass
	unionClass
)

// ctype is a C type.
type ctype struct {
	class class
	// name is the specifier. Arrays and anonymous records have none.
	name string
	// bits is the widest bit-field of an integer type, on any target.
	bits int

	element *ctype
	length  int

	members []member
	// active is the member of a union that initializers leave it with.
	active int
}

// member is a part of a record. One without a name is an anonymous record.
type member struct {
	name       string
	typ        *ctype
	isBitField bool
}

func integerTypes() []*ctype {
	return []*ctype{
		{name: "_Bool", bits: 1, class: booleanClass},
		{name: "char", bits: 8}, {name: "signed char", bits: 8}, {name: "unsigned char", bits: 8},
		{name: "short", bits: 16}, {name: "unsigned short", bits: 16},
		{name: "int", bits: 32}, {name: "unsigned", bits: 32},
		{name: "long", bits: 32}, {name: "unsigned long", bits: 32},
		{name: "long long", bits: 64}, {name: "unsigned long long", bits: 64},
	}
}

func (g *generator) integerType() *ctype { return pick(g, integerTypes()) }

func (g *generator) floatingType() *ctype {
	return &ctype{class: floatingClass, name: g.one("float", "double")}
}

// bitWidth returns a width for a bit-field of the type.
func (g *generator) bitWidth(t *ctype) int {
	if g.uses("bit-fields wider than int") {
		return 1 + g.IntN(t.bits)
	}
	return 1 + g.IntN(min(t.bits, 32))
}

// recordType returns a struct or a union that has no members yet, and its keyword.
func (g *generator) recordType() (*ctype, string) {
	if g.sometimes("unions", 40) {
		return &ctype{class: unionClass}, "union"
	}
	return &ctype{class: structClass}, "struct"
}

// add gives a record a member, and returns its declaration.
func (t *ctype) add(name string, typ *ctype) string {
	t.members = append(t.members, member{name: name, typ: typ})
	return typ.declaration(name)
}

func (t *ctype) addAnonymous(record *ctype) { t.members = append(t.members, member{typ: record}) }

// addBitField gives a record a bit-field of any width, and returns its declaration.
func (g *generator) addBitField(record, typ *ctype) string {
	name := g.fresh("m")
	record.members = append(record.members, member{name: name, typ: typ, isBitField: true})
	return fmt.Sprintf("%s : %d", typ.declaration(name), g.bitWidth(typ))
}

func arrayOf(element *ctype, length int) *ctype {
	return &ctype{class: arrayClass, element: element, length: length}
}

// declaration declares name to have the type, without a semicolon.
func (t *ctype) declaration(name string) string {
	if t.class == arrayClass {
		return t.element.declaration(fmt.Sprintf("%s[%d]", name, t.length))
	}
	return t.name + " " + name
}

func (t *ctype) isAggregate() bool { return t.class >= arrayClass }

// parts counts the elements or the members.
func (t *ctype) parts() int { return t.length + len(t.members) }

// part returns an element or a member.
func (t *ctype) part(index int) member {
	if t.class == arrayClass {
		return member{typ: t.element}
	}
	return t.members[index]
}

// selector is what follows an object of the type to name that part. It is empty for an
// anonymous record, whose members count as those of its parent.
func (t *ctype) selector(index int) string {
	if t.class == arrayClass {
		return fmt.Sprintf("[%d]", index)
	}
	if t.members[index].name == "" {
		return ""
	}
	return "." + t.members[index].name
}
