// Package clients tests package pass as other Go programs use it.
package clients

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"runtime"
	"slices"
	"strings"
	"sync"
	"testing"
	"testing/fstest"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/place"
	"github.com/levcc/levcc/pass"
)

func TestMain(m *testing.M) { place.Main(m) }

func taskOn(files fs.FS, args ...string) *pass.Task {
	return pass.NewTask(runtime.GOOS, runtime.GOARCH, append([]string{"client"}, args...), nil, nil, files)
}

func source(text string) fs.FS { return fstest.MapFS{"a.c": {Data: []byte(text)}} }

func load(text string, flags ...string) *pass.Program {
	return ctest.Must(taskOn(source(text), append(flags, "a.c")...).Load(context.Background()))
}

func opsOf(p *pass.Program, function string) []*pass.Op {
	return slices.Collect(ctest.Must(p.Function(function)).Ops())
}

func TestEffectsAreForEachCaller(t *testing.T) {
	p := load(`#include <stdlib.h>
		int a, b, c, d;
		void set(int *p) { *p = 1; }
		void die(int *p, int *q) { if (*p) for (;;) *q = 1; }
		void only_a(void) { int local; set(&local); set(&a); }
		void only_b(void) { die(&a, &b); }
		void only_c(void) { die(&b, &c); }
		int order(const void *x, const void *y) { return ++d; }
		void only_d(void) { int v[2] = {0}; qsort(v, 2, sizeof *v, order); }
		int main(void) { only_a(); only_b(); only_c(); only_d(); set(&b); }`)
	for function, want := range map[string]string{"only_a": "a", "only_b": "bc", "only_d": "d", "set": "ab"} {
		written := ctest.Must(ctest.Must(p.Function(function)).Effects()).MayWrite
		for _, name := range []string{"a", "b", "c", "d"} {
			if written.Has(ctest.Must(p.Global(name))) != strings.Contains(want, name) {
				t.Errorf("%s may write %s, want %s", function, written, want)
			}
		}
	}
	if written := ctest.Must(ctest.Must(p.Function("only_a")).Effects()).MayWrite; written.String() != "{a}" {
		t.Errorf("a local outlives its function: %s", written)
	}
}

func TestWhatBecomesOfArguments(t *testing.T) {
	p := load(`#include <stdlib.h>
		#include <string.h>
		struct box { char *inside; } box;
		char *saved;
		void elsewhere(char *);
		int reads(char *p) { return strlen(p); }
		char *returns(char *p) { return p + 1; }
		void keeps(char *p) { saved = p; }
		void keeps_by_callee(char *p) { keeps(p); }
		void keeps_in_struct(char *p, struct box *b) { b->inside = p; }
		void frees(char *p) { free(p); }
		void may_free(char *p) { if (*p) frees(p); }
		static void empty(void) { free(box.inside); }
		void frees_later(char *p) { box.inside = p; empty(); }
		void passes_on(char *p) { elsewhere(p); }`)
	for function, want := range map[string]pass.ArgUse{
		"reads": {Frees: pass.No}, "returns": {MayReturn: true, Frees: pass.No}, "keeps": {MayKeep: true, Frees: pass.No},
		"keeps_by_callee": {MayKeep: true, Frees: pass.No}, "keeps_in_struct": {MayKeep: true, Frees: pass.No},
		"frees": {Frees: pass.Must}, "may_free": {Frees: pass.May}, "frees_later": {MayKeep: true, Frees: pass.May}, "passes_on": {MayKeep: true, Frees: pass.May},
	} {
		if got := ctest.Must(ctest.Must(p.Function(function)).Effects()).Args[0]; got != want {
			t.Errorf("%s: %+v, want %+v", function, got, want)
		}
	}
	if e := ctest.Must(opsOf(p, "passes_on")[0].Effects()); !e.RunsUnknownCode || !e.MayWrite.Has(ctest.Must(p.Global("saved"))) {
		t.Errorf("unknown code does %+v", e)
	}
}

const lists = `#include <stdlib.h>
	struct node { int key; struct node *next; };
	struct node *odd, *even;
	static struct node *make(void) { return calloc(1, sizeof(struct node)); }
	void set_odd(void) { odd->key = 1; }
	void set_even(void) { even->key = 2; }
	int get_odd(void) { return odd->key; }
	void (*setters[])(void) = {set_odd, set_even};
	int main(int n, char **v) { odd = make(); even = make(); setters[n & 1](); return get_odd(); }`

func TestAccessesOfSeveralFunctions(t *testing.T) {
	p := load(lists)
	get := opsOf(p, "get_odd")[1]
	if get.Text != "odd->key" || get.Member != "key" || get.Width != 4 || get.Position.Line != 7 {
		t.Errorf("the load is %+v", get)
	}
	if odd, even := ctest.Must(get.Alias(opsOf(p, "set_odd")[1])), ctest.Must(get.Alias(opsOf(p, "set_even")[1])); odd == pass.No || even != pass.No {
		t.Errorf("the same list: %s; the other: %s", odd, even)
	}
	calls := ctest.Must(p.Callers(ctest.Must(p.Function("set_even"))))
	callees, isComplete, err := calls[0].Callees()
	if len(calls) != 1 || len(callees) != 2 || !isComplete || err != nil {
		t.Errorf("%v reaches %v, %t, %v", calls, callees, isComplete, err)
	}
}

