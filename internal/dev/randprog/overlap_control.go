package randprog

import "fmt"

// This file writes the statements of a scene that hold others: branches, loops and lifetimes.

func (s *scene) condition() string {
	if s.chance(25) {
		return s.span(1, 1).as("Byte") + s.one(" & 1", " == 0", " == 7")
	}
	return s.one("v & 1", "v & 1", "v & 16", "n > 20", "i == 1", "w & 2", "s & 4")
}

// changeVariable makes the same text mean another address, length or value.
func (s *scene) changeVariable() {
	s.line("%s", s.one(fmt.Sprintf("i = (i + 1) & %d;", maxIndex), fmt.Sprintf("n = (n + 29) %% %d;", maxLength+1), "n /= 2;", "v = v * 5 + 1;"))
}

func (s *scene) branch() {
	s.line("if (%s) {", s.condition())
	s.nested(1 + s.IntN(3))
	switch {
	case len(s.counters) > 0 && s.chance(30):
		s.line("%s;", s.one("break", "continue"))
	case s.mayReturn && s.chance(15):
		s.line("return s;")
	}
	s.line("} else {")
	s.nested(s.IntN(3))
	s.line("}")
}

func (s *scene) loop() {
	counter := s.name("k")
	bound := s.one("2", "4", "i", "i + 1", "(n & 3)")
	if s.chance(25) {
		bound = fmt.Sprintf("(%s & %d)", s.readingCall(), maxIndex)
	}
	s.line("for (%s %s = 0; %[2]s < %s; %[2]s++) {", s.one("int", "unsigned", "size_t"), counter, bound)
	s.counters = append(s.counters, counter)
	if s.chance(25) {
		s.line("SEE(%s);", s.readingCall())
	}
	s.nested(1 + s.IntN(4))
	s.counters = s.counters[:len(s.counters)-1]
	s.line("}")
}

// deadLoop writes a loop whose stores are overwritten, unless what follows it reads them first.
func (s *scene) deadLoop() {
	at := s.span(maxLength, 4)
	counter := s.name("k")
	s.line("{ int %s;", counter)
	s.line(s.one("for (%[1]s = 0; %[1]s < n; %[1]s++)", "for (%[1]s = n; %[1]s-- > 0;)", "for (%[1]s = 0; %[1]s != (n & ~1); %[1]s += 2)"), counter)
	s.line(s.one("AT(int, %s) = %s;", "AT(Byte, %s + %[2]s) = %[2]s;", "AT(unsigned, %s) += %s;", "(void)weigh(%s, %s);"), at.address(), counter)
	if s.chance(25) {
		s.line("SEE(%s);", counter)
	}
	s.nested(s.IntN(2))
	s.fillSpan(at, s.one("4", "n", "n / 2", fmt.Sprint(maxLength)))
	s.line("}")
}

// chooseAddress accesses one of two scalars, each of which its branch may have set.
func (s *scene) chooseAddress() {
	x := s.scalar()
	y := scalar{s.span(x.size, x.size), x.ctype}
	pointer := s.name("chosen")
	s.line("{ %s *%s;", x.ctype, pointer)
	s.line("if (%s) {", s.condition())
	s.pointAt(pointer, x)
	s.line("} else {")
	s.pointAt(pointer, y)
	s.line("}")
	s.nested(s.IntN(2))
	switch s.IntN(4) {
	case 0:
		s.line("*%s = %s; }", pointer, s.valueFor(x))
	case 1:
		s.line("for (int k = 0; k <= i; k++) { SEE(%s); %s = &%s; %s = %s; } }", x.bits("*"+pointer), pointer, y.lvalue(), s.one(x.lvalue(), y.lvalue()), s.one("k", s.valueFor(x)))
	default:
		s.line("SEE(%s); }", x.bits("*"+pointer))
	}
}

func (s *scene) pointAt(pointer string, x scalar) {
	s.line("%s = &%s;", pointer, x.lvalue())
	if s.chance(85) {
		s.line("%s = %s;", x.lvalue(), s.valueFor(x))
	}
	if s.chance(25) {
		s.store()
	}
}

func (s *scene) chooseBase() {
	first := s.baseWithRoom(8)
	second := s.baseWithRoom(8)
	chosen := base{pointer: s.name("either"), room: min(first.room, second.room), owner: anywhere}
	s.line("{ Byte *%s = %s ? %s : %s;", chosen.pointer, s.condition(), first.pointer, second.pointer)
	s.within(chosen, func() { s.nested(2 + s.IntN(3)) })
	s.line("}")
}

func (s *scene) anyRoom() int { return []int{8, 16, 48, 160, fullRoom}[s.IntN(5)] }

func (s *scene) withLocal() { s.local(s.anyRoom(), func() { s.nested(2 + s.IntN(5)) }) }

func (s *scene) withHeap() { s.heap(s.anyRoom(), func() { s.nested(2 + s.IntN(5)) }) }

// local lets body use an area that ends with its block.
func (s *scene) local(room int, body func()) {
	name := s.name("local")
	area := base{pointer: "(Byte *)" + name, room: room, owner: name}
	s.line("{ Word %s[%d]", name, room/8+1)
	if s.chance(50) {
		s.line("= %s;", s.one("{0}", "{v}", "{0x0707070707070707}", fmt.Sprintf("{[%d] = w}", room/8-1)))
	} else {
		s.line(";")
		s.initialize(area)
	}
	s.live(area, body)
	s.line("}")
}

// heap lets body use an area that is then freed.
func (s *scene) heap(room int, body func()) {
	name := s.name("block")
	area := base{pointer: name, room: room, owner: name}
	if s.chance(50) {
		s.line("{ Byte *%s = calloc(%s);", name, s.one(fmt.Sprint("1, ", room+8), fmt.Sprint(room/8+1, ", 8"), fmt.Sprint("n + ", room+8, ", 1")))
	} else {
		s.line("{ Byte *%s = malloc(%d);", name, room+8)
		s.initialize(area)
	}
	s.live(area, body)
	switch s.IntN(6) {
	case 0:
		s.line("if (!release_if(%s, %s)) { SEE(weigh(%[1]s, %[3]d)); free(%[1]s); } }", name, s.one("0", "1", "v & 1"), room)
	case 1:
		s.line("%s = realloc(%[1]s, 600); SEE(weigh(%[1]s, %d)); free(%[1]s); }", name, room)
	default:
		s.line("%s(%s); }", s.one("free", "free", "release", "release_checked", "release_after_read"), name)
	}
}

// initialize sets every byte of a new area.
func (s *scene) initialize(area base) {
	source := s.baseWithRoom(area.room).pointer
	s.line(s.one("memset(%s, 0, %d);", "memset(%s, 7, %d);", "scramble(%s, %d, v);", "memcpy(%s, "+source+", %d);"), area.pointer, area.room)
	s.line("AT(Byte, %s + %d) = 0;", area.pointer, area.room)
}

// live writes the statements between an area's start and its end.
func (s *scene) live(area base, body func()) {
	s.within(area, func() {
		body()
		s.readPartOf(span{base: area, size: area.room})
		for range s.IntN(3) {
			s.store()
		}
	})
}
