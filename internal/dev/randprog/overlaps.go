package randprog

import (
	"fmt"
	"slices"
	"strings"
)

// This file writes scenes: functions whose statements crowd into the same few bytes. Only a part
// of those bytes is read afterwards, so many stores are dead, and others only look it.
//
// Memory comes in areas. An area is set before it is read, holds no address between statements,
// and ends in a zero that nothing overwrites, so a string may start anywhere in it.

const (
	sceneCount = 8
	// fullRoom is how many bytes a scene may access through a parameter.
	fullRoom = 256
	// maxShift is how far into its area a parameter may point.
	maxShift = 24
	// maxLength bounds the variable n, and maxIndex both i and the counters of loops.
	maxLength = 40
	maxIndex  = 3
)

const overlapDeclarations = `typedef unsigned char Byte;
typedef unsigned long long Word;
typedef struct { unsigned x, y; } Duo;
typedef struct { Word word; unsigned x; unsigned short y; Byte low, high; } Mixed;
typedef struct { unsigned x, y; Word words[4]; } Wide;
typedef struct { unsigned x, cells[38], y; } Huge;
typedef struct { unsigned low : 5, middle : 11, high : 16; } Bits;
typedef struct { Byte *first, *second; } Links;
extern Word area0[AREA / 8], area1[AREA / 8], area2[AREA / 8];
extern Byte *area3, *area4, *links[4], **some_links;
extern unsigned reads, last_note;
void bzero(void *, size_t), explicit_bzero(void *, size_t), bcopy(const void *, void *, size_t);
char *strncpy(char *, const char *, size_t);
int memcmp(const void *, const void *, size_t), strcmp(const char *, const char *);
#define AT(type, address) (*(type *)(address))
#define SEE(x) (s = (s ^ s >> 29) * 31 + (x))
`

const overlapDefinitions = `Word area0[AREA / 8] = {1, 2, 3}, area1[AREA / 8], area2[AREA / 8] = {-1};
Byte *area3, *area4, *links[4], **some_links = links;
unsigned reads, last_note;
`

// sceneCallees are the functions that scenes call, besides each other.
func sceneCallees() []string {
	return []string{
		"void scramble(Byte *p, unsigned n, unsigned v) { while (n--) *p++ = (v = v * 69069 + 1) >> 16; }",
		"Word weigh(const Byte *p, unsigned n) { Word s = 0; while (n--) s = s * 33 + *p++; return s; }",
		"unsigned peek(const unsigned *p) { return *p + 1; }",
		"unsigned peek_counted(const unsigned *p) { reads++; return *p; }",
		"unsigned peek_global(void) { return area0[1]; }",
		"__attribute__((pure)) unsigned peek_two(const unsigned *p, const unsigned *q) { return *p * 3 + *q; }",
		"__attribute__((const)) unsigned twist(unsigned v) { return v * 7 ^ v >> 3; }",
		"Word double_bits(double d) { Word w = 1; if (d == d) memcpy(&w, &d, 8); return w; }",
		"unsigned float_bits(float f) { unsigned w = 1; if (f == f) memcpy(&w, &f, 4); return w; }",
		"void put(unsigned *p, unsigned v) { *p = v; }",
		"void put_seven(unsigned *p, unsigned v) { *p = 7; last_note = v; }",
		"void put_if_odd(unsigned *p, unsigned v) { if (v & 1) *p = v; }",
		"void put_either(unsigned *p, unsigned v) { if (v & 1) *p = v; else *p = 7; }",
		"void put_then_byte(unsigned *p, unsigned v) { *p = v; ((Byte *)p)[1] = 9; }",
		"void put_sum(unsigned *p, unsigned v) { *p += v; }",
		"void put_two(unsigned *p, unsigned *q, unsigned v) { *p = v; *q = 2; }",
		"void put_after_read(unsigned *p, unsigned *q, unsigned v) { reads += *q; *p = v; }",
		"void put_bytes(void *p, int v, size_t n) { memset(p, v, n); }",
		"void release(void *p) { free(p); }",
		"void release_checked(void *p) { if (p) free(p); }",
		"void release_after_read(void *p) { reads += AT(unsigned, p); free(p); }",
		"int release_if(void *p, int wanted) { if (wanted) free(p); return wanted; }",
	}
}

func (g *generator) addOverlaps() {
	g.declare(fmt.Sprintf("enum { AREA = %d };\n", maxShift+fullRoom+8) + overlapDeclarations)
	g.define(overlapDefinitions)
	for _, callee := range sceneCallees() {
		heading, _, _ := strings.Cut(callee, " {")
		g.declare(g.one("", "__attribute__((noinline)) ") + heading + ";\n")
		g.define(callee + "\n")
	}
	g.setUp += "area3 = calloc(1, AREA); area4 = allocate(AREA); some_links += unit;\n"
	for index := range sceneCount {
		g.addScene(index)
		g.addSceneCaller(index)
		g.sumUp += fmt.Sprintf("for (i = 0; i < 3; i++) { Word got = play%d(hash %% %d, hash * 0x9e3779b97f4a7c15); MIX(got ^ got >> 32); }\n", index, maxLength+1)
	}
	g.sumUp += "MIX(reads);\n"
}

