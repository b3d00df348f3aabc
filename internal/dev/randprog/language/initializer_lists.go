package language

import (
	"fmt"
	"slices"
	"strings"
)

// storage is where an object lives, which limits what its initializer may hold.
type storage int

const (
	fileScope storage = iota
	staticLocal
	automatic
)

// initializerWriter writes the initializer of one object.
type initializerWriter struct {
	*generator
	storage storage
}

// overrides is the feature of initializing a part twice. C leaves open whether the first
// value's effects happen, and what remains of a whole struct, so such programs have neither.
const overrides feature = "overrides"

// path leads from an aggregate to a part of it, with an index for each level.
type path []int

// at returns the part that the path leads to.
func (t *ctype) at(p path) member {
	part := member{typ: t}
	for _, index := range p {
		part = part.typ.part(index)
	}
	return part
}

// next returns the part that a value without a designator goes to after p, as in
// C11 6.7.9p17. At the end, its one index is t.parts().
func (t *ctype) next(p path) path {
	for last := len(p) - 1; last >= 0; last-- {
		parent := t.at(p[:last]).typ
		if parent.class != unionClass && p[last]+1 < parent.parts() {
			return append(slices.Clone(p[:last]), p[last]+1)
		}
	}
	return path{t.parts()}
}

// value returns an initializer for the part, with the braces of an aggregate.
func (w initializerWriter) value(part member) string {
	if !part.typ.isAggregate() {
		if w.sometimes("braced scalars", 15) {
			return "{" + w.scalar(part) + "}"
		}
		return w.scalar(part)
	}
	if literal := w.stringFor(part.typ); literal != "" {
		return w.one(literal, literal, "{"+literal+"}")
	}
	braced := "{" + w.list(part.typ) + "}"
	isNamedStruct := part.typ.class == structClass && part.typ.name != ""
	if isNamedStruct && w.storage == automatic && !w.uses(overrides) && w.sometimes("struct values", 40) {
		return "(" + part.typ.name + ")" + braced
	}
	return braced
}

// stringFor often returns a string literal, if the type is an array that takes one.
func (w initializerWriter) stringFor(t *ctype) string {
	if t.class != arrayClass || !w.sometimes("strings", 70) {
		return ""
	}
	// The array may have no room for the terminator.
	characters := ""
	for range w.IntN(t.length + 1) {
		characters += w.one("x", "y", "z", `\000`, `\n`, `\377`)
	}
	switch name := t.element.name; {
	case strings.HasSuffix(name, "char"):
		return `"` + characters + w.one(`"`, `" ""`)
	case name == "int" && w.uses("wide strings"):
		return w.one(`L"`, `"" L"`) + characters + `"`
	case name == "unsigned short" && w.uses("wide strings"):
		return `u"` + characters + `"`
	}
	return ""
}

// list returns what stands between an aggregate's braces.
func (w initializerWriter) list(t *ctype) string {
	if t.class == unionClass {
		return w.unionList(t)
	}
	var entries []string
	cursor := path{0}
	needsDesignator := false
	hasDesignator := false
	for range 1 + w.IntN(2*t.parts()) {
		designator := ""
		target := cursor
		if needsDesignator || w.sometimes("designators", 50) || w.sometimes(overrides, 40) {
			target = w.randomPath(t)
			if slices.Compare(target, cursor) < 0 && !w.uses(overrides) {
				continue
			}
			designator, target = w.designator(t, target)
		}
		if target[0] == t.parts() {
			continue
		}
		// gcc's manual does not say where a value goes that follows a range.
		needsDesignator = strings.Contains(designator, "...")
		var value string
		if !needsDesignator && w.sometimes("elided braces", 50) {
			target, value = w.elided(t, target)
		} else {
			value = w.value(t.at(target))
		}
		if hasDesignator && designator == "" && startsWithString(value) {
			// gcc would take it for the whole of an array that a designator has left open.
			designator = t.spell(target) + " = "
		}
		hasDesignator = hasDesignator || designator != ""
		entries = append(entries, designator+value)
		cursor = t.next(target)
		if needsDesignator {
			// The range has written to all of its elements, so go on after them.
			cursor = t.next(target[:1])
		}
	}
	return strings.Join(entries, ", ")
}

func startsWithString(value string) bool {
	return strings.HasPrefix(strings.TrimLeft(value, "Lu"), `"`)
}

