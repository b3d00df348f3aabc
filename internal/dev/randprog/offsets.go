package randprog

import "fmt"

// These statements reach one member from another, and one block from another. They
// never subscript a member array out of its bounds, which gcc assumes as well.

const offsetDeclarations = `typedef struct {
	unsigned key;
	unsigned char name[8];
	unsigned count, words[3], tail;
	char text[4], more[4];
	unsigned *early, *links[2], *late;
} Record;
#define GAP(from, to) ((long)offsetof(Record, to) - (long)offsetof(Record, from))
extern Record r0, records[2], *heap_record, *some_record;
extern long kept_offset;
void *displace(void *, long);
`

const offsetDefinitions = `#define RECORD {1, "name", 2, {3, 4, 5}, 6, {'a', 'b', 'c', 'd'}, "ef", ga, {gb, gc}, gb}
Record r0 = RECORD, records[2] = {RECORD, RECORD}, *heap_record, *some_record = &r0;
long kept_offset;
void *displace(void *p, long by) { return (char *)p + by; }
`

func (g *generator) addOffsets() {
	g.declare(offsetDeclarations)
	g.define(offsetDefinitions)
	g.setUp += "heap_record = allocate(sizeof r0); *heap_record = r0;\n"
	g.sumUp += "MIX(r0.key + r0.count + r0.tail + heap_record->count + records[1].tail + *some_record->late);\n"
}

func (b *body) record() string {
	return b.one("(&r0)", "(&r0)", "heap_record", "some_record", "(records + 1)", "(&records[x & 1])")
}

func (b *body) offsetStatement() {
	b.line("{")
	record := b.record()
	if b.chance(20) {
		b.line("Record local = *%s;", record)
		record = "(&local)"
	} else if b.chance(50) {
		b.line("Record *const record = %s;", record)
		record = "record"
	}
	switch n := b.IntN(12); {
	case n < 3:
		b.offsetInVariable(record)
	case n < 6:
		b.walk(record)
	case n < 8:
		b.pointerMember(record)
	case n < 11:
		b.rebase()
	default:
		b.line("some_record = %s;", b.record())
	}
	b.line("}")
}

// displaced returns the address of the member to, computed from the member array from.
func (b *body) displaced(record, from, to string) string {
	gap, start := fmt.Sprintf("GAP(%s, %s)", from, to), "(char *)"+record+"->"+from
	switch b.IntN(5) {
	case 0:
		b.line("kept_offset = %s;", gap)
		return "(" + start + " + kept_offset)"
	case 1:
		return "displace(" + start + ", " + gap + ")"
	case 2:
		b.line("static const short gaps[] = {0, %s};", gap)
		return "(" + start + " + gaps[unit])"
	case 3:
		b.line("%s back = -%s * unit;", b.one("int", "long"), gap)
		return "(" + start + " - back)"
	}
	b.line("%s by = %s * unit;", b.one("int", "long", "size_t", "signed char"), gap)
	return "(" + start + " + by)"
}

// access reads or writes a number.
func (b *body) access(place string) {
	b.line(b.one("%s = y + 9;", "%s += 5;", "%s ^= x + 1;", "MIX(%s);"), place)
}

func (b *body) offsetInVariable(record string) {
	member := b.one("key", "count", "tail")
	b.line("unsigned *const far = (unsigned *)%s;", b.displaced(record, b.one("name", "words", "text"), member))
	b.around(record+"->"+member, func() { b.access("*far") })
}

func (b *body) walk(record string) {
	switch b.IntN(4) {
	case 0:
		member := b.one("count", "tail")
		b.around(record+"->"+member, func() {
			b.line("unsigned char *at = %s->name; for (long left = (GAP(name, %s) + 4) * %s; left; left--, at++)", record, member, b.maybeHidden(1))
			b.access("*at")
		})
	case 1:
		b.around(record+"->tail", func() {
			b.line("unsigned *const at = %s->words; for (int k = 0; k < %s; k++)", record, b.maybeHidden(4))
			b.access("at[k]")
		})
	case 2:
		b.around(record+"->"+b.one("key", "count"), func() {
			b.line("unsigned *at = %s->words; for (int k = 0, step = -%s; k < 5; k++, at += k < 5 ? step : 0)", record, b.maybeHidden(1))
			b.access("*at")
		})
	default:
		// The array text has no terminator, and more always ends in one.
		b.line("%s->more[1] = x & 1; y += strlen(%[1]s->text);", record)
		b.line("%s->more[1] = ~x & 1; MIX(strlen(%[1]s->text));", record)
	}
}

func (b *body) pointerMember(record string) {
	member, target := b.one("early", "late"), b.lasting()
	b.line("unsigned **const far = (unsigned **)%s, *const cells = %s;", b.displaced(record, b.one("links", "name"), member), target)
	written, read := record+"->"+member, "(*far)"
	if b.chance(50) {
		written, read = read, written
	}
	b.line("%s = cells;", written)
	b.around("cells[1]", func() { b.access(read + "[1]") })
}

// rebase moves a pointer into another block by the distance between the two.
func (b *body) rebase() {
	at := b.IntN(4)
	b.line("unsigned *const old = %s, *const fresh = %s, *moved = old + %s;", b.cells(), b.one(b.cells(), "new_cells()"), b.maybeHidden(at))
	b.line("%s", b.one(
		"moved += fresh - old;", "moved -= old - fresh;",
		"moved = (unsigned *)((char *)moved + ((char *)fresh - (char *)old));",
		"kept_offset = (char *)fresh - (char *)old; moved = displace(moved, kept_offset);",
		"moved = (unsigned *)((uintptr_t)moved - (uintptr_t)old + (uintptr_t)fresh);",
		"moved = fresh + (moved - old);",
	))
	b.around(fmt.Sprintf("fresh[%d]", at), func() { b.access("*moved") })
	if b.chance(30) {
		b.line("r = moved - %d;", at)
	}
}
