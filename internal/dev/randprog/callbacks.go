package randprog

import "fmt"

// How often and in what order libc compares differs from one libc to the next, so
// what by_mask does is the same after one call as after many.

const callbackDeclarations = `typedef void Visitor(void *, unsigned *);
typedef struct { Visitor *visit; void *context; } Closure;
void *bsearch(const void *, const void *, size_t, size_t, int (*)(const void *, const void *));
int atexit(void (*)(void)), by_mask(const void *, const void *), by_target(const void *, const void *);
void each(unsigned *, Visitor *, void *), farewell(void);
Visitor visit0, visit1;
extern Closure pending;
extern unsigned mask, compared, last_words;
`

const callbackDefinitions = `Closure pending = {visit0, &n0};
unsigned mask, compared, last_words;
int by_mask(const void *x, const void *y) {
	unsigned a = *(const unsigned *)x ^ mask, b = *(const unsigned *)y ^ mask;
	compared = mask + 1;
	return (a > b) - (a < b);
}
int by_target(const void *x, const void *y) { return by_mask(*(unsigned *const *)x, *(unsigned *const *)y); }
void each(unsigned *p, Visitor *visit, void *context) { for (int k = 0; k < 2; k++) visit(context, p); }
void farewell(void) { printf("%u %u\n", last_words, *gp); }
`

func (g *generator) addCallbacks() {
	g.declare(callbackDeclarations)
	g.define(callbackDefinitions)
	g.setUp += "atexit(farewell);\n"
	g.sumUp += "last_words = hash;\n"
}

// visitor writes a callback whose context is a node.
func (g *generator) visitor(index int) string {
	b := &body{generator: g}
	b.line("void visit%d(void *context, unsigned *p) {", index)
	b.line("if (!fuel) return;\nfuel--;")
	b.line("Node *m = context, *n = m->next; unsigned *q = gq, **out = &gp;")
	b.locals()
	b.block(1+g.IntN(3), 0)
	b.line("}")
	return b.text.String()
}

func (b *body) callbackStatement() {
	visitor := fmt.Sprint("visit", b.IntN(2))
	switch b.IntN(6) {
	case 0, 1:
		b.around(b.lvalue(), func() { b.line("each(%s, %s, %s);", b.cells(), visitor, b.node()) })
	case 2:
		b.line("pending = (Closure){%s, %s};", visitor, b.lastingNode())
	case 3:
		b.around(b.lvalue(), func() { b.line("pending.visit(pending.context, %s);", b.cells()) })
	case 4:
		b.line("{ unsigned *const sorted = %s, key = sorted[2];", b.cells())
		b.around(b.one("mask", "compared", "sorted[0]"), func() { b.line("qsort(sorted, 4, sizeof key, by_mask);") })
		b.line("qsort(sorted, 4, sizeof key, by_mask); y += *(unsigned *)bsearch(&key, sorted, 4, sizeof key, by_mask); }")
	default:
		// With equal keys the order would be libc's choice.
		b.line("{ unsigned *list[2] = {%s, %s}; if (*list[0] != *list[1]) qsort(list, 2, sizeof *list, by_target); r = list[0]; }", b.cells(), b.cells())
	}
}
