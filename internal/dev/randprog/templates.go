package randprog

import (
	"fmt"
	"strings"
)

// This file has more bodies for the functions of loops.go, of the kinds that libraries are made of: templates,
// threaded interpreters, tests of characters, carries, arrays of state, errors by longjmp, and calls of libc.

const libraryDeclarations = `#include <setjmp.h>
int snprintf(char *, size_t, const char *, ...), strcmp(const char *, const char *), strncmp(const char *, const char *, size_t);
double strtod(const char *, char **);
typedef struct Step Step;
typedef unsigned Handler(const Step *, Element *, unsigned, int);
struct Step { Handler *run; unsigned operand; };
extern Handler *handlers[12];
extern jmp_buf inner, outer;
unsigned halve(unsigned), template(Element *, int, int, unsigned, unsigned (*)(unsigned)), descend(unsigned, int), try_inner(unsigned), try_outer(unsigned);
__attribute__((cold)) void seldom(unsigned *);
`

const handlerCount = 12

func (g *generator) addLibraryShapes() {
	g.declare(libraryDeclarations)
	g.define(g.handlers())
	g.define(`unsigned halve(unsigned x) { return x / 2 + 1; }
__attribute__((noinline)) void seldom(unsigned *p) { *p ^= 0x55; }
unsigned template(Element *a, int n, int mode, unsigned by, unsigned (*f)(unsigned)) {
unsigned t = 0;
for (int i = 0; i < n; i++) { if (mode & 1) t += a[i] / by; else t = f(t) + stir(i) % by; if (mode == 2) a[i] = t; ` +
		g.one("", "if (i == 7 && mode) t += template(a, 3, mode - 1, by, f);", "by += i == 5;") + ` }
return t;
}
`)
	g.define(`jmp_buf inner, outer;
__attribute__((noinline)) unsigned descend(unsigned t, int depth) {
unsigned char kept[3] = {t, depth};
if (t % 7 == 0) longjmp(t & 8 ? inner : outer, t % 5);
field[depth] ^= t;
if (depth > 0) t += descend(t * 5 + kept[t & 1], depth - 1);
field[depth + 9]++;
return t;
}
__attribute__((noinline)) unsigned try_inner(unsigned t) {
volatile unsigned seen = t;
switch (setjmp(inner)) { case 0: seen++; return descend(t, 4) + 1; case 1: return seen; case 2: longjmp(outer, 9); }
return seen * 3;
}
unsigned try_outer(unsigned t) {
static unsigned tries;
if (setjmp(outer) > 2) return 5;
if (tries++ % 4 == 3) return 6;
return try_inner(t + tries);
}
`)
}

// handlers all count down the steps that are left. The last one ends the run.
func (g *generator) handlers() string {
	var text strings.Builder
	var names []string
	for i := range handlerCount {
		names = append(names, fmt.Sprint("handler", i))
		work := g.one("t += a[pc->operand];", "a[pc->operand] = t;", "t = t * 33 + pc->operand;", "if (t & 1) pc++;", "if (t % 61 == 0) return t;",
			"t += pc[1].run == pc->run;", "{ unsigned x = t; seldom(&x); t = x; }", "if (t & 4) t += pc[1].run(pc + 1, a, t, left / 4);")
		if i == handlerCount-1 {
			work = "if (pc) return t;"
		}
		fmt.Fprintf(&text, "static unsigned %s(const Step *pc, Element *a, unsigned t, int left) {\nif (left <= 0) return t;\n%s\n", names[i], work)
		text.WriteString("return pc[1].run(pc + 1, a, t, left - 1);\n}\n")
	}
	return text.String() + "Handler *handlers[12] = {" + strings.Join(names, ", ") + "};\n"
}

func (g *generator) libraryShape() string {
	shapes := []func() string{g.characterTests, g.characterTests, g.carries, g.stateArray, g.stack, g.clamps, g.templateCalls, g.threadedCode, g.caughtJump, g.formatted}
	text := ""
	for range 3 {
		text += "{ " + shapes[g.IntN(len(shapes))]() + " }\n"
	}
	return text
}

