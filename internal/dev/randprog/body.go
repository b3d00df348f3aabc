package randprog

import (
	"fmt"
	"strings"
)

// body writes one function. Its pointer h, and those in memory, outlive the
// call; p, q, r, m and n may lead to the frame of this function or a caller.
type body struct {
	*generator
	text strings.Builder
	// index is the function's number. It calls lower ones, or any if it recurses.
	index         int
	loops, labels int
	thread        thread
	// catches says that it may call setjmp.
	catches bool
}

// thread is who runs a function.
type thread int

const (
	anyThread thread = iota
	mainThread
	workerThread
)

func (b *body) line(format string, args ...any) { fmt.Fprintf(&b.text, format+"\n", args...) }

func (b *body) locals() {
	b.line("unsigned x = %d, y = 1, i = 0, j = 0, own[4] = {%d}, *h = %s, *r = %s, *held = h;",
		b.IntN(9), b.IntN(9), b.one("ga", "gb", "gp", "m->data", "new_cells()"), b.one("p", "q", "own"))
	b.line("Node mine = {%d, .data = h, .next = &n1, .run = f0};", b.IntN(9))
}

func (b *body) node() string {
	return b.one("m", "m", "m", "n", "n", "m->next", "n->next", "gn", "(&n0)", "(&n1)", "(&mine)")
}

// lastingNode returns a node that is not in any frame.
func (b *body) lastingNode() string { return b.one("&n0", "&n1", "gn", "m->next", "n->next") }

// lasting returns a pointer to numbers that are not in any frame.
func (b *body) lasting() string {
	if b.has(Statics) && b.chance(15) {
		return "unit_cells"
	}
	return b.one("h", "h", "held", "ga", "gb", "gc", "gp", "gq", b.node()+"->data", b.node()+"->data", "n0.cells", "m->next->cells")
}

func (b *body) cells() string {
	if b.chance(35) {
		return b.lasting()
	}
	return b.one("p", "p", "p", "q", "q", "r", "r", "own", b.node()+"->cells")
}

func (b *body) lvalue() string {
	if b.has(Offsets) && b.chance(10) {
		return b.record() + b.one("->key", "->count", "->tail", "->words[i & 1]", "->name[x & 7]")
	}
	switch b.IntN(10) {
	case 0, 1, 2:
		return b.node() + b.one("->a", "->a", "->b", "->b", "->low", "->high", "->tag")
	case 3, 4, 5:
		return "(*" + b.cells() + ")"
	case 6, 7:
		return b.cells() + "[" + b.one("0", "1", "3", "i & 3", "x & 3") + "]"
	case 8:
		return b.one("g0", "g0", "x", "y", "((unsigned char *)"+b.cells()+")[1]")
	}
	return b.one("x", "y")
}

func (b *body) number(depth int) string {
	switch n := b.IntN(10); {
	case n < 5 || depth == 0:
		return "(unsigned)" + b.lvalue()
	case n == 5:
		return b.one("i", "j", "1u", "7u")
	}
	return "(" + b.number(depth-1) + b.one(" + ", " + ", " ^ ", " * ", " - ") + b.number(depth-1) + ")"
}

func (b *body) condition() string {
	return b.one(b.number(1)+" & 1", b.number(0)+" < "+b.number(0), b.cells()+" == "+b.cells(), "(x & 2) && "+b.number(0))
}

func (b *body) block(statements, depth int) {
	for range statements {
		switch n := b.IntN(100); {
		case b.chance(min(25, 12*len(b.kinds))):
			b.ofKind(b.kinds[b.IntN(len(b.kinds))], depth)
		case b.chance(b.shapes):
			b.shape(depth)
		case n < 32:
			b.line("%s %s %s;", b.lvalue(), b.one("=", "=", "+=", "^="), b.number(2))
		case n < 42:
			b.line("MIX(%s);", b.number(1))
		case n < 52:
			b.around(b.lvalue(), func() { b.block(1+b.IntN(2), depth/2) })
		case n < 68:
			b.movePointer()
		case n < 76:
			b.call()
		case n < 82:
			b.unusual()
		case depth == 0:
		case n < 90:
			b.line("if (%s) {", b.condition())
			b.block(1+b.IntN(3), depth-1)
			b.line("} else {")
			b.block(b.IntN(3), depth-1)
			b.line("}")
		default:
			b.loop(depth)
		}
	}
}

// rounds writes the main part of a thread.
func (b *body) rounds(count int) {
	for range count {
		b.block(1+b.IntN(3), 1)
		if b.has(Threads) && b.chance(70) {
			b.threadStatement()
		}
		b.call()
	}
}

func (b *body) ofKind(kind Kind, depth int) {
	switch kind {
	case Threads:
		b.threadStatement()
	case Copies:
		b.copyStatement()
	case Offsets:
		b.offsetStatement()
	case Callbacks:
		b.callbackStatement()
	case Buffers:
		b.bufferStatement()
	case Loops:
		b.loopStatement()
	case Overlaps:
		b.overlapStatement()
	case Statics:
		b.line("{ unsigned got = ticket(); MIX(got); }")
	case Setjmp:
		if b.catches && depth > 0 {
			b.try(depth - 1)
		} else {
			b.throw()
		}
	}
}

