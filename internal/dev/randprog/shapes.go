package randprog

import "fmt"

// These statements invite the passes that reshape code, where those in body.go
// invite the ones that ask about memory.

const shapeDeclarations = `typedef struct { union { unsigned number; double real; unsigned *cells; unsigned short halves[2]; } as; long tag; } Value;
extern Value boxed;
extern unsigned row[48];
extern const unsigned char primes[4];
Value box_number(unsigned), box_real(unsigned), box_cells(unsigned *), add_values(Value, Value);
unsigned unbox(Value), sum_back(const unsigned *, int);
`

const shapeDefinitions = `Value boxed;
unsigned row[48] = {9, 8, 7};
const unsigned char primes[4] = {2, 3, 5, 7};
Value box_number(unsigned n) { return (Value){{.number = n}, 0}; }
Value box_real(unsigned n) { Value v; v.as.real = (n & 1023) / 4.0; v.tag = 1; return v; }
Value box_cells(unsigned *p) { Value v = {.tag = 2}; v.as.cells = p; return v; }
unsigned unbox(Value v) { return v.tag == 0 ? v.as.number : v.tag == 1 ? (unsigned)v.as.real : v.as.cells[1]; }
Value add_values(Value a, Value b) { if (a.tag == b.tag) return a; b = box_number(unbox(a) + unbox(b)); return b; }
unsigned sum_back(const unsigned *p, int n) { return n < 0 ? 1 : p[n] + 3 * sum_back(p, n - 1); }
`

func (b *body) shape(depth int) {
	switch n := b.IntN(10); {
	case n < 3:
		b.taggedValues()
	case n < 6:
		b.countedLoop()
	case n < 8 && depth > 0:
		b.oddControl(depth)
	default:
		b.line("%s", b.one(
			fmt.Sprintf(`{ char text[16]; strcpy(text, %s); if (%s) strcat(text, "cd\n"); y += strlen(text) + text[0]; }`, b.one(`""`, `"ab"`), b.condition()),
			fmt.Sprintf("y += (unsigned)((%s & 255) * 0.75f + 0.5);", b.number(0)),
			fmt.Sprintf("y += (signed char)%s / (short)(%s | 1) + primes[2];", b.number(0), b.number(0)),
			fmt.Sprintf("y ^= %s %s (%s & 31);", b.number(0), b.one("<<", ">>"), b.number(0)),
			fmt.Sprintf(`if (%s) printf("%%u\n", %s);`, b.condition(), b.number(0)),
			fmt.Sprintf("{ static unsigned runs; runs += 3; %s += runs; }", b.lvalue()),
			fmt.Sprintf("{ unsigned got = sum_back(%s, x & 3); y += got; }", b.cells()),
		))
	}
}

func (b *body) taggedValues() {
	b.line("{ Value v = %s, w = boxed;", b.one("box_number("+b.number(0)+")", "box_real("+b.number(0)+")", "box_cells("+b.lasting()+")"))
	for range 1 + b.IntN(4) {
		b.line("%s", b.one(
			"w = add_values(v, w);", "v = add_values(w, boxed);", "boxed = v;", "{ Value t = v; v = w; w = t; }",
			"v = ("+b.condition()+") ? w : boxed;",
			"if (v.tag == 2) v.as.cells[1] += x; else if (v.tag == 0) v.as.halves[1] ^= x;",
			"for (int k = 0; k < (x & 3); k++) { w = add_values(w, v); if (w.tag == 1) w.as.real /= 2; }",
		))
	}
	b.line("{ unsigned got = unbox(v) * 5 + unbox(w); MIX(got); } }")
}

// countedLoop stays within row, whatever the counter's type, step and test.
func (b *body) countedLoop() {
	step := 1 + b.IntN(3)
	low, span := 4+b.IntN(4), b.one("2", "5", "12", "(x & 7)", "("+b.number(0)+" % 13)")
	counter := b.one("int k", "long k", "unsigned k", "size_t k", "unsigned char k")
	origin := ""
	element := "row[k]"
	if b.chance(25) {
		counter = "unsigned *k"
		origin = "row + "
		element = "(*k)"
	}
	b.line("{ const int low = %d, high = low + %d * %s;", low, step, span)
	if b.chance(60) {
		b.line("for (%s = %slow; k %s %[2]shigh; k += %[4]d)", counter, origin, b.one("<", "<=", "!="), step)
	} else {
		b.line("for (%s = %shigh; k %s %[2]slow; k -= %[4]d)", counter, origin, b.one(">", ">=", "!="), step)
	}
	b.line("%s; }", b.one(
		"MIX("+element+")", element+" += "+b.number(1), b.lvalue()+" += "+element,
		element+" = (&"+element+")[-1] + 1", "y = y * 3 + "+element+", "+element+" = y",
	))
}

// oddControl writes what does not come out of plain loops and tests.
func (b *body) oddControl(depth int) {
	if b.chance(60) {
		b.line("switch (%s & 7) {", b.number(0))
		for _, label := range []string{"case 0:", "case 1: case 5:", "default:", "case 3:"} {
			b.line("%s;", label)
			b.block(b.IntN(2), 0)
			b.line("%s", b.one("break;", "break;", ""))
		}
		b.line("}")
		return
	}
	// A loop with two entries.
	b.labels++
	label := b.labels
	b.line("{ int left = x & 3; if (%s) goto middle%d; top%[2]d:;", b.condition(), label)
	b.block(1, depth-1)
	b.line("middle%d:;", label)
	b.block(1, 0)
	b.line("if (left-- > 0) goto top%d; }", label)
}
