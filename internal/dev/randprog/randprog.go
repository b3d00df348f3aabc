// Package randprog writes random C programs, from a seed, that have what Csmith's
// lack: heap wrappers, recursion, function pointers, out-parameters, aliasing
// arguments, loops over struct fields, tagged values, several units, and each [Kind].
//
// The programs have one result by construction, in the C of gcc -fno-strict-aliasing
// where a pointer may move by the distance between two blocks. Nothing signed overflows.
// Every pointer is valid from its declaration on, and every number pointer has
// room for four. Addresses of locals go only down the call stack. Calls are
// statements of their own, and a shared count of fuel ends recursion. A program
// prints a hash of what it reads and of its final memory.
package randprog

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
)

// header declares libc itself, whose headers would take most of the time to compile.
const header = `#include <stdarg.h>
#include <stddef.h>

typedef __UINTPTR_TYPE__ uintptr_t;
void *malloc(size_t), *calloc(size_t, size_t), *realloc(void *, size_t), free(void *), abort(void);
void *memcpy(void *, const void *, size_t), *memmove(void *, const void *, size_t), *memset(void *, int, size_t);
void qsort(void *, size_t, size_t, int (*)(const void *, const void *));
char *strcpy(char *, const char *), *strcat(char *, const char *);
size_t strlen(const char *);
int printf(const char *, ...), sprintf(char *, const char *, ...), sscanf(const char *, const char *, ...);

typedef struct Node Node;
typedef unsigned Fn(Node *, Node *, unsigned *, unsigned *, unsigned **);
struct Node {
	unsigned a, b;
	unsigned *data;
	unsigned cells[4];
	Node *next;
	Fn *run;
	unsigned low : 5, high : 9;
	unsigned char tag;
};
typedef struct { unsigned *at; unsigned n; } Slice;
typedef union { unsigned *pointer; uintptr_t bits; unsigned char bytes[sizeof(void *)]; } Pun;

extern unsigned hash, fuel, g0, g1, ga[4], gb[4], gc[4], *gp, *gq;
extern Node n0, n1, *gn;
extern Fn *gf;
extern int unit; /* 1, which no compiler can know */
void *allocate(size_t);
unsigned *new_cells(void), *cached_cells(void), *pick(int, ...);
void out_cells(unsigned **);
Node *new_node(void);
Slice slice(unsigned *);
int compare(const void *, const void *);
#define MIX(x) (hash = hash * 31 + (x))
`

// support returns the definitions that the header declares.
func support(allocator, initial string) string {
	return `unsigned hash, fuel = 400, g0 = 1, g1, ga[4] = {1, 2, 3, 4}, gb[4], gc[4], *gp = ga, *gq = gb;
Node n0 = {.data = gb, .next = &n1, .run = ` + initial + `}, n1 = {5, .data = gc, .next = &n1, .run = f0}, *gn = &n0;
Fn *gf = f0;
int unit;
static void *(*get)(size_t) = malloc;
void *allocate(size_t size) { ` + allocator + ` }
unsigned *new_cells(void) { return allocate(4 * sizeof(unsigned)); }
unsigned *cached_cells(void) { static unsigned *cache; if (!cache) cache = new_cells(); return cache; }
void out_cells(unsigned **out) { *out = new_cells(); }
Node *new_node(void) { Node *n = allocate(sizeof *n); n->data = new_cells(); n->next = n; n->run = f0; return n; }
Slice slice(unsigned *at) { Slice s = {at, 4}; return s; }
unsigned *pick(int n, ...) { va_list list; unsigned *p; va_start(list, n); do p = va_arg(list, unsigned *); while (n--); va_end(list); return p; }
int compare(const void *x, const void *y) { unsigned a = *(const unsigned *)x, b = *(const unsigned *)y; g1++; return (a > b) - (a < b); }
`
}

// unitStatics gives each unit variables of its own, under the same names.
const unitStatics = `static unsigned unit_cells[4];
static inline unsigned ticket(void) { static unsigned issued; return ++issued; }
`

// Kind is a family of statements that some programs have.
type Kind string

// The kinds.
const (
	Threads   Kind = "threads"   // locks, condition variables and atomics
	Copies    Kind = "copies"    // overlapping copies of all sizes
	Offsets   Kind = "offsets"   // offsets in variables, walks across members, rebased pointers
	Callbacks Kind = "callbacks" // from the program and from libc
	Setjmp    Kind = "setjmp"    // in loops, switches and assignments, amid other code
	Statics   Kind = "statics"   // a header's static variables and inline functions
	Buffers   Kind = "buffers"   // loops over structs of buffers that may overlap, and restrict
	Loops     Kind = "loops"     // loops, switches and patterns of bits that passes replace
	Overlaps  Kind = "overlaps"  // stores, fills, copies and reads of the same few bytes, many of them needless
)

// Kinds lists them all.
func Kinds() []Kind {
	return []Kind{Threads, Copies, Offsets, Callbacks, Setjmp, Statics, Buffers, Loops, Overlaps}
}

// Choice names the kinds that every program has, and those that none has. The seed decides on the rest.
type Choice struct{ With, Without []Kind }

// generator holds the choices that shape one program.
type generator struct {
	*rand.Rand
	funcs int
	// wild is the percentage of chances taken to hide a pointer from the
	// analysis. Most programs have none, so that there is precision to get wrong.
	wild int
	// shapes is the percentage of statements that come from shapes.go.
	shapes          int
	jumps, recurses bool
	kinds           []Kind
	turns           *turns
	// sum is what the threads of a fork add to.
	sum sharedWord

	// The text so far. Main starts with setUp, and ends with sumUp.
	header       string
	units        []string
	setUp, sumUp string
}

