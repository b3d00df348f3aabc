package clients

import (
	"errors"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/place"
	"github.com/levcc/levcc/pass"
)

func TestBadRewritesGetErrors(t *testing.T) {
	task := taskOn(source("volatile int v; long f(int *p, long *q, int n) { v = 1; *p = n; int x = p[1]; return x + *q + p[2]; }"), "a.c")
	var kept *pass.Rewriter
	var store *pass.Op
	ctest.Must(0, task.AddPass("mine", func(r *pass.Rewriter) error {
		ops := slices.Collect(r.Function.Ops())
		kept, store = r, ops[1]
		refusal := func(_ bool, err error) error { return err }
		ctest.Must(r.RemoveStore(store, ""))
		for i, err := range []error{
			refusal(r.RemoveStore(ops[0], "volatile")), refusal(r.RemoveStore(ops[2], "a load")), refusal(r.RemoveStore(nil, "")), refusal(r.RemoveStore(store, "twice")),
			refusal(r.ReplaceLoad(ops[3], store.Value, "another type")), refusal(r.ReplaceLoad(ops[2], ops[4].Value, "later")),
			refusal(r.ReplaceLoad(ops[2], ops[2].Value, "itself")), refusal(r.ReplaceLoad(ops[2], nil, "")), r.Miss(nil, nil, ""),
		} {
			if err == nil || strings.Contains(err.Error(), "internal") {
				t.Errorf("rewrite %d gets %v", i, err)
			}
		}
		return nil
	}))
	ctest.Must(0, task.Analyze())
	if _, err := kept.RemoveStore(store, "too late"); err == nil {
		t.Error("a rewriter outlives its pass")
	}
	idle := func(*pass.Rewriter) error { return nil }
	for _, name := range []string{"", "stores", "mine", "a,b"} {
		if task.AddPass(name, idle) == nil {
			t.Errorf("%q can name a pass", name)
		}
	}
}

func TestAFailingPassEndsTheTask(t *testing.T) {
	own := errors.New("mine")
	task := taskOn(source("int f(int *p) { return *p; }"), "a.c")
	ctest.Must(0, task.AddPass("fails", func(*pass.Rewriter) error { return own }))
	if err := task.Analyze(); !errors.Is(err, own) {
		t.Errorf("the task gives %v", err)
	}
	task = taskOn(source("int f(int *p) { return *p; }"), "a.c")
	ctest.Must(0, task.AddPass("panics", func(*pass.Rewriter) error { panic("mine") }))
	if err := task.Analyze(); err == nil || !strings.Contains(err.Error(), "a.c:1:5: the pass panics fails on f") {
		t.Errorf("the task gives %v", err)
	}
}

// The examples are built in a module of their own, where no internal package can be imported.
func TestExamplesInAnotherModule(t *testing.T) {
	files := map[string]string{}
	for _, name := range []string{"writers/main.go", "deadstores/main.go", "ledger.c"} {
		files[name] = string(ctest.Must(os.ReadFile(place.InCheckout("examples/" + name))))
		if lines := strings.Count(files[name], "\n"); lines >= 100 {
			t.Errorf("%s has %d lines", name, lines)
		}
	}
	const levcc = "github.com/levcc/levcc"
	requirements := string(ctest.Must(os.ReadFile(place.InCheckout("go.mod"))))
	files["go.mod"] = strings.Replace(requirements, levcc, "example.com/client", 1) + "require " + levcc + " v0.0.0\nreplace " + levcc + " => " + place.InCheckout("") + "\n"
	files["go.sum"] = string(ctest.Must(os.ReadFile(place.InCheckout("go.sum"))))
	p := place.New(t, files)
	p.Do("go build -ldflags=-w -o bin/ ./writers ./deadstores")
	if out := p.Want(0, strings.Fields("bin/writers errors ledger.c"), "complain\n  ledger.c:11:23: call add"); strings.Contains(out, "book") {
		t.Errorf("book writes only total:\n%s", out)
	}
	const compile = "bin/deadstores -pta-off=stores,inline -pta-remarks -o out/ledger.go ledger.c"
	p.Write("out/keep", "")
	p.Do(compile+" -pta-stats", "ledger.c:14:12: remark: removed store to e->amount: no μ uses it [unread #", "unread 1", "1 stores removed")
	p.Do("go run ./out", "741 0")
	for _, flag := range []string{" -pta-off=unread", " -pta-bisect=0", " -pta-verify"} {
		if out := p.Want(0, strings.Fields(compile+flag)); strings.Contains(out, "removed store") {
			t.Errorf("%s:\n%s", flag, out)
		}
	}
}
