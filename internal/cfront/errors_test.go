package cfront_test

import (
	"os/exec"
	"runtime"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/ir"
)

type loader struct{ parser *ccgoargs.Parser }

func newLoader() loader {
	return loader{ctest.Must(ctest.Must(ccgoargs.Parse(runtime.GOOS, runtime.GOARCH, nil)).NewParser())}
}

// messages returns the warnings and the error for a file.
func (l loader) messages(file string, gccLayout bool) (warnings string, err error) {
	input := cfront.Input{Input: source.Input{File: file, Parser: l.parser}, GCCLayout: gccLayout}
	warn := func(pos ir.Pos, message string) { warnings += pos.String() + ": " + message + "\n" }
	_, _, err = cfront.Load([]cfront.Input{input}, cfront.Options{KeepText: true, Warn: warn})
	return warnings, err
}

func gccAccepts(file string) bool {
	return exec.Command("gcc", "-w", "-S", "-o", file+".s", file).Run() == nil
}

const prelude = "struct s { int a; const int c; int bits : 3; } s; int f(int), n, *p, array[2];\n"

// wantErrors puts each text on line 2. gcc must think of it as valid says.
func wantErrors(t *testing.T, valid bool, cases map[string]string) {
	l := newLoader()
	for text, message := range cases {
		file := ctest.Write(t, "a.c", prelude+text)
		_, err := l.messages(file, false)
		if err == nil || !strings.Contains(err.Error(), "a.c:2:") || !strings.Contains(err.Error(), message) {
			t.Errorf("%s\ngot %v, want line 2 and %q", text, err, message)
		}
		if gccAccepts(file) != valid {
			t.Errorf("gcc disagrees on %s", text)
		}
	}
}

func TestInvalidStatementsAreRefused(t *testing.T) {
	cases := map[string]string{}
	for statement, message := range map[string]string{
		"array = p;":      "array cannot be assigned",
		"s.c = 1;":        "read-only",
		"f(1) = 2;":       "lvalue",
		"f(1, 2);":        "too many arguments to 'f'",
		"f();":            "too few arguments",
		"f(s);":           "argument 1 of 'f' needs 'int', not 'struct s'",
		"n(1);":           "only a function",
		"n = s.missing;":  "no member named 'missing'",
		"n = n->a;":       "needs a pointer",
		"p = &s.bits;":    "address of the bit-field",
		"n = p * 2;":      "invalid operands to binary *",
		"p = 1.5;":        "incompatible types",
		"n = n ? s : 1;":  "arms of ?:",
		"n = array[1.0];": "must be an integer",
		"n = absent;":     "undefined: absent",
		"if (s) ;":        "condition needs",
		"n = _Generic(n, long: 1, long: 2, default: 3);": "two associations",
		"char c; __atomic_load(p, &c, 0);":               "differ in size",
		"for (static int i;;) ;":                         "static variable",
		"int x[static 2];":                               "only a parameter",
		"break;":                                         "not within a loop",
		"goto nowhere;":                                  "nowhere",
		"a: a: ;":                                        "duplicate label",
		"int x, x;":                                      "redeclaration of 'x'",
		"goto in; int v[n]; in: ;":                       "jumps into the scope of 'v'",
		"switch (n) { case 1 ... 3: case 2: ; }":         "duplicate case value 2",
		"switch (n) { case n: ; }":                       "not an integer constant",
		"static int x = n;":                              "not constant",
		"n = _Generic(n, long: 1);":                      "no association for 'int'",
		"n = sizeof(struct other);":                      "incomplete type",
		"int x __attribute__((cleanup(n)));":             "name of a function",
		"struct { int a; } x = {.b = 1};":                "no member named 'b'",
		"int x[2] = {[2] = 1};":                          "outside the array",
		"_Static_assert(sizeof n == 1, \"too big\");":    "too big",
	} {
		cases["void g(void) { "+statement+" }"] = message
	}
	wantErrors(t, false, cases)
}

func TestInvalidDeclarationsAreRefused(t *testing.T) {
	wantErrors(t, false, map[string]string{
		"long f(int);":                              "conflicting types for 'f'",
		"static int n;":                             "static declaration",
		"int x = 1, x = 2;":                         "redefinition",
		"struct s { int a; };":                      "redefinition of 'struct s'",
		"union s *u;":                               "already the tag",
		"struct t { int a, a; };":                   "duplicate member",
		"struct t { int a : 40; };":                 "wider than its type",
		"struct t { int a[], b; };":                 "must come last",
		"int x[-1];":                                "negative",
		"int x[n];":                                 "not constant",
		"int g(a, a) { return 0; }":                 "two parameters",
		"_Alignas(1) int x;":                        "_Alignas",
		`void g(void) __attribute__((alias("n")));`: "cannot be an alias",
		"long short x;":                             "type specifiers",
		"int x __attribute__((aligned(3)));":        "power of 2",
		"enum { A = 2147483647, B };":               "overflows",
		"struct unknown x;":                         "size of 'x' is not known",
	})
}

func TestWhatCannotBeTranslatedIsRefused(t *testing.T) {
	wantErrors(t, true, map[string]string{
		`void g(void) { __asm__("rdtsc"); }`:                                                       "inline assembly",
		"void g(void) { struct { int a[n]; } x, y; x = y; }":                                       "member of variable length",
		"void g(void) { void inner(void) {} }":                                                     "nested function",
		"int __attribute__((vector_size(16))) v; void g(void) { v = v + v; }":                      "vector",
		"_Atomic struct { long a, b, c; } x, y; void g(void) { x = y; }":                           "atomic access",
		`struct __attribute__((scalar_storage_order("big-endian"))) t { int a; } x; void *y = &x;`: "scalar_storage_order",
	})
}

func TestWarnings(t *testing.T) {
	const mixed = "struct m { char c; int x : 3; } m, other; void *memcpy(void *, const void *, __SIZE_TYPE__), *malloc(__SIZE_TYPE__);\n"
	l := newLoader()
	for text, want := range map[string]string{
		"int x __attribute__((sparkling));":                               "a.c:2:22: unknown attribute sparkling",
		"#pragma sparkle\n":                                               "unknown #pragma sparkle",
		"union { struct m m; int n; } u;":                                 "-pta-layout=gcc",
		"char *bytes = (char *)&m;":                                       "-pta-layout=gcc",
		`void g(void) { memcpy(&m, "abcd", 4); }`:                         "-pta-layout=gcc",
		"void g(void) { memcpy(&m, &other, sizeof m); }":                  "",
		"struct m *g(void) { return malloc(sizeof m); }":                  "",
		"struct { int a : 3, b : 5; } same; char *bytes = (char *)&same;": "",
		`static inline void unused(void) { __asm__("rdtsc"); }`:           "",
	} {
		file := ctest.Write(t, "a.c", mixed+text)
		warnings, err := l.messages(file, false)
		if err != nil || !strings.Contains(warnings, want) || want == "" && warnings != "" {
			t.Errorf("%s\ngot %q and %v, want %q", text, warnings, err, want)
		}
		warnings, _ = l.messages(file, true)
		if strings.Contains(warnings, "-pta-layout") {
			t.Errorf("%s\nwarns under gcc's layout: %s", text, warnings)
		}
	}
}
