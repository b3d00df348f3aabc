package language

import (
	"fmt"
	"strings"
)

const layoutHelpers = `#define SHOW_OFFSET(T, member) SHOW("offset %d", (int)__builtin_offsetof(T, member))
static void show_bytes(int line, const void *object, unsigned size) {
	printf("line %d: ", line);
	for (unsigned i = 0; i < size; i++) printf("%02x", ((const unsigned char *)object)[i]);
	printf("\n");
}
static void fill(void *object, unsigned size) {
	for (unsigned i = 0; i < size; i++) ((unsigned char *)object)[i] = 37 * i + 11;
}`

// mixedBitFields is the feature of bit-fields beside plain members, or beside those of
// another type. ccgo's layout of them is not gcc's, and levcc keeps it unless told.
const mixedBitFields feature = "mixed bit-fields"

// maxProbes is how many scalars of each record a program stores and loads.
const maxProbes = 8

// layoutProgram writes a program that prints the sizes, offsets and bytes of records.
type layoutProgram struct {
	*generator
	records []*ctype
}

func writeLayouts(g *generator) {
	if g.uses(mixedBitFields) {
		g.flags = append(g.flags, GCCLayoutFlag)
	}
	g.declare(layoutHelpers)
	p := &layoutProgram{generator: g}
	for range 5 {
		record := p.addRecord()
		p.probe(record)
	}
	if g.uses("flexible array members") {
		p.probeFlexible()
	}
}

func (g *generator) alignment() int { return 1 << g.IntN(6) }

func (p *layoutProgram) addRecord() *ctype {
	record, keyword := p.recordType()
	tag := p.fresh("record")
	record.name = keyword + " " + tag
	definition := fmt.Sprintf("%s %s%s;", record.name, p.addMembers(record), p.attributes(40))
	if p.sometimes("#pragma pack", 50) {
		definition = fmt.Sprintf(p.one(
			"#pragma pack(push, %d)\n%s\n#pragma pack(pop)",
			"#pragma pack(%d)\n%s\n#pragma pack()",
			"#pragma pack(push)\n#pragma pack(%d)\n#pragma pack(push, 1)\n#pragma pack(pop)\n%s\n#pragma pack(pop)",
			"_Pragma(\"pack(push, %d)\")\n%s\n_Pragma(\"pack(pop)\")",
		), 1<<p.IntN(4), definition)
	}
	p.declare(definition)
	p.records = append(p.records, record)
	return record
}

// attributes returns those of a record or a member, each with that chance.
func (p *layoutProgram) attributes(percent int) string {
	text := ""
	if p.sometimes("packed", percent) {
		text += " __attribute__((packed))"
	}
	if p.sometimes("aligned", percent) {
		text += fmt.Sprintf(" __attribute__((aligned(%d)))", p.alignment())
	}
	return text
}

// addMembers gives a record its members, and returns their declarations in braces.
func (p *layoutProgram) addMembers(record *ctype) string {
	if p.sometimes("empty records and arrays", 10) {
		return "{}"
	}
	var onlyBitFieldsOf *ctype
	if record.class == structClass && p.sometimes("bit-fields", 30) {
		onlyBitFieldsOf = p.integerType()
	}
	var declarations []string
	for range 1 + p.IntN(6) {
		if onlyBitFieldsOf != nil {
			declarations = append(declarations, p.addBitField(record, onlyBitFieldsOf))
		} else {
			declarations = append(declarations, p.addMember(record))
		}
	}
	return "{ " + strings.Join(declarations, "; ") + "; }"
}

func (p *layoutProgram) addMember(record *ctype) string {
	switch {
	case p.sometimes(mixedBitFields, 40):
		return p.addBitField(record, p.integerType()) + p.attributes(10)
	case p.sometimes(mixedBitFields, 15):
		typ := p.integerType()
		return fmt.Sprintf("%s : %d", typ.name, p.IntN(2)*p.bitWidth(typ))
	case record.name != "" && p.sometimes("anonymous members", 20):
		inner, keyword := p.recordType()
		record.addAnonymous(inner)
		return keyword + " " + p.addMembers(inner) + p.attributes(30)
	}
	name := p.fresh("m")
	if p.sometimes("_Alignas", 15) {
		// Unlike the attribute, it must not ask for less than the type has.
		alignment := p.one("8", "16", "long long")
		return fmt.Sprintf("_Alignas(%s) %s", alignment, record.add(name, p.integerType()))
	}
	return record.add(name, p.memberType()) + p.attributes(15)
}

