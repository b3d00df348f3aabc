package main

import (
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
)

func TestNamesGiveWayToGoFiles(t *testing.T) {
	p := place.New(t, map[string]string{
		"a.c": `#include <math.h>
			#include <string.h>
			volatile int calls;
			int weigh(unsigned x) { calls++; return __builtin_popcount(x) + floor(x / 2.0) + strlen("four" + calls); }
			double huge(void) { return HUGE_VAL; }`,
		"lib/own.go": `package lib
			const bits, atomic, math, reflect, strings = 1, 2, 3, 4, 5
			func __levcc_string() {}`,
	}).InModule()
	p.Do("levcc --package-name=lib --prefix-external=X -pta-keep=huge -o lib/a.go a.c")
	p.GoTest("var _ unsafe.Pointer", "if Xweigh(tls, 7) != 9 { t.Fail() }")
}

func TestUndefinedNamesAreNotHidden(t *testing.T) {
	p := place.New(t, map[string]string{
		"a.c":        "int ls(int); int twice(int tls) { return 2 * ls(tls); }",
		"lib/own.go": "package lib\nimport \"modernc.org/libc\"\nfunc tls(_ *libc.TLS, n int32) int32 { return n + 1 }",
	}).InModule()
	p.Do("levcc --package-name=lib --prefix-external=X --prefix-undefined=t -ignore-link-errors -o lib/a.go a.c")
	p.GoTest("var _ unsafe.Pointer", "if Xtwice(tls, 3) != 8 { t.Fail() }")
}
