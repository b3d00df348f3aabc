package main

import (
	"os"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
	"github.com/levcc/levcc/pass"
)

func TestGoCodeAndPatches(t *testing.T) {
	p := place.New(t, map[string]string{
		"a.c": `static int size = 4096, calls;
			static int limit(void) { return 10; }
			static int twice(int n) { return 2 * n; }
			int step(void) { static int by = 1; return calls += by; }
			int sum(void) { return size + twice(limit()) + step(); }
			int main(void) { return sum(); }`,
		"use.go": "package main\nimport \"modernc.org/libc\"\nfunc init() { tls := libc.NewTLS(); _size, _by = 100, 3; println(Xsum(tls), _twice(tls, 4)) }",
	}).InModule()
	p.Do("levcc --prefix-external=X --prefix-static-internal=_ --prefix-static-none=_ -pta-keep=_limit -pta-stats -o a.go a.c",
		"use.go:3: by, as _by", "limit: kept by -pta-keep")
	p.Write("a.go", strings.Replace(p.Read("a.go"), "return int32(10)", "return int32(20)", 1))
	p.Want(1, strings.Fields("go run a.go use.go"), "143 8\n", "exit status 146")
}

func TestArchivesLinkAsALinkerDoes(t *testing.T) {
	p := place.New(t, map[string]string{
		"one/util.c": "int hook(void), base(void); static int n = 10; int f(void) { return n++ + hook() + base(); }",
		"two/util.c": "static int n = 100; int base(void) { return n++; }",
		"hook.c":     "int hook(void) { return 1; } int with_hook;",
		"unused.c":   "int absent(void); int unused(void) { return absent(); }",
		"main.c":     "int f(void);\n#ifdef OWN\nint hook(void) { return 2; }\n#endif\nint main(void) { return f(); }",
	}).InModule()
	p.Want(0, []string{"levcc", "-exec", "sh", "-ec", `(cd one; cc -c util.c); (cd two; cc -c util.c); cc -c hook.c unused.c
		ar qcs libx.a two/util.o hook.o unused.o one/util.o`})
	p.Want(111, strings.Fields("levcc run -pta-stats -L. -lx main.c -lx"), "closed world", "4 optimized")
	p.Want(112, strings.Fields("levcc run -DOWN main.c libx.a"))
	p.Do("levcc --package-name=x --prefix-external=X -ignore-link-errors -o x.go libx.a libx.a")
	if text := p.Read("x.go"); strings.Count(text, "func Xunused(") != 1 || strings.Count(text, "func Xbase(") != 1 {
		t.Errorf("a package has each member once:\n%s", text)
	}
	p.Want(112, strings.Fields("levcc run -DOWN main.c one/util.c two/util.c"))
}

func TestExecReadsLinesAsGccDoes(t *testing.T) {
	p := place.New(t, map[string]string{
		"a.c": "int a(void) { return A + B; }", "main.c": "int a(void); int main(void) { return a() + C; }", "flags": "-UC -DC=30 -O",
	}).InModule()
	p.Want(0, []string{"levcc", "-exec", "sh", "-ec", "cc -MMD -MP -DA=1 -Wp,-DB=4 -MD -c a.c -o a.o; cc @flags -o program main.c a.o"})
	p.Want(35, []string{"./program"})
	p.Want(1, strings.Fields("go run program.go"), "exit status 35")
}

func TestGeneratorOutsideAModule(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": hello})
	t.Chdir(p.Dir)
	before := os.Environ()
	if err := pass.NewTask(runtime.GOOS, runtime.GOARCH, strings.Fields("generator -o a.go a.c"), nil, nil, nil).Main(); err != nil {
		t.Fatal(err)
	}
	after := os.Environ()
	if !strings.Contains(p.Read("a.go"), "libc.Xputs") || !slices.Equal(slices.Sorted(slices.Values(before)), slices.Sorted(slices.Values(after))) {
		t.Error("the output is wrong, or the environment has changed")
	}
}
