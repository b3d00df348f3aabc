package language

import (
	"fmt"
	"strings"
)

// initializerTargets are what the addresses in initializers point to.
const initializerTargets = `typedef const char *text;
typedef int *cell;
typedef int (*operation)(int);
int pool[4] = {10, 11, 12, 13}, grid[2][2] = {{20, 21}, {22, 23}};
static struct { char tag; int first, rest[2]; } record = {'r', 30, {31, 32}};
static int twice(int n) { return 2 * n; }
int negate(int n) { return -n; }
static int calls;
static int counted(int n) { calls++; return n; }`

// initializerProgram writes a program that initializes objects and prints their members.
// It prints no bytes, so that it does not depend on the layout.
type initializerProgram struct {
	*generator
	records []*ctype
}

func writeInitializers(g *generator) {
	g.declare(initializerTargets)
	p := &initializerProgram{generator: g}
	for range 3 {
		p.addRecord()
	}
	for range 8 {
		p.addObject()
	}
}

func (p *initializerProgram) scalarType() *ctype {
	switch {
	case p.sometimes("addresses", 35):
		return pick(p.generator, []*ctype{
			{class: stringClass, name: "text"}, {class: cellClass, name: "cell"}, {class: functionClass, name: "operation"},
		})
	case p.chance(15):
		return p.floatingType()
	}
	return p.integerType()
}

func (p *initializerProgram) anyType() *ctype {
	typ := p.scalarType()
	if len(p.records) > 0 && p.chance(35) {
		typ = pick(p.generator, p.records)
	} else if p.sometimes("strings", 35) {
		typ = arrayOf(&ctype{name: p.one("char", "char", "unsigned char", "unsigned short", "int")}, 2+p.IntN(6))
	}
	for rank := 0; rank < 2 && p.chance(25); rank++ {
		typ = arrayOf(typ, 1+p.IntN(3))
	}
	return typ
}

// addMembers gives a record its members, and returns their declarations in braces.
func (p *initializerProgram) addMembers(record *ctype) string {
	text := "{ "
	for range 1 + p.IntN(4) {
		text += p.addMember(record) + "; "
		if p.sometimes("bit-fields", 10) {
			// Initializers pass over it.
			text += "int : 3; "
		}
	}
	if record.class == unionClass {
		record.active = p.IntN(len(record.members))
	}
	return text + "}"
}

func (p *initializerProgram) addMember(record *ctype) string {
	switch {
	case record.name != "" && p.sometimes("anonymous members", 25):
		inner, keyword := p.recordType()
		record.addAnonymous(inner)
		return keyword + " " + p.addMembers(inner)
	case p.sometimes("bit-fields", 40):
		return p.addBitField(record, p.integerType())
	}
	return record.add(p.fresh("m"), p.anyType())
}

// addRecord declares a struct or a union, and the function that prints it.
func (p *initializerProgram) addRecord() {
	record, keyword := p.recordType()
	record.name = p.fresh("Record")
	p.declare(fmt.Sprintf("typedef %s %s %s;", keyword, p.addMembers(record), record.name))
	p.declare(fmt.Sprintf("static void show_%s(const %[1]s *p) { %s}", record.name, p.printMembers(record, "(*p)")))
	p.records = append(p.records, record)
}

func (p *initializerProgram) printMembers(record *ctype, object string) string {
	text := ""
	for i, m := range record.members {
		if record.class == structClass || i == record.active {
			text += p.print(m.typ, object+record.selector(i)) + " "
		}
	}
	return text
}

// print returns statements that print every scalar in the object.
func (p *initializerProgram) print(t *ctype, object string) string {
	switch t.class {
	case integerClass, booleanClass:
		return fmt.Sprintf(`printf(" %%lld", (long long)%s);`, object)
	case floatingClass:
		return fmt.Sprintf(`printf(" %%.17g", %s);`, object)
	case stringClass:
		return fmt.Sprintf(`printf(" %%s", %s ? %[1]s : "null");`, object)
	case cellClass:
		return fmt.Sprintf(`printf(" %%d", %s ? *%[1]s : -1);`, object)
	case functionClass:
		return fmt.Sprintf(`printf(" %%d", %s ? %[1]s(4) : -1);`, object)
	case arrayClass:
		index := p.fresh("i")
		element := p.print(t.element, object+"["+index+"]")
		return fmt.Sprintf("for (unsigned %s = 0; %[1]s < sizeof %s / sizeof *%[2]s; %[1]s++) { %[3]s }", index, object, element)
	}
	if t.name == "" {
		return p.printMembers(t, object)
	}
	return fmt.Sprintf("show_%s(&%s);", t.name, object)
}

// addObject initializes an object in any storage, and prints it.
func (p *initializerProgram) addObject() {
	typ := pick(p.generator, p.records)
	if p.chance(50) {
		typ = p.anyType()
	}
	name := p.fresh("object")
	declaration := typ.declaration(name)
	if typ.class == arrayClass && p.chance(40) {
		declaration = typ.element.declaration(name + "[]")
	}
	writer := initializerWriter{generator: p.generator, storage: pick(p.generator, []storage{fileScope, staticLocal, automatic, automatic})}
	value := writer.value(member{typ: typ})
	definition := declaration + " = " + value + ";"
	object := name
	if typ.isAggregate() && writer.storage != staticLocal && p.sometimes("compound literals", 40) {
		literal := fmt.Sprintf("(%s){%s}", strings.Replace(declaration, name, "", 1), writer.list(typ))
		definition, object = pointerToLiteral(typ, name, literal)
	}
	show := fmt.Sprintf(`printf("line %%d:", __LINE__); %s printf("\n");`, p.print(typ, object))

	switch writer.storage {
	case fileScope:
		p.declare(fmt.Sprintf("%s%s", p.one("", "static "), definition))
		p.run(show)
	case staticLocal:
		p.run(p.one("static ", "static const ")+definition, show)
	case automatic:
		// The second round finds the bytes of the first, wherever a clear is missing.
		spoil := fmt.Sprintf("memset(&%s, 0xa5, sizeof %[1]s);", object)
		p.run("for (int round = 0; round < 2; round++) {", definition, show, spoil, "}", "SHOW_NUMBER(calls);")
	}
}

// pointerToLiteral defines name as a pointer to a compound literal, and returns how to
// reach the literal.
func pointerToLiteral(t *ctype, name, literal string) (definition, object string) {
	if t.class == arrayClass {
		// The literal's own length may be left open.
		return fmt.Sprintf("__typeof__(%s) *%s = &%[1]s;", literal, name), "(*" + name + ")"
	}
	return fmt.Sprintf("%s *%s = &%s;", t.name, name, literal), "(*" + name + ")"
}