func (g *generator) characterTests() string {
	var tests []string
	for range 3 + g.IntN(5) {
		c := g.IntN(140) - 6
		tests = append(tests, fmt.Sprintf(g.one("c == %d", "c == %d", "(c >= %d && c <= %[1]d + 9)", "(c | 32) == %d", "(unsigned)(c - %d) < 4"), c))
	}
	return fmt.Sprintf("for (i = 0; i < n; i++) { %s c = a[i] + i * %d - 20; if (%s) %s else if (%s) %s else t ^= i; }",
		g.one("char", "unsigned char", "int", "short", "unsigned"), 1+g.IntN(5), strings.Join(tests[1:], " || "), g.one("t += c;", "continue;", "k++;"), tests[0], g.one("t *= 3;", "break;"))
}

func (g *generator) carries() string {
	return "unsigned long long x = -(unsigned long long)t, y = ~0ull - n, high = k; for (i = 0; i < n; i++) { " + g.one(
		"x += y; high += x < y;", "unsigned long long sum = x + y; high = high + a[i] + (x > sum); x = sum;", "high -= x < y; x -= y;",
		"x += high; high = x < high; x += y; high += x < y;", "unsigned __int128 w = ((unsigned __int128)high << 64 | x) "+g.one("+", "-")+" (unsigned __int128)y * t; x = w; high = w >> 64;",
	) + " y = y * 0x9e3779b97f4a7c15 + b[i]; } t += x + (x >> 32) + high;"
}

func (g *generator) stateArray() string {
	return fmt.Sprintf("unsigned x[%d]; for (int j = 0; j < %[1]d; j++) x[j] = a[j] + j; for (i = 0; i < n; i++) { x[0] += x[3] ^ t; x[3] = x[0] << 3 | x[8] >> 5; %s } "+
		"for (int j = 0; j < %[1]d; j++) t = t * 3 + x[%[3]s]; "+
		"unsigned char through[24]; memcpy(through, a, 24); memcpy(b, through, 24); memmove(a, b, %[4]d);",
		9+g.IntN(20), g.one("x[8]++;", "x[i & 7]++;"), g.one("j", "j / 2", "(j + 1) % 9"), 14+g.IntN(20))
}

// stack reads in one turn what another has stored under another subscript.
func (g *generator) stack() string {
	return "Element pushed[100]; " + g.one("int", "unsigned long") + " depth = 0; for (i = 0; i < n; i++) { " +
		"if (depth == 0 || (t + i) % 3) pushed[depth++] = a[i] + i; else t += pushed[" + g.one("--depth", "depth - 1") + "]; }"
}

func (g *generator) clamps() string {
	expected := g.one("(%s)", "__builtin_expect(%s, 0)", "__builtin_expect(!!(%s), 1)")
	return "for (i = 0; i < n; i++) { int odd = (t ^ i) & 1; a[i] = b[i] + t; if (" + fmt.Sprintf(expected, g.one("a[i] > b[i + 1]", "t > 900 && odd")) + ") a[i] = " + g.one("77", "b[i + 1]") +
		"; if (odd) t += 3; else k++; " + g.one("", "odd = a[i] & 1;", "t++;") + " if (" + g.one("odd", "!odd") + ") " + g.one("t *= 5;", "seldom(&t);") + " }"
}

func (g *generator) templateCalls() string {
	call := func() string {
		return fmt.Sprintf("t += template(a, n %% 20, %s, %s, %s);", g.one("0", "1", "2", "n & 3"), g.one("3", "8", "n + 1"), g.one("halve", "stir"))
	}
	return call() + " " + call()
}

func (g *generator) threadedCode() string {
	return "Step steps[60]; for (i = 0; i < 60; i++) steps[i] = (Step){handlers[i < 57 ? (t / 3 + i * i) % 11 : 11], i}; t += steps->run(steps, a, t, n % 25);"
}

func (g *generator) caughtJump() string {
	return "t += try_outer(t + n);"
}

func (g *generator) formatted() string {
	conversion := func() string {
		return g.one(`"%d|%5u|%-4x|", (int)t, t >> 20, t & 255`, `"%s%c%.*s", "ab", 65 + n % 26, n % 4, "xyz"`, `"%03d %ld%%", (int)(t % 99) - 50, -(long)t`,
			`"%.2f", t % 9999 / 8.0`, `"%g", t / 1024.0`, `"%#o %+d", t, n`)
	}
	return "char one[32], two[32] = {0}, *end; for (i = 0; i < 3; i++) { t += snprintf(one, 1 + (n + i) % 32, " + conversion() + "); snprintf(two, n % 32, " + conversion() + "); " +
		"t += strlen(one) + (strcmp(one, two) < 0) + (strncmp(one, two, i + 1) > 0); t += strtod(one, &end) > 100.25; t += end - one; }"
}
