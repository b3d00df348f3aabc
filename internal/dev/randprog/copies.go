package randprog

import "fmt"

// Every byte pointer has room for two of the longest copies.
const (
	longestCopy = 300
	slotCount   = 12
)

func (g *generator) addCopies() {
	g.declare(fmt.Sprintf(`enum { ROOM = %d, SLOTS = %d };
extern unsigned char bytes[ROOM + 16], *heap_bytes, *some_bytes;
extern unsigned *slots[SLOTS];
void fill(unsigned char *, unsigned, unsigned), digest(const unsigned char *, unsigned), shift(void *, const void *, size_t);
`, 2*longestCopy, slotCount))
	g.define(`unsigned char bytes[ROOM + 16], *heap_bytes, *some_bytes = bytes;
unsigned *slots[SLOTS] = {ga, gb, gc, gb, ga, gc, gc, ga, gb, ga, gc, gb};
void fill(unsigned char *p, unsigned n, unsigned v) { while (n--) *p++ = (v = v * 69069 + 1) >> 16; }
void digest(const unsigned char *p, unsigned n) { while (n--) MIX(*p++); }
void shift(void *to, const void *from, size_t n) { memmove(to, from, n); }
`)
	g.setUp += "heap_bytes = allocate(ROOM + 16); fill(heap_bytes, ROOM + 16, 1); fill(bytes, ROOM + 16, 2);\n"
	g.sumUp += "digest(bytes, ROOM); digest(heap_bytes, ROOM); for (i = 0; i < SLOTS; i++) MIX(*slots[i]);\n"
}

// copySize favours the sizes at which a compiler changes its method.
func (b *body) copySize() int {
	if b.chance(40) {
		return max(1, 1<<b.IntN(9)+b.IntN(3)-1)
	}
	return 1 + b.IntN([]int{16, 72, longestCopy}[b.IntN(3)])
}

// maybeHidden returns an expression with the value n, which may not be a constant.
func (b *body) maybeHidden(n int) string {
	if b.chance(30) {
		return fmt.Sprintf("%d * unit", n)
	}
	return fmt.Sprint(n)
}

func (b *body) copyStatement() {
	switch n := b.IntN(10); {
	case n < 6:
		b.overlappingBytes()
	case n < 8:
		count := 1 + b.IntN(slotCount-1)
		b.line("slots[%d] = %s;", b.IntN(slotCount), b.lasting())
		b.line("memmove(slots + %d, slots + %d, %s * sizeof *slots);", b.IntN(slotCount-count+1), b.IntN(slotCount-count+1), b.maybeHidden(count))
		b.around(b.lvalue(), func() { b.line("r = slots[%d]; *r += 3;", b.IntN(slotCount)) })
	case n < 9:
		size := 1 + b.IntN(15)
		b.around(b.lvalue(), func() {
			b.line("memmove((char *)%s + %d, (char *)%s + %d, %d);", b.cells(), b.IntN(17-size), b.cells(), b.IntN(17-size), size)
		})
	default:
		b.line("some_bytes = %s + %d;", b.one("bytes", "heap_bytes"), b.IntN(17))
	}
}

func (b *body) overlappingBytes() {
	size := b.copySize()
	distance := b.IntN(min(size, []int{4, 20, longestCopy}[b.IntN(3)]) + 1)
	to := b.one("bytes", "heap_bytes", "some_bytes", "local")
	from := b.one(to, to, to, "some_bytes")
	b.line("{")
	if to == "local" {
		b.line("unsigned char local[%d]; fill(local, sizeof local, y);", size+distance)
	}
	watched, whole := fmt.Sprintf("%s[%d]", to, b.IntN(size+distance)), to
	if b.chance(60) {
		to += " + " + b.maybeHidden(distance)
	} else {
		from += " + " + b.maybeHidden(distance)
	}
	b.around(watched, func() {
		b.line(b.one(
			"memmove(%s, %s, %s);", "memmove(%s, %s, %s);", "__builtin_memmove(%s, %s, (size_t)(%s));", "shift(%s, %s, %s);",
			"{ unsigned char *to = %s, *from = %s; for (int k = 0; k < %s; k++) to[k] = from[k]; }",
			"{ unsigned char *to = %s, *from = %s; for (int k = %s; k--;) to[k] = from[k]; }",
			"{ unsigned char *to = %s, *from = %s, between[ROOM]; size_t k = %s; memcpy(between, from, k); memcpy(to, between, k); }",
		), to, from, b.maybeHidden(size))
	})
	b.line("digest(%s, %d); }", whole, size+distance)
}
