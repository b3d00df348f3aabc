package main

import (
	"fmt"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
)

const framesLibrary = `#include <stdio.h>
#include <string.h>
static int inner(void (*back)(void), int n) { char text[32], row[n]; sprintf(text, "%d", n); row[0] = 1; back(); return strlen(text) + row[0]; }
int outer(void (*back)(void), int n) { char text[32]; sprintf(text, "%d", n); return inner(back, n) + strlen(text); }
int relay(void (*back)(void)) { return outer(back, 5); }
static int hidden(void (*back)(void)) { return inner(back, 9); }
void *pointer_to_hidden(void) { return hidden; }
void set_bits(int *p, int mask) { *p |= mask; }
static __attribute__((noinline)) void split(int n, int *low, int *high) { *low = n & 15; *high = n >> 4; }
int nibbles(int n) { int low, high; split(n, &low, &high); return low + high; }
int descend(int (*depth)(void), int n) { int word; memcpy(&word, &n, sizeof n); return word ? descend(depth, word - 1) | word << 20 : depth(); }
static char *measure(void) { return __builtin_frame_address(0); }
long used(int n, char *top) { char *here = measure(); return n ? used(n - 1, top ? top : here) + 1 : top - here; }`

// Frames have no defer, yet Go code may recover from a panic, count them, and pass its own memory.
func TestFramesUnderGoCallers(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": framesLibrary, "lib/doc.go": "package lib"}).InModule()
	p.Env = []string{"GOFLAGS=-gcflags=-d=checkptr"}
	for _, flags := range []string{"", "-pta-off=addressing,inline,results"} {
		p.Do("levcc --package-name=lib --prefix-external=X -o lib/a.go a.c " + flags)
		p.GoTest(`var cell *int32
			func throw(*libc.TLS) { panic("thrown") }
			func depth(tls *libc.TLS) int32 { return int32(tls.StackSlots()) }
			func address[F any](f F) uintptr { return *(*uintptr)(unsafe.Pointer(&f)) }
			func recovered(call func()) (r any) { defer func() { r = recover() }(); call(); return nil }`, `
			pointer := Xpointer_to_hidden(tls)
			for i, call := range []func(){
				func() { Xouter(tls, address(throw), 3) }, func() { Xrelay(tls, address(throw)) },
				func() { (*(*func(*libc.TLS, uintptr) int32)(unsafe.Pointer(&pointer)))(tls, address(throw)) },
			} {
				if r := recovered(call); r != "thrown" || tls.StackSlots() != 0 { t.Error(i, r, tls.StackSlots()) }
			}
			cell = new(int32)
			if Xset_bits(tls, uintptr(unsafe.Pointer(cell)), 4); *cell != 4 || Xnibbles(tls, 0x35) != 8 { t.Error(*cell) }
			if frames := Xdescend(tls, address(depth), 100) & 0xfffff; frames < 50 { t.Error("frames:", frames) }
			if bytes := Xused(tls, 1000, 0); bytes < 16000 { t.Error("stack:", bytes) }`)
	}
	_, body, _ := strings.Cut(p.Read("lib/a.go"), "func Xnibbles")
	body, _, _ = strings.Cut(body, "\n}")
	if !strings.Contains(body, "unsafe.Pointer(&low)") {
		t.Errorf("low is no Go variable:%s", body)
	}
}

func TestLinesNameTheC(t *testing.T) {
	p := place.New(t, map[string]string{"src/a b.c": "int quotient(int a, int b) {\n\tint n = a + 1;\n\treturn n / b;\n}\n", "lib/doc.go": "package lib"}).InModule()
	p.Want(0, append(strings.Fields("levcc -pta-lines --package-name=lib --prefix-external=X -o lib/a.go"), "src/a b.c"))
	p.Write("lib/lines_test.go", `package lib
		import ("runtime/debug"; "strings"; "testing")
		func TestLine(t *testing.T) {
			defer func() { if stack := string(debug.Stack()); recover() == nil || !strings.Contains(stack, "src/a b.c:3") { t.Error(stack) } }()
			Xquotient(nil, 1, 0)
		}`)
	p.Do("go test ./lib", "ok")
	lines := strings.Split(p.Read("lib/a.go"), "\n")
	for i, line := range lines {
		if line == fmt.Sprintf("//line a.go:%d:1", i+2) {
			return
		}
	}
	t.Error("no directive leads back to the Go file")
}

func TestHiddenInlineFunctionIsGos(t *testing.T) {
	p := place.New(t, map[string]string{
		"step.h": "inline int step(int *p) { return 1; }\nstatic inline int skip(int *p) { return 1; }",
		"a.c":    "#include \"step.h\"\nint main(void) { int n = 5, r = step(&n); return r * 10 + n + skip(&n); }",
		"go.go": `package main
			import ("unsafe"; "modernc.org/libc")
			func step(_ *libc.TLS, p uintptr) int32 { *(*int32)(unsafe.Pointer(p)) = 9; return 2 }
			func skip(*libc.TLS, uintptr) int32 { return 30 }`,
	}).InModule()
	p.Do("levcc -ignore-link-errors -hide step,skip -o a.go a.c")
	p.Want(1, strings.Fields("go run a.go go.go"), "exit status 59")
}

func TestLargeLocalsStayOutOfRecursion(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": `
		static int leaf(int n) { char big[1 << 16]; big[n & 0xffff] = big[n & 255] = n & 1; return big[n % 65536]; }
		static long walk(int n) { long sum = 0; for (int i = 0; i < 2; i++) sum += leaf(n + i) != 999; return n ? walk(n - 1) + sum : 0; }
		int main(int argc, char **argv) { return walk(argc * 100000) != 200000; }`})
	p.Want(0, strings.Fields("levcc run -pta-remarks a.c"), "the callee's locals are large")
}

func TestMissingBuiltinCountsOnlyInLiveCode(t *testing.T) {
	const caller = "void *caller(void) { return __builtin_return_address(0); }\n"
	p := place.New(t, map[string]string{"dead.c": caller + "int main(void) { return 3; }", "live.c": caller + "int main(void) { return !caller(); }"})
	p.Want(3, strings.Fields("levcc run dead.c"))
	p.Want(1, strings.Fields("levcc run live.c"), "live.c:1:", "undefined reference to __builtin_return_address")
}

func TestDistanceFromFrameToStoredLocalIsRefused(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": `char *volatile base;
		__attribute__((noinline)) long depth(void) { return base - (char *)__builtin_frame_address(0); }
		int main(void) { char marker; base = &marker; return depth() > 100000; }`})
	p.Want(1, strings.Fields("levcc run a.c"), "a.c:2:", "use the builtin for both")
}
