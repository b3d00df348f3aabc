package overlay_test

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/pass"
)

func TestMain(m *testing.M) { batch.Main(m) }

func TestDeepNestingIsRefused(t *testing.T) {
	macros := "#define M0 (\n"
	for i := range 30 {
		macros += fmt.Sprintf("#define M%d M%d M%[2]d\n#define F%[1]d(x) F%[2]d(F%[2]d(x))\n", i+1, i)
	}
	var chain strings.Builder
	for i := range 25_000 {
		fmt.Fprintf(&chain, "#define C%d C%d\n", i, i+1)
	}
	const statements = "statements nest deeper than the limit of 20000; each label and each else if is a level"
	for _, c := range [][2]string{
		{macros + "\nint x = M20 1;", "63: brackets nest deeper than the limit of 1000"},
		{macros + "#define ALL(x) x\nint x = ALL(M30) 1;", "63: macros expand to more than the limit of 100000000 tokens"},
		{macros + "#define F0(x) (x)\nint x = F30(1);", "63: brackets nest deeper than the limit of 1000"},
		{chain.String() + "int x = C0;", "25001: macros nest deeper than the limit of 20000"},
		{"#define NOT !!!!!!!!!!\nint x =\n" + strings.Repeat("NOT ", 3000) + "1;", "3: an expression has more than the limit of 20000 operators"},
		{"\nint x = " + strings.Repeat("sizeof ", 30_000) + "1;", "2: an expression has more than the limit of 20000 operators"},
		{"void f(int x) {\n" + strings.Repeat("if (x) x = 1; else ", 30_000) + ";}", "2: " + statements},
		{"void f(int x) {\n" + strings.Repeat("if (x == 1) return; else ", 21_000) + ";}", "2: " + statements},
		{"void f(int x) {\n" + strings.Repeat("if (x == 1) ", 21_000) + ";}", "2: " + statements},
		{"int f(int x) {\nreturn " + strings.Repeat("x == 1 || ", 10_001) + "x;}", "2: an expression has more than the limit of 20000 operators"},
		{"void f(int x) {\n" + strings.Repeat("do ", 30_000) + ";}", "2: " + statements},
		{strings.Repeat("#if 1\n", 2000), "1001: #if nests deeper than the limit of 1000"},
	} {
		args := []string{"levcc", ctest.Write(t, "a.c", c[0])}
		err := pass.NewTask(runtime.GOOS, runtime.GOARCH, args, nil, nil, nil).Analyze()
		if err == nil || !strings.HasSuffix(err.Error(), "a.c:"+c[1]) || strings.Contains(err.Error(), "\n") {
			t.Errorf("%.300v, want one line that ends in %q", err, c[1])
		}
	}
}

func TestEachOperatorCountsOnce(t *testing.T) {
	ctest.Source(t, "int x = "+strings.Repeat("1.5 == 2 || 3 >= 4 || ", 4900)+"0;")
}

func TestGuardedHeaderIsCheckedInEachUnit(t *testing.T) {
	header := ctest.Write(t, "a.h", "#ifndef A_H\n#define A_H\nstatic int x = "+strings.Repeat("PREFIX ", 3000)+"1;\n#endif\n")
	args := []string{"levcc", "-I" + filepath.Dir(header)}
	for _, prefix := range []string{"", "!!!!!!!!!!"} {
		args = append(args, ctest.Write(t, "a.c", "#define PREFIX "+prefix+"\n#include <a.h>\n"))
	}
	err := pass.NewTask(runtime.GOOS, runtime.GOARCH, args, nil, nil, nil).Analyze()
	if err == nil || !strings.HasSuffix(err.Error(), "a.h:3: an expression has more than the limit of 20000 operators") {
		t.Errorf("got %.300v", err)
	}
}