// scene writes statements that use these variables: the sum s of what was seen, the values v and
// w, the length n and the index i.
type scene struct {
	*generator
	text strings.Builder
	// index is the scene's number. It calls lower ones, and does so callsLeft more times at most.
	index, callsLeft int
	bases            []base
	// recent holds the spans accessed so far, which later statements tend to hit again.
	recent []span
	// counters are those of the loops around the statement.
	counters []string
	// statements are the kinds that this scene uses. With few, their rare pairs come up.
	statements []func()
	// calm is the percentage of accesses with constant offsets and lengths.
	calm         int
	depth, names int
	mayReturn    bool
}

func (g *generator) newScene(index int, bases []base) *scene {
	s := &scene{generator: g, index: index, callsLeft: 2, bases: bases, calm: []int{100, 90, 60}[g.IntN(3)]}
	s.statements = []func(){s.store, s.store, s.load}
	for _, statement := range []func(){
		s.store, s.load, s.fill, s.fill, s.copyBytes, s.copyBytes, s.copyString, s.assignStruct, s.storeKnown, s.storeInPieces,
		s.storePointer, s.useLinks, s.readTwice, s.callStorer, s.callScene, s.changeVariable,
		s.branch, s.loop, s.deadLoop, s.chooseAddress, s.chooseBase, s.withLocal, s.withHeap,
	} {
		if g.chance(35) {
			s.statements = append(s.statements, statement)
		}
	}
	return s
}

func (s *scene) line(format string, args ...any) { fmt.Fprintf(&s.text, format+"\n", args...) }

// name returns a new identifier.
func (s *scene) name(prefix string) string {
	s.names++
	return fmt.Sprint(prefix, s.names)
}

func (s *scene) run(count int) {
	for range count {
		s.statements[s.IntN(len(s.statements))]()
	}
}

// maxSceneDepth keeps a scene from growing without bound.
const maxSceneDepth = 2

// nested writes statements within another.
func (s *scene) nested(count int) {
	if s.depth == maxSceneDepth {
		s.store()
		return
	}
	s.depth++
	s.run(count)
	s.depth--
}

// within lets body use one more base, and makes that the likeliest.
func (s *scene) within(b base, body func()) {
	outer := s.bases
	s.bases = append(slices.Clone(outer), b, b, b)
	s.recent = append(s.recent, span{base: b, size: 8})
	body()
	s.bases = outer
	s.recent = slices.DeleteFunc(s.recent, func(at span) bool { return at.base == b })
}

func (g *generator) globalArea() base {
	name := g.one("(Byte *)area0", "(Byte *)area1", "(Byte *)area2", "area3", "area4")
	return base{pointer: name, room: fullRoom, owner: outside, mayShift: true}
}

func (g *generator) addScene(index int) {
	a := base{pointer: "a", room: fullRoom, owner: outside}
	b := base{pointer: "b", room: fullRoom, owner: outside}
	s := g.newScene(index, []base{a, a, a, b, g.globalArea()}[:3+g.IntN(3)])
	s.mayReturn = true
	heading := fmt.Sprintf("Word scene%d(Byte *a, Byte *b, unsigned n, Word v)", index)
	g.declare(g.one("", "__attribute__((noinline)) ", "__attribute__((noinline)) ") + heading + ";\n")
	s.line("%s {\nWord s = 0, w = 1; unsigned i = v >> 40 & %d;", heading, maxIndex)
	// The first scenes are short, so that their callers can know all that they do.
	s.run(1 + index + g.IntN(2+2*index))
	s.line("return s;\n}")
	g.define(s.text.String())
}

// addSceneCaller makes sure that a scene runs, on memory that may die soon after.
func (g *generator) addSceneCaller(index int) {
	s := g.newScene(index, []base{g.globalArea(), g.globalArea()})
	heading := fmt.Sprintf("Word play%d(unsigned n, Word v)", index)
	g.declare("__attribute__((noinline)) " + heading + ";\n")
	s.line("%s {\nWord s = 0, w = 1; unsigned i = v >> 50 & %d;", heading, maxIndex)
	s.line("scramble(%s, %d, v);", s.bases[0].pointer, maxShift+fullRoom)
	calls := func() {
		for range 1 + g.IntN(2) {
			s.run(g.IntN(2))
			s.call(index)
		}
	}
	switch g.IntN(3) {
	case 0:
		s.local(fullRoom, calls)
	case 1:
		s.heap(fullRoom, calls)
	default:
		calls()
	}
	s.line("return s;\n}")
	g.define(s.text.String())
}

// overlapStatement puts a short scene amid the statements of the other kinds.
func (b *body) overlapStatement() {
	s := b.newScene(sceneCount, []base{b.globalArea(), b.globalArea()})
	s.depth = 1
	s.run(2 + b.IntN(4))
	b.line("{ Word s = 0, v = hash * 0x9e3779b97f4a7c15, w = 1; unsigned n = y %% %d, i = x & %d;", maxLength+1, maxIndex)
	b.line("%sMIX(s ^ s >> 32); }", s.text.String())
}