func (p *layoutProgram) memberType() *ctype {
	typ := p.integerType()
	switch {
	case len(p.records) > 0 && p.chance(20):
		typ = pick(p.generator, p.records)
	case p.chance(15):
		typ = p.floatingType()
	case p.sometimes("packed enums", 20):
		name := p.fresh("Enum")
		p.declare(fmt.Sprintf("typedef enum { %s = %s } __attribute__((packed)) %s;", p.fresh("E"), p.one("1", "-1", "200", "-200", "70000"), name))
		typ = &ctype{name: name}
	case p.sometimes("mode", 25):
		name := p.fresh("Mode")
		mode := p.one("QI", "HI", "SI", "DI", "word")
		p.declare(fmt.Sprintf("typedef %s %s __attribute__((mode(%s)));", p.one("int", "unsigned", "short"), name, mode))
		typ = &ctype{name: name}
	case p.sometimes("aligned typedefs", 20):
		// An array of it would be refused, where the alignment exceeds the size.
		name := p.fresh("Aligned")
		p.declare(fmt.Sprintf("typedef %s __attribute__((aligned(%d)));", typ.declaration(name), p.alignment()))
		return &ctype{class: typ.class, name: name}
	}
	if p.sometimes("empty records and arrays", 10) {
		return arrayOf(typ, 0)
	}
	if p.chance(20) {
		return arrayOf(typ, 1+p.IntN(3))
	}
	return typ
}

// scalars lists the scalars of an object, with one element of each array. Their names are selectors.
func (p *layoutProgram) scalars(object member) []member {
	t := object.typ
	if !t.isAggregate() {
		return []member{object}
	}
	var list []member
	element := p.IntN(max(1, t.length))
	for index := range t.parts() {
		if t.class != arrayClass || index == element {
			part := t.part(index)
			part.name = object.name + t.selector(index)
			list = append(list, p.scalars(part)...)
		}
	}
	return list
}

// probe prints where the record's scalars are, the bytes that stores leave, and what loads
// find in a copy of given bytes.
func (p *layoutProgram) probe(record *ctype) {
	scalars := p.scalars(member{typ: record})
	p.Shuffle(len(scalars), func(i, j int) { scalars[i], scalars[j] = scalars[j], scalars[i] })
	var stores, loads []string
	for _, scalar := range scalars[:min(len(scalars), maxProbes)] {
		if !scalar.isBitField {
			stores = append(stores, fmt.Sprintf("SHOW_OFFSET(%s, %s);", record.name, scalar.name[1:]))
		}
		stores = append(stores, fmt.Sprintf("pair[1]%s = %s;", scalar.name, p.one("", "-")+p.integerLiteral()))
		// Not every pattern of bytes is a value of the other classes.
		if scalar.typ.class == integerClass {
			loads = append(loads, fmt.Sprintf("SHOW_NUMBER(pair[0]%s);", scalar.name))
		}
	}
	identity := p.fresh("identity")
	p.declare(fmt.Sprintf("static %s %s(%[1]s value) { return value; }", record.name, identity))

	statements := []string{
		fmt.Sprintf("%s%s pair[2];", p.one("", "static "), record.name),
		fmt.Sprintf("SHOW_SIZE(%s);", record.name),
		"SHOW_NUMBER(sizeof pair);",
		"SHOW_MISALIGNMENT(pair[1]);",
		fmt.Sprintf("memset(pair, %s, sizeof pair);", p.one("0", "0xff")),
	}
	statements = append(statements, stores...)
	statements = append(statements,
		"show_bytes(__LINE__, &pair[1], sizeof pair[1]);",
		"fill(&pair[1], sizeof pair[1]);",
		p.one("pair[0] = pair[1];", "pair[0] = "+identity+"(pair[1]);", "memcpy(pair, pair + 1, sizeof *pair);"),
	)
	p.run(append(statements, loads...)...)
}

// probeFlexible prints the layout of a struct that ends in an open array, which no other
// record or array may hold.
func (p *layoutProgram) probeFlexible() {
	name := "struct " + p.fresh("flexible")
	head := p.memberType().declaration("head")
	tail := p.integerType().declaration("tail[]")
	p.declare(fmt.Sprintf("%s { %s; char middle; %s%s; }%s;", name, head, tail, p.attributes(20), p.attributes(40)))
	p.run(fmt.Sprintf("SHOW_SIZE(%s);", name), fmt.Sprintf("SHOW_OFFSET(%s, tail);", name))
}
