package randprog

import (
	"fmt"
	"strings"
)

// This file writes small functions of the shapes that become something else altogether: loops that
// copy, fill and compare, searches, sparse switches, interpreters, patterns of bits, and
// out-parameters. They work in a field of 600 elements, from a middle part and for at most 90.

const shapedFunctions = 8

func (g *generator) addLoops() {
	element := g.one("char", "unsigned char", "char", "short", "unsigned", "unsigned long long")
	g.declare("typedef " + element + ` Element;
extern Element field[600];
extern struct Settings { unsigned fixed, varying; } *settings;
int abs(int), tolower(int), isalnum(int), memcmp(const void *, const void *, size_t);
size_t strspn(const char *, const char *), strcspn(const char *, const char *);
char *strpbrk(const char *, const char *);
unsigned stir(unsigned), split_bits(unsigned, unsigned *, unsigned char *, unsigned);
`)
	g.define(`Element field[600];
struct Settings *settings;
__attribute__((noinline)) unsigned stir(unsigned seed) {
unsigned h = 0;
for (int i = 0; i < 600; i++) { h = h * 3 + field[i]; field[i] = (i % 50 == seed % 64) + i % 5 * 20; }
return h;
}
__attribute__((noinline)) unsigned split_bits(unsigned x, unsigned *high, unsigned char *low, unsigned by) {
` + g.one("*high = x >> by;", "*high += x >> by;", "if (x & 4) *high ^= x;") + g.one(" *low = x;", " if (low) *low += *high;", " x += *low;") + " return x * 3;\n}\n")
	g.setUp += "settings = malloc(sizeof *settings); settings->fixed = 3; settings->varying = unit;\n"
	g.addLibraryShapes()
	for i := range shapedFunctions {
		heading := fmt.Sprintf("unsigned shaped%d(Element *a, Element *b, int n, unsigned t)", i)
		g.declare(g.one("", "__attribute__((noinline)) ") + heading + ";\n")
		shapes := []func() string{g.bulkLoop, g.bulkLoop, g.bulkLoop, g.searchLoop, g.sparseSwitch, g.interpreter, g.bitPatterns, g.libraryShape, g.libraryShape, g.libraryShape, g.libraryShape}
		g.define(fmt.Sprintf("%s {\n%s i = 0, k = settings->fixed + %d;\n%sreturn t + i + k + *a + *b;\n}\n", heading, g.one("int", "int", "unsigned", "long"), g.IntN(6), shapes[g.IntN(len(shapes))]()))
	}
}

func (g *generator) bulkLoop() string {
	cell := func(p string) string {
		return p + g.one("[i]", "[i]", "[i]", "[i + 1]", "[i + 2]", "[i + k]", "[k]", "[n - i]", "[2 * i]")
	}
	heading := g.one(
		"for (i = 0; i < n; i++", "for (i = 0; i < n; i++", "for (i = k; i <= n; i++", "for (i = n; i > 0; i--", "for (i = 0; i != n; i++",
		"for (i = n; i-- > 0; t++", "for (i = 1; i < n; i += 2", "for (; n--; a++, b++", "for (; n > 0; n--, a--, b--", "for (Element *end = a + n; a < end; a++, b++",
	) + g.one("", "", ", k++", ", t += 3") + ") "
	return heading + g.one(
		cell("a")+" = "+cell("b"), cell("a")+" = "+cell("b"), cell("a")+" = "+g.one("0", "-1", "7", "n"),
		"if ("+cell("a")+" != "+cell("b")+") break", "if ("+cell("a")+" != "+cell("b")+") return i + n", "t = t * 3 + "+cell("b"),
		"if ("+cell("a")+" > "+cell("b")+") t += "+cell("a"), "if (t & 4) "+cell("a")+" = t; else t += "+cell("b"),
	) + ";\n"
}

func (g *generator) searchLoop() string {
	return g.one(
		"for (k = n; i < k;) { int middle = (i + k) / 2; if (a[middle] < *b) i = middle + 1; else k = middle; }\n",
		"for (; i < n; i++) if (t "+g.one("& 16", "< b[i]")+") t = (t * 5 + n) ^ 77; else t++;\n",
		"for (i = 1; i < n; i *= 2) { if (a[i] "+g.one("<", ">=")+" b[i + 1]) i++; t += a[i]; }\n",
	)
}

func (g *generator) sparseSwitch() string {
	text := "for (i = 0; i < n; i++) switch (i < 30 ? (int)i - 3 : (int)(i % 3) * 5000) {\n"
	for _, label := range g.Perm(24)[:14] {
		if label > 21 {
			label = (label - 21) * 5000
		}
		text += fmt.Sprintf("case %d: %s\n", label, g.one("t += a[i]; break;", "t *= 3; break;", "k++;", "continue;"))
	}
	return text + g.one("default: t ^= i;", "case -3: t++;") + "\n}\n"
}

// interpreter has enough cases, and few enough calls, for the back end to save its variables.
func (g *generator) interpreter() string {
	var text strings.Builder
	text.WriteString("for (; n > 0; n--) {\nunsigned word = t * 2654435761u + a[n], operand = word >> 8 & 15;\nswitch (word >> 26) {\n")
	for opcode := range 40 {
		fmt.Fprintf(&text, "case %d: %s\n", opcode, g.one(
			"t += b[operand]; break;", "b[operand] = t; break;", "k ^= operand;", "t ^= word + k; continue;", "i = operand; n -= operand & 1; break;",
			"t += stir(operand) + word; break;", "if (stir(k) & 1) i++; break;", "memmove(b, b + 1, 20 * sizeof *b); break;",
		))
	}
	return text.String() + "default: i++;\n}\nt += i + 1;\n}\n"
}

func (g *generator) bitPatterns() string {
	var text strings.Builder
	for range 4 {
		text.WriteString(g.one(
			"t = t << (n & 31) | t >> (-n & 31);", "t = t >> (k + 1) | t << (31 - k);", "t = t >> (n % 31 + 1) | t << (32 - (n % 31 + 1));",
			"t = t << 24 | (t & "+g.one("0xff00", "0xff00", "0x7f00")+") << 8 | (t >> 8 & 0xff00) | t >> 24;", "t += abs(n - 40) + tolower(n + 30) + !isalnum(n + 20);",
			fmt.Sprintf("t += !memcmp(a, b, %d);", 1+g.IntN(34)), "t += memcmp(a, b, n) < 0;", fmt.Sprintf("memset(a, t, %d);", 1+g.IntN(34)),
			"if (t & 16) t = (t * 5 + n) ^ 77;", "t += settings->varying++;",
			"t += 31 - __builtin_clz(t | 1) + __builtin_ctz(t | 256) + __builtin_clzll(t | 2ull) + b[(int)t & 15 | 32];",
			`t += strspn("12-3x9" + t % 7, "-0123") + strcspn("ab,c;d" + n % 7, ",;") + !strpbrk("a.b" + t % 4, ".;");`,
			"{ unsigned high = n; unsigned char low = 1; for (i = 0; i < 3; i++) t += split_bits(t, &high, &low, 7); t += high + low; }",
		) + "\n")
	}
	return text.String()
}

func (b *body) loopStatement() {
	b.line("for (unsigned k = 0; k < 4 * unit; k++) { unsigned got = shaped%d(field + 250, field + %s, (%d + 23 * k) %% 90, hash); got += stir(got); MIX(got); }",
		b.IntN(shapedFunctions), b.one("250 + 50 * k", "249 - 7 * k", "251 + 9 * k", "150"), b.IntN(90))
}
