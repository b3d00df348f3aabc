package randprog

// The global target is where longjmp goes, and a count of throws ends retries. C
// leaves a local that changes after setjmp undefined, unless it is volatile or
// static. So all of a catching function's changing locals are one or the other.

const jumpDeclarations = `#include <setjmp.h>
extern jmp_buf *target;
extern unsigned throws;
int guarded(Fn *, Node *, unsigned *);
`

const jumpDefinitions = `jmp_buf *target;
unsigned throws = 40;
int guarded(Fn *f, Node *n, unsigned *p) {
	static unsigned *out;
	jmp_buf here, *outer = target;
	out = p;
	target = &here;
	if (setjmp(here) == 0)
		f(n, n, p, p, &out);
	target = outer;
	return *out & 7;
}
`

func (b *body) catcherLocals() {
	b.line("static unsigned own[4], *held; static Node mine = {.data = ga, .next = &n1, .run = f0};")
	b.line("volatile unsigned x = %d, y = 1, i = 0, j = 0;", b.IntN(9))
	b.line("unsigned *volatile h = %s, *volatile r = %s; held = h;", b.one("ga", "gp", "m->data", "new_cells()"), b.one("p", "q", "own"))
	b.line("jmp_buf *const callers_target = target;")
}

func (b *body) throw() {
	b.line("if (target && throws && (%s)) { throws--; longjmp(*target, %s); }", b.one(b.condition(), "1"), b.one("1", "2", "x & 3"))
}

// risky writes statements that are likely to jump.
func (b *body) risky(depth int) {
	b.block(b.IntN(3), depth)
	b.around(b.lvalue(), func() {
		if b.chance(50) {
			b.call()
		}
		b.throw()
	})
	if b.chance(15) {
		b.line("if (%s) { target = callers_target; return y; }", b.condition())
	}
}

// try calls setjmp in one of the places that C allows, or in an assignment.
func (b *body) try(depth int) {
	b.line("{ jmp_buf here, *const outer = target; unsigned before = %s; target = &here;", b.number(1))
	switch b.IntN(7) {
	case 0:
		b.line("if (%s) {", b.one("setjmp(here) == 0", "!setjmp(here)", "setjmp(here) < 2"))
		b.risky(depth)
		b.line("} else { %s", b.one("target = outer;", ""))
		b.block(1, 0)
		b.line("}")
	case 1:
		b.line("switch (setjmp(here)) {")
		for _, label := range []string{"case 0:", "case 1:"} {
			b.line("%s;", label)
			b.risky(0)
			b.line("%s", b.one("break;", ""))
		}
		b.line("default: y += 11; }")
	case 2:
		b.line("%s = setjmp(here); MIX(code); if (code != 2) {", b.one("int code", "int code; code"))
		b.risky(depth)
		b.line("}")
	case 3:
		b.line("for (;;) { if (setjmp(here) == 0) {")
		b.risky(depth)
		b.line("break; } else y++; }")
	case 4:
		b.line("for (unsigned round = 0; round < 3; round++) { before += round; if (setjmp(here)) { MIX(round); continue; }")
		b.risky(depth)
		b.line("}")
	case 5:
		b.line("while (setjmp(here) != 2) {")
		b.risky(0)
		b.line("break; }")
	default:
		// The jump comes after the statement with setjmp has ended.
		b.line("%s", b.one("setjmp(here);", "(void)setjmp(here);", "if (setjmp(here)) x++;"))
		b.block(1, depth)
		b.risky(depth)
	}
	b.line("target = outer; MIX(before); }")
}