// unionList initializes the active member, perhaps after another.
func (w initializerWriter) unionList(t *ctype) string {
	entry := func(index int) string {
		target := t.named(path{index})
		return t.spell(target) + " = " + w.value(t.at(target))
	}
	if w.sometimes(overrides, 40) {
		return entry(w.IntN(t.parts())) + ", " + entry(t.active)
	}
	if t.active == 0 && w.chance(60) {
		return w.value(t.part(0))
	}
	return entry(t.active)
}

// named extends a path that ends at an anonymous record, which no designator can name.
func (t *ctype) named(p path) path {
	if typ := t.at(p).typ; typ.class >= structClass && typ.name == "" {
		return append(p, typ.active)
	}
	return p
}

// spell returns the designator for a path.
func (t *ctype) spell(p path) string {
	text := ""
	for level, index := range p {
		text += t.at(p[:level]).typ.selector(index)
	}
	return text
}

// randomPath leads to any part, through the active members of unions.
func (w initializerWriter) randomPath(t *ctype) path {
	var p path
	for typ := t; typ.isAggregate() && (p == nil || w.chance(50)); typ = t.at(p).typ {
		if typ.class == unionClass {
			p = append(p, typ.active)
		} else {
			p = append(p, w.IntN(typ.parts()))
		}
	}
	return t.named(p)
}

// designator names the part at first, or a range that starts there. It also returns the
// last part that it names.
func (w initializerWriter) designator(t *ctype, first path) (string, path) {
	text := ""
	last := slices.Clone(first)
	for level, index := range first {
		parent := t.at(first[:level]).typ
		mayBeRange := parent.class == arrayClass && (!strings.Contains(text, "...") || w.uses("nested ranges"))
		if mayBeRange && w.sometimes("ranges", 60) {
			last[level] += w.IntN(parent.length - index)
		}
		if last[level] > index || mayBeRange && w.sometimes("ranges of one element", 30) {
			text += fmt.Sprintf("[%d ... %d]", index, last[level])
		} else {
			text += parent.selector(index)
		}
	}
	return text + " = ", last
}

// elided initializes the first scalar of the target without braces, and returns its path.
// It keeps the braces if that scalar is in a member of a union that is not the active one.
func (w initializerWriter) elided(t *ctype, target path) (path, string) {
	first := slices.Clone(target)
	for typ := t.at(first).typ; typ.isAggregate(); typ = t.at(first).typ {
		if typ.active != 0 {
			return target, w.value(t.at(target))
		}
		if literal := w.stringFor(typ); literal != "" {
			return first, literal
		}
		first = append(first, 0)
	}
	return first, w.scalar(t.at(first))
}

func (w initializerWriter) scalar(part member) string {
	switch part.typ.class {
	case stringClass, cellClass, functionClass:
		return w.address(part.typ.class)
	}
	number := fmt.Sprint(w.IntN(100))
	if w.storage == automatic && !w.uses(overrides) && w.sometimes("calls", 40) {
		return "counted(" + number + ")"
	}
	if !w.sometimes("conversions", 70) {
		return number
	}
	constants := expressions{generator: w.generator, constant: true}
	switch {
	case part.typ.class != integerClass && w.chance(50):
		return constants.floating(w.IntN(3))
	case !part.isBitField && w.chance(20):
		return w.floatingLiteral()
	}
	return constants.integer(w.IntN(3))
}

// address returns an address constant for a pointer of the class.
func (w initializerWriter) address(pointer class) string {
	// In a function, a compound literal is automatic, and its address no constant.
	isLiteral := w.storage != staticLocal && w.sometimes("compound literals", 30)
	switch {
	case w.chance(10):
		return w.one("0", "(void *)0")
	case pointer == functionClass:
		return w.one("twice", "&negate", "*twice", "(operation)negate", "1 ? twice : negate")
	case pointer == stringClass && isLiteral:
		return w.one(`(char[]){"literal"}`, `(const char[4]){'a', 'b'}`)
	case pointer == stringClass:
		return w.one(`"one"`, `"three" + 2`, `&"four"[1]`, `"fi" "ve"`, `0 ? "no" : "yes"`)
	case isLiteral:
		return w.one("&(int){40}", "(int[]){41, 42}", "(int[]){43, 44, 45} + 1", "&(int[3]){[2] = 46}[2]")
	}
	return w.one(
		"pool", "&pool[3]", "pool + 4 - 2", "1 + pool", "grid[1]", "&grid[1][1]", "*grid + 1",
		"&record.first", "record.rest + 1", "&(&record)->rest[0]", "(int *)((char *)pool + sizeof(int))",
	)
}
