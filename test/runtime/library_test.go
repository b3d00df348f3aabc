package runtime

import (
	"strings"
	"testing"
)

func TestStringFunctionsTakeGoMemory(t *testing.T) {
	p := library(t, map[string]string{"a.c": `#include <stdlib.h>
#include <string.h>
#include <strings.h>
#define CHECK(x) if (!(x)) return __LINE__
int first_line(const char *s) { return strcspn(s, "\r\n"); }
int examine(char *s, char *room, int n) {
	CHECK(strlen(s) == 22 && strnlen(s, n) == 4 && strspn(s, "ab") == 2 && strpbrk(s, "dc") == s + 3 && !strpbrk(s, "#"));
	CHECK(strchr(s, 'c') == s + 3 && strrchr(s, 'c') == s + 18 && strchr(s, 0) == s + 22 && strrchr(s, 0) == s + 22 && !strchr(s, '#'));
	CHECK(strstr(s, "and") == s + 6 && !strstr(s, "anb") && memchr(s, 'd', 9) == s + 4);
	CHECK(strcmp(s, "ab") > 0 && !strncmp(s, "ab\ncx", n) && !strncasecmp(s, "AB\nCX", n) && strcasecmp(s, "AC") < 0);
	CHECK(!strcmp(strcat(strcpy(room, s + 18), s + 20), "cakeke") && !memcmp(strncpy(room, s + 20, n), "ke\0\0ke", 7));
	memset(room, 'x', n);
	memmove(room + 1, s, n - 2);
	char *copy = strdup(room), *part = strndup(s, n - 2);
	CHECK(!strcmp(copy, "xabxke") && !strcmp(part, "ab"));
	free(copy);
	free(part);
	return 0;
}`})
	p.Do(toLibrary + "a.c")
	goTest(p, `"runtime"; "strings"; "unsafe"`, `text, room := []byte(strings.Clone("ab\ncd and more of cake\x00")), make([]byte, 64)
		var pinner runtime.Pinner
		pinner.Pin(&text[0])
		pinner.Pin(&room[0])
		defer pinner.Unpin()
		s, r := uintptr(unsafe.Pointer(&text[0])), uintptr(unsafe.Pointer(&room[0]))
		if length, line := Xfirst_line(tls, s), Xexamine(tls, s, r, 4); length != 2 || line != 0 { t.Error(length, line) }`)
}

func TestLibraryPollsOnlyForItsOwnHandlers(t *testing.T) {
	const walk = `int sum(int (*next)(void)) { int total = 0, x; while ((x = next())) total += x; return total; }
		int framed(int (*use)(int *)) { int x = 1; return use(&x); }`
	p := library(t, map[string]string{
		"plain.c":    walk,
		"installs.c": walk + "\n#include <signal.h>\nstatic void ignore(int n) {} void install(void) { signal(SIGUSR1, ignore); }\nvolatile int flag; int read_flag(void) { return flag; }",
	})
	p.Do(toLibrary + "plain.c")
	wantNone(p, p.Read("lib/a.go"), "__levcc_poll")
	p.Do(toLibrary + "installs.c")
	if !strings.Contains(p.Read("lib/a.go"), "__levcc_poll") {
		t.Error("a library with a handler does not look for signals")
	}
}

func TestPanicLeavesNoFrames(t *testing.T) {
	p := library(t, map[string]string{"a.c": `#include <alloca.h>
__attribute__((noinline)) static int framed(int (*use)(int *)) { int x = 1; return use(&x); }
int seldom(int (*use)(int *), int n) {
	if (n == 1) return 0;
	if (n == 2) return 1;
	if (n == 3) return framed(use) + 2;
	if (n == 4) return 5;
	if (n == 5) return framed(use);
	return 9;
}
int sized(int (*use)(int *), int n) {
	int *first = alloca(n * sizeof(int)), *second = n > 3 ? alloca(n * sizeof(int)) : first;
	*first = *second = n;
	return use(first) + use(second);
}`})
	p.Do(toLibrary + "a.c")
	wantNone(p, p.Read("lib/a.go"), "AllocaEntry")
	goTest(p, `"runtime"; "unsafe"`, `for _, fails := range []bool{false, true} {
			use := func(*libc.TLS, uintptr) int32 {
				if fails { panic("failed") }
				return 1
			}
			p := new(func(*libc.TLS, uintptr) int32)
			*p = use
			t.Cleanup(func() { runtime.KeepAlive(*p) })
			for _, f := range []func(*libc.TLS, uintptr, int32) int32{Xseldom, Xsized} {
				for _, n := range []int32{3, 5} {
					func() {
						defer func() {
							if panicked := recover() != nil; panicked != fails || tls.StackSlots() != 0 { t.Error(n, panicked, tls.StackSlots()) }
						}()
						f(tls, *(*uintptr)(unsafe.Pointer(p)), n)
					}()
				}
			}
		}`)
}
