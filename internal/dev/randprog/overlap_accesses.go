package randprog

import "fmt"

// This file writes the statements of a scene that access memory, by themselves or in a callee.

func (s *scene) store() {
	x := s.scalar()
	switch {
	case s.chance(5):
		s.line("%s.%s = %s;", s.span(4, 4).as("Bits"), s.one("low", "middle", "high"), s.value())
	case s.chance(10) && !x.floats():
		s.line("%s ^= %s;", x.lvalue(), s.value())
	default:
		s.line("%s = %s;", x.lvalue(), s.valueFor(x))
	}
}

func (s *scene) load() { s.see(s.scalar()) }

func (s *scene) see(x scalar) {
	s.line(s.one("SEE(%s);", "SEE(%s);", "w = %s; SEE(w);", "w = %s;"), x.bits(x.lvalue()))
}

func (s *scene) fill() {
	length, most := s.length()
	at := s.span(most, s.anyAlign())
	s.fillSpan(at, length)
	if s.chance(25) {
		s.nested(s.IntN(3))
		s.fillSpan(at, length)
	}
}

func (s *scene) fillSpan(at span, length string) {
	if s.chance(15) {
		s.line("%s(%s, %s);", s.one("bzero", "bzero", "explicit_bzero"), at.address(), length)
		return
	}
	s.line("%s(%s, %s, %s);", s.one("memset", "memset", "memset", "put_bytes"), at.address(), s.one("0", "0", "7", "-1", "0x107", "v"), length)
}

func (s *scene) copyBytes() {
	length, most := s.length()
	from := s.span(most, s.anyAlign())
	if s.chance(50) {
		to, found := s.spanApart(from, s.anyAlign())
		if found {
			s.line("memcpy(%s, %s, %s);", to.address(), from.address(), length)
			return
		}
	}
	to := s.span(most, s.anyAlign())
	s.line(s.one("memmove(%s, %s, %s);", "memmove(%s, %s, %s);", "bcopy(%[2]s, %[1]s, %[3]s);"), to.address(), from.address(), length)
}

// literal returns a string literal of size bytes, which may have a zero before its last.
func (s *scene) literal(size int) string {
	text := `"`
	for range size - 1 {
		if s.chance(8) {
			text += s.one(`\000`, `\377`, `\007`)
		} else {
			text += string(rune('a' + s.IntN(26)))
		}
	}
	return text + `"`
}

func (s *scene) copyString() {
	size := 1 + s.IntN(36)
	at := s.span(size, s.anyAlign())
	switch s.IntN(4) {
	case 0:
		s.line("strcpy((char *)%s, %s);", at.address(), s.literal(size))
	case 1:
		s.line("strncpy((char *)%s, %s, %d);", at.address(), s.literal(1+s.IntN(40)), size)
	case 2:
		skipped := s.IntN(3)
		s.line("memcpy(%s, %s + %d, %d);", at.address(), s.literal(size+skipped), skipped, size)
	default:
		s.copyStringFrom(at)
	}
}

func (s *scene) copyStringFrom(from span) {
	to, found := s.spanApart(from, s.anyAlign())
	switch {
	case !found:
	case s.chance(50):
		s.line("strncpy((char *)%s, (char *)%s, %d);", to.address(), from.address(), from.size)
	default:
		s.line("AT(Byte, %s + %d) = 0;", from.address(), from.size-1)
		s.line("strcpy((char *)%s, (char *)%s);", to.address(), from.address())
	}
}

// assignStruct uses structs without padding, all of which have members x and y.
func (s *scene) assignStruct() {
	kind := s.IntN(4)
	ctype := []string{"Duo", "Mixed", "Wide", "Huge"}[kind]
	at := s.span([]int{8, 16, 40, 160}[kind], 8)
	initializer := s.one("{0}", "{.x = v}", "{.x = 7, .y = w}", "{.y = -1}")
	switch s.IntN(3) {
	case 0:
		s.line("%s = (%s)%s;", at.as(ctype), ctype, initializer)
	case 1:
		to, found := s.spanApart(at, 8)
		if !found {
			to = at
		}
		s.line("%s = %s;", to.as(ctype), at.as(ctype))
	default:
		held := s.name("held")
		s.line("{ %s %s = %s;", ctype, held, s.one(at.as(ctype), at.as(ctype), initializer))
		s.nested(s.IntN(3))
		s.line(s.one("%s.x = v;", "%s.y++;", "SEE(%s.y);", "(void)%s;"), held)
		s.line("%s = %s; }", s.one(at.as(ctype), s.span(at.size, 8).as(ctype)), held)
	}
}

// storeKnown stores what memory holds, unless the statements before the store change that.
func (s *scene) storeKnown() {
	x := s.scalar()
	value := s.valueFor(x)
	switch n := s.IntN(4); {
	case n == 0 && !x.floats():
		value = s.name("old")
		s.line("{ %s %s = %s;", x.ctype, value, x.lvalue())
	case n == 1:
		s.line("{ %s = %s;", x.lvalue(), value)
	default:
		s.line("if (%s %s (%s)(%s)) {", x.lvalue(), s.one("==", "==", "!="), s.one(x.ctype, x.ctype, "int"), value)
	}
	s.nested(s.IntN(2))
	s.line("%s = %s; }", x.lvalue(), value)
}

