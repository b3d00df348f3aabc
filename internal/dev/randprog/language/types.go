package language

import (
	"fmt"
	"strings"
)

// writeTypes writes a program that prints the types and the values of expressions.
func writeTypes(g *generator) {
	associations := `float: "float", double: "double"`
	for _, t := range integerTypes() {
		associations += fmt.Sprintf(", %s: %[1]q", t.name)
	}
	g.declare(fmt.Sprintf(`#define TYPE(e) _Generic(e, %s, default: "other")`, associations))
	g.declare(typeMacros)

	constants := expressions{generator: g, constant: true}
	for range 3 {
		constants.addEnum()
	}
	variables := expressions{generator: g, enumTypes: constants.enumTypes}
	variables.operands = append(variables.operands, constants.operands...)
	for range 8 {
		variables.addVariables()
	}
	if g.uses("bit-fields") {
		variables.addBitFields()
	}

	for range 4 {
		var statements []string
		for range 8 {
			statements = append(statements, fmt.Sprintf("SHOW_INTEGER(%s);", variables.integer(1+g.IntN(3))))
		}
		g.run(append(statements, fmt.Sprintf("SHOW_FLOATING(%s);", variables.floating(3)))...)
		constants.showInConstantPlaces()
		variables.showEffect()
	}
	for range 2 {
		showPointers(g)
	}
}

const typeMacros = `#define SHOW_INTEGER(e) SHOW("%s, size %d, signed %d, %lld", TYPE(e), (int)sizeof(e), (__typeof__(e))-1 < 0, (long long)(e))
#define SHOW_FLOATING(e) SHOW("%s, size %d, %.17g", TYPE(e), (int)sizeof(e), (double)(e))
#define TARGET(T, e) _Generic(e, T *: "plain", const T *: "const", volatile T *: "volatile", const volatile T *: "both", default: "other")
#define SHOW_TARGET(T, e) SHOW("%s element, %s void", TARGET(T, e), TARGET(void, e))
#define SHOW_POINTER(e) SHOW("size %d, target's size %d, %d", (int)sizeof(e), (int)sizeof *(e), (int)*(e))
static volatile int zero;`

// addEnum declares an enum, whose values decide its type and that of its enumerators.
func (e *expressions) addEnum() {
	values := []string{"0", "5", "100u", "'a'", "0x7fffffff", "7ll"}
	if e.chance(40) {
		values = append(values, "-1", "-100")
	}
	if e.uses("enumerators beyond int") {
		values = append(values, "1u << 31", "0xffffffff", "1ll << 40")
	}
	var enumerators []string
	for range 3 {
		name := e.fresh("E")
		enumerators = append(enumerators, name+" = "+e.one(values...))
		e.operands = append(e.operands, name)
	}
	name := "enum " + e.fresh("choice")
	e.enumTypes = append(e.enumTypes, name)
	e.declare(fmt.Sprintf("%s { %s };", name, strings.Join(enumerators, ", ")))
}

// addVariables declares operands of one type: a variable of any value, a small one, and a call.
func (e *expressions) addVariables() {
	typ := e.castType()
	qualifier := e.one("", "", "const ", "volatile ")
	if e.sometimes("atomics", 20) {
		qualifier = "_Atomic "
	}
	large := e.fresh("large")
	small := e.fresh("small")
	function := e.fresh("get")
	e.declare(fmt.Sprintf("static %s%s %s = %s, %s = %d;", qualifier, typ, large, e.literal(), small, e.IntN(100)))
	e.declare(fmt.Sprintf("static %s %s(void) { return %s; }", typ, function, e.literal()))
	e.operands = append(e.operands, large, small, function+"()")
	e.smallOperands = append(e.smallOperands, small)
}

func (e *expressions) addBitFields() {
	var members, stores []string
	for range 6 {
		typ := e.integerType()
		name := e.fresh("field")
		members = append(members, fmt.Sprintf("%s : %d;", typ.declaration(name), e.bitWidth(typ)))
		stores = append(stores, fmt.Sprintf("fields.%s = %s;", name, e.literal()))
		e.bitFields = append(e.bitFields, "fields."+name)
	}
	e.declare(fmt.Sprintf("static struct { %s } fields;", strings.Join(members, " ")))
	e.run(stores...)
}

