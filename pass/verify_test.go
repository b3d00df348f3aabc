package pass

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/pta"
)

const verified = `#include <stdlib.h>
struct { int first, second; } s; int a, b;
int one(void) { return 1; } int two(void) { return 2; }
int *fresh(void) { return malloc(4); }
void put(int *p) { *p = 1; }
void put_member(int *p) { *p = 1; }
void put_block(int *p) { *p = 1; }
int call(int (*f)(void)) { return f(); }
void bump(void) { if (a) b++; }
int reload(void) { b = 1; bump(); return b; }
union { long whole; int halves[2]; char text[64]; } u;
void spoil_part(void) { if (a) u.halves[1]++; }
void spoil_fill(void) { if (a) u.halves[1]++; }
void spoil_text(void) { if (a) u.text[1] -= 'b'; }
int part(long n) { u.whole = n; spoil_part(); return u.halves[1]; }
int filled(void) { __builtin_memset(&u, 0, sizeof u); spoil_fill(); return u.halves[1]; }
int repeated(void) { int n = __builtin_strlen(u.text); spoil_text(); return n + __builtin_strlen(u.text); }
int forwarded(void) { int n = part(a) + filled(); __builtin_strcpy(u.text, "abc"); return n + repeated(); }
int main(void) {
	int *x = fresh(), *y = fresh();
	*x = 1; *y = 2; put(&a); put(&b); put_member(&s.second); put_block(y);
	return call(one) + call(two) + reload() + *x + *y != 7 || forwarded() != 6;
}`

func procNamed(r *pta.Result, name string) *pta.Proc { return r.ProcsOf(ctest.Func(r.IR, name))[0] }

// mislead replaces each target of the function's parameter.
func mislead(function string, change func(r *pta.Result, l pta.Region) pta.Region) func(*pta.Result) {
	return func(r *pta.Result) {
		n := procNamed(r, function).Params[0].First
		for l := range r.Sets[n].All() {
			r.Sets[n] = r.Single(r.Intern(change(r, r.Region(l))))
		}
	}
}

// hideStore makes the analysis overlook the store in a function like bump.
func hideStore(function string) func(*pta.Result) {
	return func(r *pta.Result) { procNamed(r, function).Accesses[2].Write = false }
}

func TestVerifyFiresOnCorruptedFacts(t *testing.T) {
	keepOne := func(_ *pta.Result, l pta.Region) pta.Region { return l }
	cases := map[string]func(*pta.Result){
		"":                                   nil,
		"test.c:5: pta-verify: the analysis": mislead("put", keepOne),
		"test.c:6: pta-verify: the analysis did not predict s at offset 4": mislead("put_member", func(_ *pta.Result, l pta.Region) pta.Region { return pta.Region{Obj: l.Obj} }),
		"test.c:7: pta-verify: the analysis did not predict malloc":        mislead("put_block", func(_ *pta.Result, l pta.Region) pta.Region { return pta.Region{Obj: l.Obj - 1} }),
		"test.c:8: pta-verify: the analysis did not predict one":           mislead("call", keepOne),
		"test.c:10: pta-verify: a load that would be removed":              hideStore("bump"),
		"test.c:15: pta-verify: a load that would be removed":              hideStore("spoil_part"),
		"test.c:16: pta-verify: a load that would be removed":              hideStore("spoil_fill"),
		"test.c:17: pta-verify: a ":                                        hideStore("spoil_text"),
	}
	programs, names := ctest.Must(batch.New(t.TempDir())), map[string]string{}
	for message, tamper := range cases {
		output := filepath.Join(t.TempDir(), "out.go")
		task, _ := newTask("-pta=andersen", "-pta-heap=full", "-pta-verify", "-pta-off=inline", "-o", output, ctest.Write(t, "test.c", verified))
		task.tamper = tamper
		names[message] = ctest.Must(programs.Add(ctest.Must(os.ReadFile(ctest.Must(output, task.Main())))))
	}
	ctest.Must(programs.Build())
	for message, name := range names {
		if got := ctest.Must(programs.Run(name, time.Minute)); (got.Status == 0) != (message == "") || !strings.Contains(got.Stderr, message) {
			t.Errorf("want %q, got %+v", message, got)
		}
	}
}

const verifiedContexts = `int a;
void put(int *p) { *p = 3; }
int get(int *p) { return *p; }
void overwrite(int *p, int *q) { *p = 1; a = get(q); *p = 2; }
int sum(int *p, int *q) { int s = 0; for (int i = 0; i < 2; i++) { put(q); s += *p; } return s; }
void both(int *p, int *q) { *p = 1; *q = 2; }
int main(void) {
	int x = 0, y = 0;
	overwrite(&x, &y); overwrite(&y, &x); sum(&x, &y); sum(&y, &x); both(&x, &y); both(&y, &x);
	BREACH;
	return 0;
}`

// The Go gets a call that the analysis has not seen. Each argument is among the targets of its parameter, but never with the other.
func TestVerifyFiresOnCorruptedContexts(t *testing.T) {
	cases := map[string]string{
		"": "both",
		"test.c:4: pta-verify: the calling contexts rule out that another operation reads x":  "overwrite",
		"test.c:5: pta-verify: the calling contexts rule out that another operation writes x": "sum",
		"test.c:6: pta-verify: the calling contexts rule out that another operation writes x": "both",
	}
	programs, names := ctest.Must(batch.New(t.TempDir())), map[string]string{}
	for message, callee := range cases {
		output, source := filepath.Join(t.TempDir(), "out.go"), strings.Replace(verifiedContexts, "BREACH", callee+"(&x, &y)", 1)
		task, _ := newTask("-pta-verify", "-pta-off=inline,propagate", "-o", output, ctest.Write(t, "test.c", source))
		task.tamper = func(r *pta.Result) {
			if calls := r.IR.Main.Calls(); message != "" {
				calls[len(calls)-1].Args[2] = calls[len(calls)-1].Args[1]
			}
		}
		names[message] = ctest.Must(programs.Add(ctest.Must(os.ReadFile(ctest.Must(output, task.Main())))))
	}
	ctest.Must(programs.Build())
	for message, name := range names {
		if got := ctest.Must(programs.Run(name, time.Minute)); (got.Status == 0) != (message == "") || !strings.Contains(got.Stderr, message) {
			t.Errorf("want %q, got %+v", message, got)
		}
	}
}
