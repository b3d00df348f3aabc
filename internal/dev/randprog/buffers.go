package randprog

import (
	"fmt"
	"strings"
)

// This file writes loops over structs of buffers and lengths, and calls them with buffers
// that are apart, the same, or run into the very fields that the loops use. Whatever the
// fields hold, an index stays below 64 and a loop ends within 16 iterations.

const bufferLoops = 3

func (g *generator) addBuffers() {
	g.declare(`typedef struct { unsigned *data, head[24], n, k, at, sum, tail[64]; } Buffer;
extern Buffer *ba, *bb, *bc;
extern unsigned *room_a, *room_b;
static inline unsigned *cell(Buffer *b, unsigned y, unsigned x) { return &b->data[y * (b->k & 3) + x]; }
static inline void push(Buffer *b, unsigned v) { unsigned at = b->at < 60 ? b->at : 0; b->at = at + 1; b->data[at] = v; }
unsigned mix_buffer(Buffer *);
`)
	g.define(`Buffer *ba, *bb, *bc;
unsigned *room_a, *room_b;
unsigned mix_buffer(Buffer *b) { unsigned h = b->n + 3 * b->k + 5 * b->at + 7 * b->sum; for (int i = 0; i < 64; i++) h = h * 3 + b->data[i]; return h; }
`)
	g.setUp += "room_a = allocate(512); room_b = allocate(512);\n"
	for i, name := range []string{"ba", "bb", "bc"} {
		g.setUp += fmt.Sprintf("%s = allocate(sizeof(Buffer)); %[1]s->data = allocate(256); %[1]s->n = %d; %[1]s->k = %d;\n", name, 15-2*i, i+1)
	}
	g.sumUp += "MIX(mix_buffer(ba) + mix_buffer(bb) + mix_buffer(bc)); for (i = 0; i < 128; i++) MIX(room_a[i] - room_b[i]);\n"
	for i := range bufferLoops {
		heading := fmt.Sprintf("unsigned loop%d(Buffer *a, Buffer *b)", i)
		g.declare(g.one("", "__attribute__((noinline)) ") + heading + ";\n")
		g.define(heading + " {\nunsigned t = 1, i = 0, j = 0, *p = a->data;\n" + g.bufferLoop("i", g.IntN(2)) + "return t + i + j;\n}\n")
	}
	g.declare(g.one("", "__attribute__((noinline)) ") + "unsigned restricted(unsigned *restrict, unsigned *restrict, unsigned);\n")
	g.define("unsigned restricted(unsigned *restrict p, unsigned *restrict q, unsigned n) {\nunsigned t = 0;\n" + g.restrictedBody() + "return t;\n}\n")
}

func (g *generator) bufferField() string {
	return g.one("a->", "b->") + g.one("n", "k", "at", "sum", "sum")
}

func (g *generator) bufferCell() string {
	buffer := g.one("a", "b")
	return g.one(
		buffer+"->data[i]", buffer+"->data[i]", buffer+"->data[j + 2 * i]", buffer+"->data[63 - i]", buffer+"->data[j]",
		buffer+"->data[t & 31]", buffer+"->data[i * (a->k & 3) + j]", "*cell("+buffer+", j, i)", "(i & 1 ? a->data : b->data)[j]",
		buffer+"->data[(int)(t >> 1) % 61]", "p[1]",
	)
}

func (g *generator) bufferLoop(counter string, depth int) string {
	var text strings.Builder
	bound := g.one("(a->n & 15)", "(b->n & 15)", "(a->n & 15)", "14")
	fmt.Fprintf(&text, g.one(
		"for (%s = 0; %[1]s < %s; %[1]s++) {\n", "for (%s = 0; %[1]s < %s; %[1]s++) {\n", "for (%s = 0; %[1]s <= %s; %[1]s += 2) {\n",
		"for (%s = %s; %[1]s > 0; %[1]s--) {\n", "for (%s = %s; %[1]s != 0; %[1]s--) {\n", "for (%s = 0, p = b->data; %[1]s < %s; %[1]s++, p++) {\n",
	), counter, bound)
	for range 2 + g.IntN(4) {
		value := g.bufferField() + g.one(" + ", " * ", " ^ ") + g.one(g.bufferCell(), g.bufferField(), "t + "+counter)
		if g.chance(20) {
			fmt.Fprintf(&text, "if (t & %d) ", 1+g.IntN(3))
		}
		text.WriteString(g.one(
			g.bufferCell()+" = "+value, g.bufferCell()+" += "+value, g.bufferField()+" += "+value, "t = t * 3 + "+value,
			"push("+g.one("a", "b")+", "+value+")", g.one(g.bufferCell()+" = t", "if (("+value+") % 23 == 7) break"),
		) + ";\n")
	}
	if depth > 0 {
		text.WriteString(g.bufferLoop("j", depth-1))
	}
	return text.String() + "}\n"
}

// restrictedBody touches at most 16 cells through each of p and q.
func (g *generator) restrictedBody() string {
	var text strings.Builder
	statement := func(p, q string) {
		text.WriteString(strings.NewReplacer("P", p, "Q", q).Replace(g.one(
			"P[i] += *Q + 1;", "*P += Q[i] + i;", "t += *Q; *P = t; t += *Q;", "*P = t; t += Q[1] + 1; *P = t;", "if (n & i) *P = i;",
			"{ unsigned *via = i & 1 ? P : P + 1; t += *P; *via = t + 1; t += *P; }",
		)) + "\n")
	}
	if g.chance(30) {
		text.WriteString("unsigned i = n & 7;\n")
		statement("p", "q")
		return text.String()
	}
	text.WriteString("for (unsigned i = 0; i < n; i++) {\n")
	statement("p", "q")
	statement("q", "p")
	// Each iteration is a new block, in which the two may change places.
	text.WriteString("}\nfor (unsigned k = 0; k < n; k++) {\nunsigned *restrict r = k & 1 ? p : q, *restrict s = k & 1 ? q : p;\n")
	text.WriteString(g.one("for (unsigned i = 0; i < n; i++) {\n", "{ unsigned i = k;\n"))
	statement("r", "s")
	return text.String() + "}\n}\n"
}

func (b *body) bufferStatement() {
	buffer := func() string { return b.one("ba", "bb", "bc") }
	switch n := b.IntN(10); {
	case n < 4:
		b.line("for (unsigned k = 0; k < 3 * unit; k++) { unsigned got = loop%d(%s); MIX(got); }", b.IntN(bufferLoops), b.one("ba, bb", "bb, bc", "bc, ba"))
	case n < 6:
		b.line("{ unsigned got = loop%d(%s, %s); MIX(got); }", b.IntN(bufferLoops), buffer(), buffer())
	case n < 8:
		b.line("{ Buffer *moved = %s; unsigned *own = moved->data; moved->data = %s;", buffer(),
			b.one(buffer()+"->data", fmt.Sprintf("(unsigned *)((char *)%s + offsetof(Buffer, head)) + %d", buffer(), b.IntN(28))))
		for i := range bufferLoops {
			b.line("{ unsigned got = loop%d(moved, %s); MIX(got); }", i, buffer())
		}
		b.line("moved->data = own; moved->n |= 8; }")
	default:
		b.line("for (unsigned k = 0; k < 4 * unit; k++) { unsigned got = restricted(%s, 9 + k); MIX(got); }",
			b.one("room_a, room_b", "room_a, room_a + 16", "room_a + 16 * (k & 1), room_a + 16 * (~k & 1)"))
	}
}
