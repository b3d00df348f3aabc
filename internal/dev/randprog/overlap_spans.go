package randprog

import "fmt"

// This file picks the bytes that a statement of a scene accesses.

// base is a pointer to bytes, aligned to 8.
type base struct {
	pointer string
	// room is how many bytes may be accessed from it.
	room int
	// owner names the local or the block that it points into, or is outside or anywhere.
	owner string
	// mayShift says that the room is there maxShift bytes further on too.
	mayShift bool
}

const (
	// outside owns what existed before the scene began.
	outside = "outside"
	// anywhere owns what a pointer leads to that was chosen at run time.
	anywhere = "anywhere"
)

// span is at most size bytes, at an offset from a base.
type span struct {
	base         base
	offset, size int
	// index, if any, is a variable that adds stride to the offset for each of its steps.
	index  string
	stride int
}

func (at span) address() string {
	if at.index == "" {
		return fmt.Sprintf("%s + %d", at.base.pointer, at.offset)
	}
	return fmt.Sprintf("%s + %d + %d * %s", at.base.pointer, at.offset, at.stride, at.index)
}

func (at span) as(ctype string) string { return fmt.Sprintf("AT(%s, %s)", ctype, at.address()) }

// end is the offset behind the last byte that the span may have.
func (at span) end() int { return at.offset + maxIndex*at.stride + at.size }

// apartFrom reports whether the spans share no byte in any run.
func (at span) apartFrom(other span) bool {
	owner, otherOwner := at.base.owner, other.base.owner
	if owner != otherOwner && owner != anywhere && otherOwner != anywhere {
		return true
	}
	margin := maxShift
	if at.base == other.base {
		margin = 0
	}
	return at.end()+margin <= other.offset || other.end()+margin <= at.offset
}

// baseWithRoom returns a base for size bytes. Every scene has one of full room.
func (s *scene) baseWithRoom(size int) base {
	for {
		b := s.bases[s.IntN(len(s.bases))]
		if b.room >= size {
			return b
		}
	}
}

// span picks size bytes at a multiple of align, most often in or next to recent ones.
func (s *scene) span(size, align int) span {
	at := span{base: s.baseWithRoom(size), offset: s.IntN(32)}
	if len(s.recent) > 0 && s.chance(75) {
		near := s.recent[len(s.recent)-1-s.IntN(min(4, len(s.recent)))]
		at.offset = near.offset + []int{0, 0, 0, s.IntN(near.size + 1), near.size - size, near.size, 1 - size}[s.IntN(7)]
		if near.base.room >= size && s.chance(75) {
			at.base = near.base
		}
	}
	at.size = size
	at.offset = max(0, min(at.offset, at.base.room-size)) / align * align
	indexed := s.indexed(at, align)
	if indexed.end() <= at.base.room && (!s.chance(s.calm) || len(s.counters) > 0 && s.chance(25)) {
		at = indexed
	}
	s.recent = append(s.recent, at)
	return at
}

func (s *scene) indexed(at span, align int) span {
	at.index = s.one(append([]string{"i"}, s.counters...)...)
	at.stride = align << s.IntN(2)
	return at
}

// spanApart picks as many bytes as other has, and none of them. It reports whether it found any.
func (s *scene) spanApart(other span, align int) (span, bool) {
	at := s.span(other.size, align)
	if !at.apartFrom(other) {
		at.offset = (other.end() + maxShift + 7) / 8 * 8
	}
	if at.end() > at.base.room {
		s.recent = s.recent[:len(s.recent)-1]
		return span{}, false
	}
	s.recent[len(s.recent)-1] = at
	return at, true
}

// length returns an expression for a number of bytes, and the most that it can be.
func (s *scene) length() (text string, most int) {
	if !s.chance(s.calm) {
		extra := []int{0, 0, 0, 1, 8, 130}[s.IntN(6)]
		if extra == 0 {
			return "n", maxLength
		}
		return fmt.Sprint("n + ", extra), maxLength + extra
	}
	most = []int{s.IntN(17), 1 + s.IntN(48), 8 + 8*s.IntN(6), 8 + 8*s.IntN(6), 120 + s.IntN(100)}[s.IntN(5)]
	return fmt.Sprint(most), most
}

// anyAlign is the alignment of a fill or a copy, which needs none.
func (s *scene) anyAlign() int { return []int{1, 4, 8}[s.IntN(3)] }

// scalar is a number in memory.
type scalar struct {
	span
	ctype string
}

func (s *scene) scalar() scalar {
	types := []struct {
		name string
		size int
	}{
		{"Byte", 1}, {"signed char", 1}, {"short", 2}, {"unsigned short", 2}, {"int", 4}, {"unsigned", 4}, {"unsigned", 4},
		{"Word", 8}, {"long long", 8}, {"float", 4}, {"double", 8},
	}
	t := types[s.IntN(len(types))]
	return scalar{s.span(t.size, t.size), t.name}
}

func (x scalar) lvalue() string { return x.as(x.ctype) }

func (x scalar) floats() bool { return x.ctype == "float" || x.ctype == "double" }

// bits returns an expression of the scalar's type as an integer, in which all NaNs are alike.
func (x scalar) bits(expression string) string {
	if x.floats() {
		return fmt.Sprintf("%s_bits(%s)", x.ctype, expression)
	}
	return expression
}

// valueFor comes from a short list, so that memory often holds it already.
func (s *scene) valueFor(x scalar) string {
	if x.floats() {
		return s.one("0.0", "-0.0", "1.5", "(int)(v & 255) * 0.25", "(short)w")
	}
	return s.value()
}

func (s *scene) value() string {
	return s.one(append([]string{"0", "0", "7", "-1", "0x0707070707070707", "0x8192a3b4c5d6e7f8", "v", "v", "v", "w", "v + 1", "s"}, s.counters...)...)
}

// cell returns the address of an unsigned.
func (s *scene) cell() string { return "&" + s.span(4, 4).as("unsigned") }