// around invites the optimizer to remove a load or a store of place, across what
// between writes.
func (b *body) around(place string, between func()) {
	b.line(b.one("%s = y + 1;", "y += %s;"), place)
	between()
	b.line(b.one("%s = x + 2;", "MIX(%s);", "MIX(%s);"), place)
}

func (b *body) loop(depth int) {
	if b.loops == 2 {
		return
	}
	counter := []string{"i", "j"}[b.loops]
	b.loops++
	b.line("for (%[1]s = 0; %[1]s < %[2]s; %[1]s++) {", counter, b.one("3", "4", "9", "(x & 3)", "("+b.number(0)+" & 7)"))
	b.line("%s += %s;", b.lvalue(), b.number(1))
	b.block(b.IntN(4), depth-1)
	if b.chance(25) {
		b.line("if (%s) %s;", b.condition(), b.one("break", "continue"))
		b.block(1, 0)
	}
	if b.chance(15) {
		b.line("{ unsigned *swap = r; r = q; q = swap; }")
	}
	b.line("}")
	b.loops--
}

func (b *body) movePointer() {
	switch b.IntN(9) {
	case 0, 1:
		b.line("%s = %s;", b.one("r", "r", "p"), b.cells())
	case 2, 3:
		b.line("%s = %s;", b.one("h", "held", "gp", "gq", "*out", b.node()+"->data"), b.lasting())
	case 4:
		b.line("{ unsigned *fresh = %s; %s = fresh; }", b.one("new_cells()", "new_cells()", "cached_cells()"), b.one("h", "*out", b.node()+"->data"))
	case 5:
		b.line("out_cells(%s);", b.one("&held", "out", "&"+b.node()+"->data"))
	case 6:
		b.line("{ Node *fresh = %s; %s = fresh; }", b.one(b.lastingNode(), "new_node()"), b.one("gn", b.node()+"->next"))
	case 7:
		b.line("%s = %s;", b.one("m", "n"), b.node())
	default:
		if b.recurses {
			b.line("%s = f%d;", b.one("gf", b.node()+"->run"), b.IntN(b.funcs))
		} else {
			b.line("r = *out;")
		}
	}
}

func (b *body) call() {
	if b.index == 0 && !b.recurses {
		return
	}
	callee := fmt.Sprint("f", b.IntN(max(b.index, 1)))
	if b.recurses && b.chance(40) {
		callee = b.one(fmt.Sprint("f", b.IntN(b.funcs)), "gf", b.node()+"->run")
	}
	if b.jumps && b.chance(40) {
		b.line("{ unsigned got = guarded(%s, %s, %s); y += got; }", callee, b.node(), b.lasting())
		return
	}
	b.line("{ unsigned got = %s(%s, %s, %s, %s, %s); y += got; }",
		callee, b.node(), b.node(), b.cells(), b.cells(), b.one("out", "&held", "&held", "&gp", "&"+b.node()+"->data"))
}

// unusual moves pointers and numbers in the ways that analyses tend to miss.
func (b *body) unusual() {
	plain := []string{
		fmt.Sprintf("memmove(%s, %s, %s);", b.cells(), b.cells(), b.one("4", "16", "4 * (x & 3)")),
		fmt.Sprintf("memset(%s, 0, %s);", b.cells(), b.one("4", "16")),
		fmt.Sprintf("{ Node copy = *%s; copy.a++; *%s = copy; }", b.node(), b.node()),
		fmt.Sprintf("{ unsigned *from = %s; memcpy(&held, &from, sizeof held); }", b.lasting()),
		fmt.Sprintf("{ Slice s = slice(%s); r = s.at; x += s.n; }", b.cells()),
		fmt.Sprintf("{ unsigned *part = %s; n = (Node *)((char *)part - offsetof(Node, cells)); }", b.node()+"->cells"),
		fmt.Sprintf("{ unsigned *part = &%s->b; m = (Node *)((char *)part - offsetof(Node, b)); }", b.node()),
		fmt.Sprintf("{ unsigned *start = %s, *end = start + 4; while (end != start) y += *--end; }", b.cells()),
		fmt.Sprintf("r = pick(x & 1, %s, %s);", b.cells(), b.cells()),
		fmt.Sprintf("qsort(%s, 4, sizeof(unsigned), compare);", b.cells()),
		fmt.Sprintf("{ unsigned *t = malloc(16); t[0] = x; t[1] = %s; y += t[1]; t[0] = 2; free(t); }", b.number(0)),
	}
	wild := []string{
		fmt.Sprintf("r = (unsigned *)(((uintptr_t)%s + 3) & ~(uintptr_t)3);", b.cells()),
		fmt.Sprintf("{ Pun u, v; u.pointer = %s; v.bits = u.bits; r = v.pointer; }", b.cells()),
		fmt.Sprintf("{ Pun u, v; u.pointer = %s; for (size_t k = 0; k < sizeof u; k++) v.bytes[k] = u.bytes[k]; r = v.pointer; }", b.cells()),
		fmt.Sprintf(`{ char text[32]; void *back; sprintf(text, "%%p", (void *)%s); sscanf(text, "%%p", &back); r = back; }`, b.cells()),
	}
	switch {
	case b.jumps && b.chance(30):
		b.throw()
	case b.chance(b.wild):
		b.line("%s", b.one(wild...))
	default:
		b.line("%s", b.one(plain...))
	}
}