func (g *generator) has(kind Kind) bool { return slices.Contains(g.kinds, kind) }

func (g *generator) declare(text string) { g.header += text }

// define adds to any one unit.
func (g *generator) define(text string) { g.units[g.IntN(len(g.units))] += text }

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func (g *generator) one(choices ...string) string { return choices[g.IntN(len(choices))] }

func newGenerator(seed uint64, choice Choice) *generator {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0x1e7cc)), header: header}
	g.funcs, g.wild = 2+g.IntN(5), []int{0, 0, 0, 10, 50}[g.IntN(5)]
	g.recurses, g.shapes = g.chance(35), []int{0, 15, 30}[g.IntN(3)]
	g.units = make([]string, 1+g.IntN(3))
	for _, kind := range Kinds() {
		wanted := g.chance(25) || slices.Contains(choice.With, kind)
		if wanted && !slices.Contains(choice.Without, kind) {
			g.kinds = append(g.kinds, kind)
		}
	}
	g.jumps = g.chance(5) || g.has(Setjmp)
	return g
}

// files returns the program for a seed, as the contents of its files by name.
func (c Choice) files(seed uint64) map[string]string {
	g := newGenerator(seed, c)
	for i := range g.funcs {
		g.declare(fmt.Sprintf("%sFn f%d;\n", g.one("", "", "__attribute__((noinline)) "), i))
	}
	g.units[0] = support(g.one(
		"return calloc(1, size);",
		"void *p = malloc(size); if (!p) abort(); return memset(p, 0, size);",
		"return memset(get(size), 0, size);",
		"size_t *h = calloc(1, size + 2 * sizeof *h); *h = size; return (char *)h + 2 * sizeof *h;",
		"void *p = realloc(NULL, size); memset(p, 0, size); return p;",
	), g.one("f0", "f1"))
	g.addKinds()
	for i := range g.funcs {
		g.define(g.function(i))
	}
	g.define(g.main())
	files := map[string]string{"program.h": g.header}
	for i, text := range g.units {
		files[fmt.Sprintf("unit%d.c", i)] = "#include \"program.h\"\n" + text
	}
	return files
}

// addKinds writes what the kinds' statements rely on, and then their random functions.
func (g *generator) addKinds() {
	if g.jumps {
		g.declare(jumpDeclarations)
		g.define(jumpDefinitions)
	}
	if g.shapes > 0 {
		g.declare(shapeDeclarations)
		g.define(shapeDefinitions)
	}
	for _, kind := range g.kinds {
		switch kind {
		case Threads:
			g.addThreads()
		case Copies:
			g.addCopies()
		case Offsets:
			g.addOffsets()
		case Callbacks:
			g.addCallbacks()
		case Buffers:
			g.addBuffers()
		case Loops:
			g.addLoops()
		case Overlaps:
			g.addOverlaps()
		case Statics:
			g.declare(unitStatics)
		}
	}
	if g.has(Callbacks) {
		g.define(g.visitor(0) + g.visitor(1))
	}
	if g.has(Threads) {
		for id := 1; id <= g.turns.workers; id++ {
			g.define(g.worker(id))
		}
	}
}

// Write puts the program for a seed into dir, and returns its C files in order.
func Write(dir string, seed uint64) ([]string, error) { return Choice{}.Write(dir, seed) }

// Write is like the function [Write], for a program with the chosen kinds.
func (c Choice) Write(dir string, seed uint64) ([]string, error) {
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	for name, text := range c.files(seed) {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			return nil, err
		}
	}
	return filepath.Glob(filepath.Join(dir, "*.c"))
}

func (g *generator) function(index int) string {
	b := &body{generator: g, index: index, catches: g.has(Setjmp) && g.chance(50)}
	qualifier := ""
	if b.catches {
		qualifier = "volatile "
	}
	b.line("unsigned f%d(Node *%[2]sm, Node *%[2]sn, unsigned *%[2]sp, unsigned *%[2]sq, unsigned **out) {", index, qualifier)
	b.line("if (!fuel) return 0;")
	b.line("fuel--;")
	if b.catches {
		b.catcherLocals()
		b.try(1)
		b.block(g.IntN(4), 2)
	} else {
		b.locals()
		b.block(2+g.IntN(8), 2)
	}
	b.line("return %s;\n}", b.number(2))
	return b.text.String()
}

func (g *generator) main() string {
	b := &body{generator: g, index: g.funcs, thread: mainThread}
	b.line("int main(int argc, char **argv) {\nunit = argc;\n%s", g.setUp)
	b.line("Node *m = %s, *n = %s;", g.one("&n0", "new_node()"), g.one("&n1", "new_node()", "new_node()"))
	b.line("unsigned *p = %s, *q = %s, *last = p, **out = &last;", g.one("ga", "new_cells()"), g.one("gc", "new_cells()"))
	b.locals()
	if g.has(Threads) {
		b.startWorkers()
	}
	b.rounds(2 + g.IntN(3))
	if g.has(Threads) {
		b.joinWorkers()
	}
	for _, cells := range strings.Fields("p q last h ga gb gc gp gq m->data n->data m->cells n->next->cells gn->data") {
		if g.chance(70) {
			b.line("for (i = 0; i < 4; i++) MIX(%s[i]);", cells)
		}
	}
	b.line("%s", g.sumUp)
	b.line(`printf("%%u %%u %%u %%u\n", hash, g0, m->a + n->b + n0.a + n1.b, x + m->low + n->high + n->tag);`)
	b.line("return hash & 63;\n}")
	return b.text.String()
}
