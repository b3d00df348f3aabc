package runtime

import (
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
)

const aligned = `#include <stdlib.h>
void *page(void) { void *p; return posix_memalign(&p, 4096, 100) ? 0 : p; }
void *grow(void *p) { return realloc(p, 65000); }`

func declaredNames(source string) (names []string) {
	for _, match := range regexp.MustCompile(`(?m)^(?:func|var|const|type) (\w+)`).FindAllStringSubmatch(source, -1) {
		if !strings.Contains(match[1], "__levcc") {
			names = append(names, match[1])
		}
	}
	return names
}

func TestSuppliedFunctionsAddNoNames(t *testing.T) {
	p := library(t, map[string]string{"a.c": aligned, "plain.c": strings.Replace(aligned, "posix_memalign(&p, 4096, 100)", "!(p = malloc(1))", 1)})
	const flags = "-Dblock=1 -std=c99 "
	p.Do(toLibrary + flags + "plain.c")
	plain := p.Read("lib/a.go")
	wantNone(p, plain, "__levcc_wrap_realloc")
	p.Do(toLibrary + flags + "a.c")
	if got, want := declaredNames(p.Read("lib/a.go")), declaredNames(plain); !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
	wantNone(p, p.Read("lib/a.go"), "arc4random", "rwlock")
}

func TestSuppliedFunctionsServeArchivesAndKeptFunctions(t *testing.T) {
	p := library(t, map[string]string{"a.c": aligned})
	p.Want(0, []string{"levcc", "--prefix-external=X", "-exec", "sh", "-c", "cc -c a.c && ar rc liba.a a.o"})
	p.Do(toLibrary + "-pta-keep=page,grow liba.a")
	goTest(p, "", `
		page := Xpage(tls)
		if page == 0 || page%4096 != 0 { t.Fatal(page) }
		grown := Xgrow(tls, page)
		if grown == page { t.Error("the page has no room for that") }
		libc.Xfree(tls, grown)
		libc.Xfree(tls, Xpage(tls))`)
}

func TestWhatCannotWorkSaysSo(t *testing.T) {
	p := place.New(t, map[string]string{"a.c": `#include <errno.h>
		#include <pthread.h>
		#include <spawn.h>
		#include <stdlib.h>
		#include <unistd.h>
		unsigned arc4random(void) { return 42; }
		int main(int argc, char **argv) {
			pid_t child;
			pthread_mutexattr_t kind;
			pthread_mutexattr_init(&kind);
			if (posix_spawn(&child, "true", 0, 0, argv, 0) != ENOSYS || pthread_cancel(pthread_self()) != ENOSYS) return 1;
			if (pthread_mutexattr_setprotocol(&kind, PTHREAD_PRIO_INHERIT) != ENOTSUP) return 2;
			if (aligned_alloc(1 << 16, 1 << 16) || errno != ENOMEM) return 3;
			return arc4random();
		}`,
		"own.c": "void *aligned_alloc(unsigned long, unsigned long);\nvoid free(void *p) {}\nint main(void) { return !aligned_alloc(64, 64); }",
	})
	p.Want(42, strings.Fields("levcc run a.c"))
	p.Want(1, strings.Fields("levcc run own.c"), "own.c:3:", "undefined reference to aligned_alloc")
}

const provided = `struct pair { int a; double b; };
int host_log(int), old_style(), abs(int);
unsigned long host_sum(struct pair, const char *, ...);
unsigned arc4random(void);
void hook(int *) __attribute__((weak));
int calls;
int work(int n) {
	int (*volatile indirect)(int) = host_log;
	int out = 0;
	calls = 1;
	if (hook) hook(&out);
	return host_log(n) + indirect(n) + host_sum((struct pair){1, 2}, "", 30) + old_style(2, 1.5) + abs(n) + arc4random() + out + calls;
}`

const providers = `package lib
import ("unsafe"; "modernc.org/libc")
type number = int32
func Xhost_log(tls *libc.TLS, n number) int32 { return n + 1 }
func host_sum(tls *libc.TLS, p pair, text, va uintptr) libc.Tsize_t { return libc.Tsize_t(p.Fa + int32(p.Fb) + libc.VaInt32(&va)) }
func old_style(tls *libc.TLS, n int64, x float64) int32 { return int32(float64(n) * x) }
func Xabs(tls *libc.TLS, n int32) int32 { return 100 }
func arc4random(tls *libc.TLS) uint32 { return 1000 }
//go:nocheckptr
func hook(tls *libc.TLS, out uintptr) { *(*int32)(unsafe.Pointer(out)) = 10000; Xcalls = 100000 }
`

func TestGoFileDefinesFunctions(t *testing.T) {
	p := library(t, map[string]string{"a.c": provided})
	p.Write("lib/host.go", providers)
	for _, flags := range []string{"", "-pta-keep=work "} {
		if flags != "" {
			// ccgo passes what the C passes.
			p.Write("lib/host.go", strings.Replace(providers, "n int64", "n int32", 1))
		}
		p.Do(toLibrary + flags + "a.c")
		goTest(p, "", "if got := Xwork(tls, 4); got != 111146 { t.Error(got) }")
	}
}

func TestGoFunctionMustFitItsDeclaration(t *testing.T) {
	p := library(t, map[string]string{"a.c": "int host_log(int), abs(int);\nint work(int n) { return host_log(abs(n)); }"})
	const heading = "package lib\nimport \"modernc.org/libc\"\ntype own int32\n"
	for _, wrong := range []string{"(tls *libc.TLS, n int) int32", "(n int32) int32", "(tls *libc.TLS, n int32)", "(tls *libc.TLS, n own) int32", "(tls *libc.TLS) int32", "()"} {
		p.Write("lib/host.go", heading+"func Xhost_log"+wrong+" { panic(0) }")
		p.Want(1, strings.Fields(toLibrary+"a.c"), "lib/host.go:4:", "a.c:1", "func(*libc.TLS, int32) int32")
	}
	p.Write("lib/host.go", heading+"func abs(n float64) float64 { return n }")
	p.Write("lib/host_test.go", heading+"func Xhost_log(tls *libc.TLS, n int32) int32 { return n }")
	said := p.Want(1, strings.Fields(toLibrary+"a.c"), "a.c:2:", "undefined reference to host_log")
	wantNone(p, said, "abs")
}
