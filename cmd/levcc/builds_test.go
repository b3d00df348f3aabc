package main

import (
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
)

func TestLibraryCalledFromGo(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": `
		int state;
		int aliased(int *p, int *q) { *p = 1; *q = 2; return *p; }
		int calls_back(void (*f)(void)) { state = 1; f(); return state; }
		int inside(void) { int a, b; return aliased(&a, &b); }`}).WithoutShortcuts().InModule()
	p.Write("lib/doc.go", "package lib")
	p.Do("levcc --package-name=lib --prefix-external=X -o lib/a.go a.c")
	p.GoTest("func callback(*libc.TLS) { Xstate = 5 }", `
		cell, f := tls.Alloc(4), callback
		if Xaliased(tls, cell, cell) != 2 || Xcalls_back(tls, *(*uintptr)(unsafe.Pointer(&f))) != 5 { t.Fail() }`)
}

func TestObjectsAndArchives(t *testing.T) {
	p := place.New(t, map[string]string{
		"bump.c": "#include \"state.h\"\nvoid bump(void) { state++; }", "state.h": "extern int state;",
		"main.c": "int state; void bump(void); int main(void) { state = 4; bump(); return state; }",
	}).InModule()
	p.Do("ccgo -c -o stock.o.go bump.c")
	p.Do("levcc -c bump.c main.c")
	p.Do("mv bump.o.go moved.o.go")
	p.Do("ar rc libbump.ago moved.o.go")
	p.Do("rm bump.c main.c state.h")
	p.Want(5, strings.Fields("levcc run -pta-remarks main.o libbump.a"), "inlined bump")
	p.Want(5, strings.Fields("levcc run -pta-stats main.o stock.o"), "open world")
	p.Do("ccgo -o main.go main.o.go moved.o.go")
	p.Want(1, strings.Fields("go run main.go"), "exit status 5")
}

func TestExecLinksAProgram(t *testing.T) {
	p := place.New(t, map[string]string{
		"six.c": "int six(void) { return 6; }", "main.c": "int six(void); int main(void) { return six() * 7; }",
	}).WithoutShortcuts().InModule()
	p.Want(0, []string{"levcc", "-exec", "sh", "-c", "cc -c six.c && cc -o program main.c six.o -lm -lutil"})
	if !strings.Contains(p.Read("program.go"), "return 42") {
		t.Errorf("not optimized across the units:\n%s", p.Read("program.go"))
	}
}

// Outside a module ccgo compiles with the host's headers.
func TestExecLeavesTheModule(t *testing.T) {
	outside := place.New(t, map[string]string{"six.c": "#include <string.h>\nint six(void) { return strlen(\"sixsix\"); }"}).WithoutShortcuts()
	p := place.New(t, map[string]string{"main.c": "int six(void); int main(void) { return six() * 7; }"}).WithoutShortcuts().InModule()
	p.Want(0, []string{"levcc", "-exec", "sh", "-c", `cd "$0" && cc -c six.c`, outside.Dir})
	p.Want(42, []string{"levcc", "run", "-pta-remarks", "main.c", outside.Dir + "/six.o"}, "inlined six")
}
