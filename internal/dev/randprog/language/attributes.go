package language

import (
	"fmt"
	"strings"
)

const attributeHelpers = `#define SHOW_INTEGER(x) SHOW("size %d, aligned to %d, %lld", (int)sizeof(x), (int)__alignof__(x), (long long)(x))
static void release(int *n) { SHOW("release %d", *n); }
static void release_text(const char **text) { SHOW("release %s", *text); }
static volatile int zero;`

// attributeProgram writes a program with attributes in every position, and prints which
// declarations they reach.
type attributeProgram struct{ *generator }

func writeAttributes(g *generator) {
	g.declare(attributeHelpers)
	p := attributeProgram{g}
	cases := []func(){p.variables, p.typedefs, p.members, p.record, p.enum, p.function, p.statements, p.cleanups, p.cleanupPaths}
	for range 7 {
		pick(g, cases)()
	}
	if g.uses("transparent unions") {
		p.transparentUnion()
	}
	if g.uses("in parameter lists") {
		p.parameterLists()
	}
	if g.uses("after asm labels") {
		p.asmLabel()
	}
	if g.uses("in double brackets") {
		p.doubleBrackets()
	}
}

// spell returns an attribute specifier, in any of its spellings.
func (p attributeProgram) spell(attribute string) string {
	if p.chance(30) {
		name, _, _ := strings.Cut(attribute, "(")
		attribute = "__" + name + "__" + attribute[len(name):]
	}
	if p.sometimes("lists", 50) {
		return fmt.Sprintf(p.one(
			"__attribute__((unused, %s))", "__attribute__((%s, unused))",
			"__attribute__((unused)) __attribute__((%s))", "__attribute__((%s)) __attribute__(())",
		), attribute)
	}
	return p.one("__attribute__", "__attribute__", "__attribute") + "((" + attribute + "))"
}

func (p attributeProgram) place(attribute, template string) string {
	return p.insert(p.spell(attribute), template)
}

// insert puts a specifier at one of the template's positions, each of which is an @.
func (p attributeProgram) insert(specifier, template string) string {
	pieces := strings.Split(template, "@")
	pieces[p.IntN(len(pieces)-1)] += " " + specifier + " "
	return strings.Join(pieces, "")
}

// positionIf returns a position for a template, if the program has the feature.
func (p attributeProgram) positionIf(f feature) string {
	if p.uses(f) {
		return "@"
	}
	return ""
}

func (p attributeProgram) aligned() string {
	if p.sometimes("computed alignments", 40) {
		return p.one("aligned", "aligned(sizeof(long long))", "aligned(2 * __alignof__(int))", "aligned(1 << 4)")
	}
	return fmt.Sprintf("aligned(%d)", p.alignment())
}

// ofInteger returns an attribute for any declaration of an integer.
func (p attributeProgram) ofInteger() string {
	switch {
	case p.sometimes("mode", 50):
		return "mode(" + p.one("QI", "HI", "SI", "DI", "__QI__", "__DI__", "byte", "__word__", "pointer") + ")"
	case p.sometimes("aligned", 70):
		return p.aligned()
	}
	return p.one("unused", "deprecated")
}

// specifiers returns an integer type, with the positions between its words.
func (p attributeProgram) specifiers() string {
	return p.one("int", "unsigned @int", "short", "long @long", "unsigned @char")
}

// An attribute among the specifiers reaches both declarators, and otherwise only one.
func (p attributeProgram) variables() {
	first := p.fresh("first")
	second := p.fresh("second")
	declarators := fmt.Sprintf("@%s@ = -2, @%s@ = -3;", first, second)
	if p.sometimes("inside declarators", 40) {
		declarators = fmt.Sprintf("(@%s) = -2, (@%s) = -3;", first, second)
	}
	storageClass := p.one("", "static @")
	definition := p.place(p.ofInteger(), "@"+storageClass+p.specifiers()+" "+declarators)
	var statements []string
	if p.chance(50) {
		p.declare(definition)
	} else {
		statements = append(statements, definition)
	}
	for _, name := range []string{first, second} {
		statements = append(statements, fmt.Sprintf("SHOW_INTEGER(%s); SHOW_MISALIGNMENT(%[1]s);", name))
	}
	p.run(statements...)
}

func (p attributeProgram) typedefs() {
	first := p.fresh("First")
	second := p.fresh("Second")
	p.declare(p.place(p.ofInteger(), fmt.Sprintf("@typedef @%s @%s@, @%s@;", p.specifiers(), first, second)))
	p.run(
		fmt.Sprintf("%s a = -2; SHOW_INTEGER(a); SHOW_MISALIGNMENT(a);", first),
		fmt.Sprintf("static %s b = -3; SHOW_INTEGER(b); SHOW_MISALIGNMENT(b);", second),
		fmt.Sprintf("struct { char c; %s a; %s b; } s = {1, 2, 3};", first, second),
		showMembers,
	)
}

// showMembers prints the layout and the values of s.
const showMembers = `SHOW_SIZE(s); SHOW_MISALIGNMENT(s);
	SHOW("offsets %d %d", (int)((char *)&s.a - (char *)&s), (int)((char *)&s.b - (char *)&s));
	SHOW("%d %lld", s.c, (long long)s.b);`

func (p attributeProgram) members() {
	rest := p.positionIf("between members") + ", b@;"
	template := "@" + p.specifiers() + " @a" + rest
	attribute := p.ofInteger()
	if p.sometimes("packed", 50) {
		attribute = "packed"
	} else if p.sometimes("aligned", 30) {
		template = p.one("@int @*@a", "@short @a[3]") + rest
		attribute = p.aligned()
	}
	p.run(fmt.Sprintf("struct { char c; %s } s = {.c = 1, .b = -3};", p.place(attribute, template)), showMembers)
}

