package runtime

import (
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
)

func TestOnlyLinkedMembersRunTheirConstructors(t *testing.T) {
	p := library(t, map[string]string{
		"main.c":   "extern int state;\nint main(void) { return state; }",
		"weak.c":   "extern int state, spare __attribute__((weak));\nint main(void) { return &spare ? 1 : state; }",
		"used.c":   "int state;\n__attribute__((constructor)) static void start(void) { state += 3; }",
		"unused.c": "extern int state;\nint spare;\n__attribute__((constructor)) static void start(void) { state += 10; }",
	})
	p.Want(0, []string{"levcc", "--prefix-external=X", "-exec", "sh", "-c", "cc -c weak.c used.c unused.c && ar rc liba.a used.o unused.o"})
	p.Want(3, strings.Fields("levcc run --prefix-external=X weak.o liba.a"))
	p.Want(3, strings.Fields("levcc run --prefix-external=X -pta-keep=main,start main.c liba.a"))
	p.Do(toLibrary + "liba.a")
	goTest(p, "", "if Xstate != 13 { t.Error(Xstate) }\ntls.Close()")
}

func TestLibraryRunsDestructorsAtExit(t *testing.T) {
	p := library(t, map[string]string{
		"a.c": `#include <stdio.h>
			static int one(void) { return 1; }
			int (*table[])(void) = {one}, seen;
			__attribute__((constructor)) static void start(int argc, char **argv) { seen = table[0]() + argc + argv[1][0] - '0'; }
			__attribute__((destructor)) static void end(void) { printf("ended with %d\n", seen); }`,
	})
	p.Do(toLibrary+"a.c", "a.c:5:", "only if the process ends by libc.Xexit")
	p.Write("lib/call_test.go", "package lib\nimport (\"testing\"; \"modernc.org/libc\")\nfunc TestMain(*testing.M) { libc.Xexit(libc.NewTLS(), 0) }")
	p.Do("go test -vet=off -c -o lib.test ./lib")
	p.Do("./lib.test 5", "ended with 8")
}

func TestWrongConstructorsAreRefused(t *testing.T) {
	for text, complaint := range map[string]string{
		"__attribute__((constructor)) void f(double x) {}":                       "only the parameters of main",
		"__attribute__((destructor)) void f(int x) {}":                           "cannot have parameters",
		"__attribute__((constructor(70000))) void f(void) {}":                    "from 0 to 65535",
		`int n, *p __attribute__((section(".init_array"))) = &n;`:                "is not a function",
		"int f(void) __attribute__((weak)), g(void); void h(void) { g(); f(); }": "undefined reference to g",
	} {
		p := place.New(t, map[string]string{"a.c": "int main(void) { return 0; }\n" + text})
		p.Want(1, strings.Fields("levcc run a.c"), "a.c:2:", complaint)
	}
}