// showInConstantPlaces has the compiler, and not the program, evaluate expressions.
func (e *expressions) showInConstantPlaces() {
	label := e.integer(3)
	e.run(
		fmt.Sprintf("static volatile long long stored = %s; SHOW_NUMBER(stored);", e.integer(3)),
		fmt.Sprintf("enum { VALUE = (int)%s }; SHOW_NUMBER(VALUE);", e.integer(3)),
		fmt.Sprintf("SHOW_NUMBER(sizeof(char[1 + (%s & 63)]));", e.integer(3)),
		fmt.Sprintf("switch ((long long)%s + zero) { case %[1]s: SHOW_NUMBER(1); }", label),
	)
}

// showEffect shows an expression that stores. It has the type of its target, unpromoted.
func (e *expressions) showEffect() {
	typ := e.integerType()
	effect := e.one(
		"(target++)", "(--target)",
		fmt.Sprintf("(target %s %s)", e.one("=", "|=", "^="), e.promoted(1)),
		fmt.Sprintf("(target %s %s)", e.one("+=", "-=", "*="), e.small(1)),
	)
	if typ.class != booleanClass && e.sometimes("atomics", 60) {
		operation := e.one("fetch_or", "xor_fetch", "exchange_n")
		effect = fmt.Sprintf("__atomic_%s(&target, %s, __ATOMIC_SEQ_CST)", operation, e.integer(1))
	}
	e.run(
		typ.declaration("target")+" = 5;",
		fmt.Sprintf("SHOW_INTEGER(%s);", e.one(effect, fmt.Sprintf("(zero ? %s : %s)", e.leaf(), effect))),
		"SHOW_NUMBER(target);",
	)
}

// showPointers shows pointers to one type of element, with all qualifiers.
func showPointers(g *generator) {
	element := g.one("char", "short", "int", "unsigned long long")
	statements := []string{
		fmt.Sprintf("typedef %s T;", element),
		"T array[8] = {1, 2, 3, 4, 5, 6}, grid[2][6] = {{7, 8, 9, 10}, {11, 12, 13, 14}}, *plain = array + 1;",
		"const T fixed[6] = {21, 22, 23, 24}, *to_const = fixed + 1;",
		"volatile T *const to_volatile = array + 2;",
	}
	leaves := []string{"array", "grid[1]", "(*grid)", "plain", "fixed", "to_const", "to_volatile", "(*&array)"}
	if element == "char" {
		leaves = append(leaves, `"literal"`)
	}
	if g.uses("variable-length arrays") {
		statements = append(statements, "T variable[zero + 5]; memcpy(variable, fixed, sizeof variable);")
		leaves = append(leaves, "variable")
	}
	for range 5 {
		pointer := pointerExpression(g, leaves, 1+g.IntN(3))
		statements = append(statements, fmt.Sprintf("SHOW_POINTER(%s);", pointer))
		if g.sometimes("void pointers", 50) {
			// Only the first is a null pointer constant.
			other := g.one("(void *)(1 - 1)", "(const void *)0", "(void *)plain", "(volatile void *)plain")
			pointer = fmt.Sprintf("(zero ? %s : %s)", other, pointer)
		}
		if g.uses("qualifiers of targets") {
			statements = append(statements, fmt.Sprintf("SHOW_TARGET(T, %s);", pointer))
		}
	}
	g.run(statements...)
}

// pointerExpression returns a pointer that is at most depth elements past one of the leaves.
func pointerExpression(g *generator, leaves []string, depth int) string {
	if depth == 0 {
		return g.one(leaves...)
	}
	inner := pointerExpression(g, leaves, depth-1)
	if g.sometimes("null arms", 40) {
		return fmt.Sprintf(g.one("(zero ? %s : %s)", "(!zero ? %[2]s : %[1]s)"), g.one("0", "(void *)0", "0l"), inner)
	}
	if g.chance(40) {
		return fmt.Sprintf("(%s ? %s : %s)", g.one("zero", "!zero", "0", "1"), inner, g.one(leaves...))
	}
	return fmt.Sprintf(g.one("(%s + 1)", "(1u + %s)", "(&%s[1])", "(&*%s)", "(zero, %s)"), inner)
}