// Only the positions after the keyword and after the brace belong to the record itself.
func (p attributeProgram) record() {
	attribute := p.one("may_alias", "unused")
	if p.sometimes("packed", 60) {
		attribute = "packed"
	} else if p.uses("aligned") {
		attribute = p.aligned()
	}
	keyword := p.one("struct", "struct", "union")
	tag := p.fresh("record")
	name := p.fresh("Record")
	if p.chance(30) {
		p.declare(fmt.Sprintf("%s %s;", keyword, tag))
	}
	template := fmt.Sprintf("typedef @%s @%s { char c; short a[3]; int b; }@ %s@;", keyword, tag, name)
	p.declare(p.place(attribute, template))
	p.run(fmt.Sprintf("SHOW_SIZE(%s %s);", keyword, tag), p.one("", "static ")+name+" s = {.b = -3};", showMembers)
}

func (p attributeProgram) enum() {
	attribute := "unused"
	if p.sometimes("packed", 70) {
		attribute = "packed"
	} else if p.uses("mode") {
		attribute = p.one("mode(HI)", "mode(DI)")
	}
	enumerator := "FIRST"
	if p.uses("on enumerators") {
		enumerator += " " + p.spell("deprecated")
	}
	keyword := "enum " + p.positionIf("after enum")
	template := fmt.Sprintf("%slevel { %s = %s, SECOND }@ value = SECOND;", keyword, enumerator, p.one("0", "-5", "254", "255", "-200"))
	p.run(p.place(attribute, template), "SHOW_INTEGER(value); SHOW_INTEGER((enum level)-1); SHOW_NUMBER(sizeof SECOND);")
}

func (p attributeProgram) function() {
	name := p.fresh("function")
	attribute := p.one(
		"noinline", "const", "pure", "cold", "hot", "used", "nothrow", "nonnull", "nonnull(2)", "returns_nonnull",
		"warn_unused_result", `visibility("default")`, `section(".text.other")`, "aligned(32)", "weak",
	)
	number := p.place(p.one("unused", "deprecated"), "@int @n@")
	if p.sometimes("mode", 50) {
		number = p.place(p.one("mode(QI)", "mode(HI)"), "@int @n@")
	}
	parameters := fmt.Sprintf("(%s, const char *text)", number)
	p.declare(p.place(attribute, "@extern @const @char @*"+name+parameters+"@;"))
	p.declare(fmt.Sprintf("%s { return text + (n > 0) + sizeof n; }", p.place("noinline", "@const char @*@"+name+parameters)))
	if p.sometimes("aliases", 60) {
		alias := p.fresh("alias")
		p.declare(p.place(fmt.Sprintf("alias(%q)", name), "@const char @*"+alias+parameters+"@;"))
		name = alias
	}
	p.run(fmt.Sprintf(`SHOW("%%s", %s(%s + zero, "abcdefgh"));`, name, p.one("1", "200", "40000")))
}

// statements has the attributes of labels, of empty statements and of type names.
func (p attributeProgram) statements() {
	p.run(
		fmt.Sprintf("int n = zero + %d;", p.IntN(3)),
		fmt.Sprintf("switch (n) { case 0: n += 10; %s; case 1: n += 100; }", p.spell("fallthrough")),
		fmt.Sprintf("again: %s;", p.spell(p.one("unused", "cold", "hot"))),
		"if (++n % 4) goto again;",
		fmt.Sprintf("SHOW_NUMBER((%s)(-n * 1000));", p.place(p.ofInteger(), "@unsigned @int@")),
	)
}

func (p attributeProgram) transparentUnion() {
	p.declare(p.place("transparent_union", "typedef union @{ int *number; unsigned *natural; }@ Either@;"))
	p.declare("static int load(Either e) { return *e.number; }")
	p.run("int number = -4; unsigned natural = 5;", "SHOW_NUMBER(load(&number) + load(&natural));")
}

// parameterLists has attributes in an array's brackets, in abstract declarators, in an
// empty list and in an old-style definition.
func (p attributeProgram) parameterLists() {
	p.declare(p.place("unused", "static int apply(@int@ [@2], int (@*@)(@int@)@);"))
	p.declare(p.place("unused", "static int apply(int cells[@const @2]@, int (@*@f)(int)@) { return f(cells[1]); }"))
	p.declare(p.place("unused", "static int seven(@);"))
	p.declare("static int seven(void) { return 7; }")
	p.declare(p.place("unused", "static int negated(n) int @n@; { return -n; }"))
	p.run("int cells[2] = {1, seven()};", "SHOW_NUMBER(apply(cells, negated));")
}

func (p attributeProgram) asmLabel() {
	p.declare(p.place(p.ofInteger(), `int labelled __asm__("other_name")@ = -2;`))
	p.run("SHOW_INTEGER(labelled); SHOW_MISALIGNMENT(labelled);")
}

// doubleBrackets uses C23's syntax, which gcc takes in every dialect, at its own positions.
func (p attributeProgram) doubleBrackets() {
	place := func(attribute, template string) string {
		return p.insert(fmt.Sprintf(p.one("[[gnu::%s]]", "[[__gnu__::%s]]", "[[maybe_unused, gnu::%s]]"), attribute), template)
	}
	p.run(
		place(p.ofInteger(), "@int first@ = -2, second@ = -3;"),
		"SHOW_INTEGER(first); SHOW_INTEGER(second);",
		place(p.one("packed", p.aligned()), "struct @{ char c; @short a@, b@; } s = {1, 2, 3};"),
		showMembers,
		"switch (zero) { case 0: SHOW_NUMBER(0); [[fallthrough]]; default: SHOW_NUMBER(1); }",
	)
}