func TestAnswersThatNoEdgeGives(t *testing.T) {
	p := load(`#include <stdlib.h>
		static const int table[4] = {1, 2, 3, 4};
		static int kept;
		int *outside;
		void publish(void) { outside = &kept; }
		int twice(int i) { const int *p = table + i; int first = table[i & 1]; return first + *p; }
		void sort(int *v, int (*order)(const void *, const void *)) { qsort(v, 2, sizeof *v, order); }`)
	loads := opsOf(p, "twice")
	if ctest.Must(loads[1].Reads(loads[0])) == pass.No {
		t.Error("a const variable is not read through a pointer")
	}
	if _, isComplete, err := opsOf(p, "sort")[0].Callees(); isComplete || err != nil {
		t.Errorf("qsort calls nothing unknown: %v", err)
	}
	if !ctest.Must(p.Global("a.c:3:kept")).HasEscaped {
		t.Error("kept has not escaped")
	}
}

func TestAMustInALoopIsNoMust(t *testing.T) {
	p := load("int *next(void); int again(int *);\nvoid f(int n) { for (;;) { int *p = next(); *p = 1; if (n--) continue; *p = 2; break; } }\nvoid g(int *p) { *p = 1; *p = 2; }")
	for function, want := range map[string]bool{"f": false, "g": true} {
		ops := opsOf(p, function)
		_, chis, err := ops[len(ops)-1].MemorySSA()
		if err != nil || chis[0].IsMust != want || chis[0].Old.Chi.Op != ops[len(ops)-2] {
			t.Errorf("%s: %+v, %v", function, chis[0], err)
		}
	}
}

func failure[T pass.Verdict | pass.Effects | pass.Places | *pass.Function | *pass.Object | []*pass.Op](_ T, err error) error {
	return err
}

func TestBadQuestionsGetErrors(t *testing.T) {
	var ended *pass.Program
	p := ctest.Must(taskOn(source(lists), "a.c").Load(context.Background(), func(p *pass.Program) { ended = p }))
	other := load(lists, "-pta=basic")
	access, call := opsOf(p, "get_odd")[1], opsOf(p, "main")[0]
	var noOp *pass.Op
	_, _, noCall := access.Callees()
	_, _, noForm := new(pass.Op).MemorySSA()
	for i, err := range []error{
		failure(p.Function("absent")), failure(p.Global("main")), failure(ended.Function("main")), failure(new(pass.Program).Global("odd")),
		failure(access.Alias(nil)), failure(noOp.Alias(access)), failure(access.Alias(call)), failure(access.Alias(opsOf(other, "get_odd")[1])),
		failure(call.Writes(access)), failure(access.Value.Targets()), failure(call.Address.Targets()), failure(noOp.Effects()),
		failure(p.Callers(nil)), failure(new(pass.Function).Effects()), failure(opsOf(other, "get_odd")[1].Address.Targets()), noCall, noForm,
	} {
		if err == nil || strings.Contains(err.Error(), "internal") {
			t.Errorf("question %d gets %v", i, err)
		}
	}
	if _, err := taskOn(source("int f(void) { return x; }"), "a.c").Load(context.Background()); err == nil || !strings.HasPrefix(err.Error(), "a.c:1:") {
		t.Errorf("bad C gives %v", err)
	}
}

// everyAnswer asks all that can be asked.
func everyAnswer(p *pass.Program) string {
	var text strings.Builder
	for f := range p.Functions() {
		fmt.Fprintln(&text, ctest.Must(f.Effects()).MayRead, ctest.Must(p.Callers(f)))
		for op := range f.Ops() {
			mus, chis, _ := op.MemorySSA()
			fmt.Fprintln(&text, op, ctest.Must(op.Effects()).MayWrite, len(mus), len(chis))
			for other := range f.Ops() {
				alias, _ := op.Alias(other)
				writes, _ := op.Writes(other)
				fmt.Fprintln(&text, alias, writes)
			}
		}
	}
	return text.String()
}

func TestEightGoroutines(t *testing.T) {
	want, shared := everyAnswer(load(lists)), load(lists)
	before := os.Environ()
	var group sync.WaitGroup
	for i := range 8 {
		group.Go(func() {
			own := load(lists, "--cpp="+[]string{"cc", "gcc"}[i%2])
			if everyAnswer(shared) != want || everyAnswer(own) != want {
				t.Error("the answers differ")
			}
		})
	}
	group.Wait()
	if !slices.Equal(slices.Sorted(slices.Values(before)), slices.Sorted(slices.Values(os.Environ()))) {
		t.Error("the environment has changed")
	}
}

// slowFiles cancels a context at the first file, and serves that only when it is told to.
type slowFiles struct {
	cancel  func()
	proceed chan struct{}
}

func (s slowFiles) Open(string) (fs.File, error) {
	s.cancel()
	<-s.proceed
	return nil, fs.ErrNotExist
}

func TestLoadCanBeCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(context.Background())
	files := slowFiles{cancel, make(chan struct{})}
	defer close(files.proceed)
	if _, err := taskOn(files, "a.c").Load(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("Load returns %v", err)
	}
}
