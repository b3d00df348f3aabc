package language

import (
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"strings"
)

// Kind is the part of C that a program tests.
type Kind string

// The kinds.
const (
	Types        Kind = "types"
	Initializers Kind = "initializers"
	Attributes   Kind = "attributes"
	Layouts      Kind = "layouts"
	Names        Kind = "names"
)

// Kinds lists them all.
func Kinds() []Kind { return []Kind{Types, Initializers, Attributes, Layouts, Names} }

// GCCLayoutFlag has levcc place bit-fields as gcc does, where ccgo would not.
const GCCLayoutFlag = "-pta-layout=gcc"

// Program is one C file.
type Program struct {
	Source string
	// Flags are for levcc, and not for gcc.
	Flags []string
}

// Generate returns the program of a kind for a seed.
func Generate(kind Kind, seed uint64) Program {
	g := &generator{Rand: rand.New(rand.NewPCG(seed, 0x1a49)), features: map[feature]bool{}}
	// Few features isolate a fault, and many find those that need two at once.
	g.featurePercent = pick(g, []int{10, 30, 60})
	switch kind {
	case Types:
		writeTypes(g)
	case Initializers:
		writeInitializers(g)
	case Attributes:
		writeAttributes(g)
	case Layouts:
		writeLayouts(g)
	case Names:
		writeNames(g)
	default:
		panic("no kind " + kind)
	}
	main := "int main(void) {\n" + g.main.String() + "\treturn 0;\n}\n"
	return Program{Source: g.describe() + prelude + g.file.String() + main, Flags: g.flags}
}

// prelude declares libc itself, whose headers would take most of the time to compile.
const prelude = `int printf(const char *, ...);
void *memcpy(void *, const void *, __SIZE_TYPE__), *memset(void *, int, __SIZE_TYPE__);
#define SHOW(format, ...) printf("line %d: " format "\n", __LINE__, __VA_ARGS__)
#define SHOW_NUMBER(n) SHOW("%lld", (long long)(n))
#define SHOW_SIZE(x) SHOW("size %d, aligned to %d", (int)sizeof(x), (int)__alignof__(x))
#define SHOW_MISALIGNMENT(x) SHOW("misaligned by %d", (int)((__UINTPTR_TYPE__)&(x) % __alignof__(x)))
`

// feature names a construct that a program either uses freely or not at all.
type feature string

// generator holds the choices and the text of one program.
type generator struct {
	*rand.Rand
	features map[feature]bool
	// featurePercent is the chance that the program uses any one feature.
	featurePercent int
	flags          []string
	// file is what stands before main, and main is its statements.
	file, main strings.Builder
	lastSerial int
}

func (g *generator) chance(percent int) bool { return g.IntN(100) < percent }

func pick[T any](g *generator, choices []T) T { return choices[g.IntN(len(choices))] }

func (g *generator) one(choices ...string) string { return pick(g, choices) }

// uses reports whether the program has the feature. The first call decides.
func (g *generator) uses(f feature) bool {
	if _, decided := g.features[f]; !decided {
		g.features[f] = g.chance(g.featurePercent)
	}
	return g.features[f]
}

// sometimes is true at that percentage of the places where the program could use the feature.
func (g *generator) sometimes(f feature, percent int) bool { return g.uses(f) && g.chance(percent) }

// fresh returns an identifier that no other call returns.
func (g *generator) fresh(stem string) string {
	g.lastSerial++
	return fmt.Sprint(stem, g.lastSerial)
}

// declare adds a line at file scope.
func (g *generator) declare(text string) { g.file.WriteString(text + "\n") }

// run adds a function with these statements, and has main call it.
func (g *generator) run(statements ...string) {
	name := g.fresh("test")
	g.declare(fmt.Sprintf("static void %s(void) {\n\t%s\n}", name, strings.Join(statements, "\n\t")))
	fmt.Fprintf(&g.main, "\t%s();\n", name)
}

// describe returns the program's first comment.
func (g *generator) describe() string {
	text := "/* Features:"
	for _, f := range slices.Sorted(maps.Keys(g.features)) {
		if g.features[f] {
			text += " " + string(f) + ";"
		}
	}
	if len(g.flags) > 0 {
		text += "\n   Flags for levcc: " + strings.Join(g.flags, " ")
	}
	return text + " */\n"
}