// storeInPieces covers a range with narrow stores, but for one now and then.
func (s *scene) storeInPieces() {
	kind := s.IntN(4)
	width := 1 << kind
	count := 2 + s.IntN(3)
	whole := s.span(width*count, width)
	if s.chance(50) {
		s.fillSpan(whole, fmt.Sprint(whole.size))
	}
	for _, piece := range s.Perm(count) {
		if s.chance(90) {
			s.line("AT(%s, %s + %d) = %s;", []string{"Byte", "short", "unsigned", "Word"}[kind], whole.address(), piece*width, s.value())
		}
	}
}

// storePointer leaves an address in an area just long enough to read it back.
func (s *scene) storePointer() {
	target := s.cell()
	at := s.span(8, 8)
	s.line("{ unsigned *back; %s = %s;", at.as("unsigned *"), target)
	s.line(s.one(
		"back = AT(unsigned *, %s);", "back = (unsigned *)AT(uintptr_t, %s);", "memcpy(&back, %s, sizeof back);",
		"for (size_t k = 0; k < sizeof back; k++) ((Byte *)&back)[k] = AT(Byte, %s + k);",
	), at.address())
	s.line(s.one("AT(Word, %s) = v;", "memset(%s, 7, 8);", "AT(int, %s) = 0; AT(int, %[1]s + 4) = v;"), at.address())
	s.line("%s }", s.one("SEE(*back);", "*back = v;"))
}

// useLinks works on a table of pointers, each of which is null or leads to a global area.
func (s *scene) useLinks() {
	link := func() string { return s.one("links", "some_links") + s.one("[0]", "[1]", "[2]", "[i & 1]") }
	for range 2 + s.IntN(3) {
		s.line("%s", s.one(
			link()+" = "+s.globalArea().pointer+";", link()+" = "+s.globalArea().pointer+" + 8;", link()+" = "+link()+";",
			"memset(&"+link()+", 0, sizeof *links);", "memmove("+s.one("links, some_links", "links + 1, links")+", 2 * sizeof *links);",
			"AT(Links, "+s.one("links", "some_links")+") = (Links){.second = "+s.globalArea().pointer+"};",
		))
	}
	followed := base{pointer: s.name("link"), room: fullRoom, owner: outside}
	s.line("{ Byte *%s = %s; if (%[1]s) {", followed.pointer, link())
	s.within(followed, func() { s.nested(1 + s.IntN(2)) })
	s.line("} }")
}

// readingCall returns a call that changes no area.
func (s *scene) readingCall() string {
	length, most := s.length()
	bytes := func() string { return s.span(most, 1).address() }
	text := func() string { return "(char *)" + s.span(4, 1).address() }
	switch s.IntN(8) {
	case 0, 1:
		return fmt.Sprintf("strlen(%s)", text())
	case 2:
		return fmt.Sprintf("(strcmp(%s, %s) %s 0)", text(), s.one(text(), s.literal(3)), s.one("<", "=="))
	case 3:
		return fmt.Sprintf("(memcmp(%s, %s, %s) %s 0)", bytes(), bytes(), length, s.one("<", "=="))
	case 4:
		return fmt.Sprintf("weigh(%s, %s)", bytes(), length)
	case 5:
		return fmt.Sprintf("peek_two(%s, %s)", s.cell(), s.cell())
	case 6:
		return s.one("peek_global()", "twist(v)", "twist(w)")
	}
	return fmt.Sprintf("%s(%s)", s.one("peek", "peek", "peek_counted"), s.cell())
}

func (s *scene) readTwice() {
	call := s.readingCall()
	s.line(s.one("SEE(%s);", "SEE(%s);", "(void)%s;"), call)
	s.nested(s.IntN(3))
	s.line("SEE(%s);", call)
}

func (s *scene) callStorer() {
	x := scalar{s.span(4, 4), "unsigned"}
	if s.chance(30) {
		s.line("%s = %s;", x.lvalue(), s.value())
	}
	if s.chance(35) {
		s.line("%s(&%s, %s, %s);", s.one("put_two", "put_two", "put_after_read"), x.lvalue(), s.cell(), s.value())
	} else {
		s.line("%s(&%s, %s);", s.one("put", "put_seven", "put_if_odd", "put_either", "put_then_byte", "put_sum"), x.lvalue(), s.value())
	}
	if s.chance(60) {
		s.see(x)
	}
}

func (s *scene) callScene() {
	if s.index == 0 || s.callsLeft == 0 || len(s.counters) > 0 {
		return
	}
	s.callsLeft--
	s.call(s.IntN(s.index))
}

// call runs a scene, and then reads all, some or none of what that may have written.
func (s *scene) call(index int) {
	first := s.argument()
	second := s.argument()
	s.line("w = scene%d(%s, %s, %s, %s); SEE(w);", index, first.address(), second.address(), s.one("n", "n", "0", "8"), s.one("v", "v", "w", "7"))
	s.readPartOf(first)
	if s.chance(50) {
		s.readPartOf(second)
	}
}

func (s *scene) argument() span {
	at := span{base: s.baseWithRoom(fullRoom), size: fullRoom}
	if at.base.mayShift && s.chance(40) {
		at.offset = 8 * s.IntN(maxShift/8+1)
	}
	return at
}

func (s *scene) readPartOf(whole span) {
	switch s.IntN(5) {
	case 0:
	case 1, 2:
		s.line("SEE(weigh(%s, %d));", whole.address(), whole.size)
	default:
		for _, word := range s.Perm(min(6, whole.size/8)) {
			if s.chance(50) {
				s.line("SEE(AT(%s, %s + %d));", s.one("Word", "Word", "unsigned"), whole.address(), 8*word)
			}
		}
	}
}
