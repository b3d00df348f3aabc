package aliasoracle_test

import (
	"slices"
	"testing"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/quda"
	"github.com/levcc/levcc/memssa"
	"github.com/levcc/levcc/optimize"
)

const crosswise = `int a, b;
void set(int *p) { *p = 3; }
int across_store(int *p, int *q) { int x = *q;
	*p = 1;
	return x + *q; }
int across_call(int *p, int *q) { int x = *q;
	set(p);
	return x + *q; }
int overwritten(int *p, int *q) {
	*p = 1;
	int x = *q;
	*p = x; return x; }
int forwarded(int *p, int n) {
	*p = n;
	return *p; }
void before_call(int *p) {
	*p = 1;
	set(p); }
void twice(int *p, int n) {
	*p = 1;
	*p = n; }
int main(void) {
	twice(&a, b); twice(&b, a); before_call(&a); before_call(&b);
	return across_store(&a, &b) + across_store(&b, &a) + across_call(&a, &b) + across_call(&b, &a) +
		overwritten(&a, &b) + overwritten(&b, &a) + forwarded(&a, b) + forwarded(&b, a) + a + b;
}`

// The passes read the form: what it does not say, they do not do.
func TestRewritesRestOnTheForm(t *testing.T) {
	weaken := func(_ *ir.Value, chi *memssa.Chi) { chi.Cond = cond.True }
	doubt := func(_ *ir.Value, chi *memssa.Chi) { chi.Must = false }
	for _, c := range []struct {
		name, pass string
		// The χ is on the first line, and the rewrite on the second.
		chi, rewritten int32
		change         func(*ir.Value, *memssa.Chi)
	}{
		{"the condition of a store", "loads", 4, 5, weaken},
		{"the condition of a call", "loads", 7, 8, weaken},
		{"the condition of the dead store", "stores", 10, 10, weaken},
		{"a store's must", "loads", 14, 15, doubt},
		{"a later store's must", "stores", 21, 20, doubt},
		{"a call's must", "stores", 18, 17, doubt},
	} {
		for _, tampered := range []bool{false, true} {
			program := ctest.Source(t, crosswise)
			oracle := aliasoracle.New(program, aliasoracle.Config{
				Mode: aliasoracle.LevPA, Heap: quda.Site, Budget: pta.DefaultBudget(1), World: pta.World{Models: libc.NewTable()},
			})
			oracle.Refine()
			if tampered {
				oracle.Tamper(c.chi, c.change)
			}
			options := optimize.Options{Off: []string{"inline"}, Limit: optimize.Unlimited, Remarks: true, Check: true}
			report := optimize.New(program, oracle.World(), options).Finish(oracle)
			made := slices.ContainsFunc(report.Remarks, func(r optimize.Remark) bool { return r.Number > 0 && r.Pass == c.pass && r.Pos.Line == c.rewritten })
			if made == tampered {
				t.Errorf("%s: tampered is %t, and so is rewritten", c.name, made)
			}
		}
	}
}

func TestAliasComparesTheSidesOfACopy(t *testing.T) {
	program := ctest.Source(t, `struct pair { int x, y; } a, b;
		void apart(struct pair *p, struct pair *q) { *p = *q; }
		void either(struct pair *p, struct pair *q) { *p = *q; }
		void same(struct pair *p) { *p = *p; }
		int main(int n, char **v) { apart(&a, &b); either(&a, n ? &a : &b); same(&a); }`)
	oracle := aliasoracle.New(program, aliasoracle.Config{
		Mode: aliasoracle.Andersen, Heap: quda.Site, Budget: pta.DefaultBudget(1), World: pta.World{Models: libc.NewTable()},
	})
	oracle.Refine()
	for name, want := range map[string]aliasoracle.Answer{"apart": aliasoracle.No, "either": aliasoracle.May, "same": aliasoracle.Must} {
		f := ctest.Func(program, name)
		values := f.Entry().Values
		view, op := oracle.For(f, "test"), values[slices.IndexFunc(values, func(v *ir.Value) bool { return v.Op == ir.OpMemCopy })]
		if got := view.Alias(view.Of(op), view.SourceOf(op)); got != want {
			t.Errorf("%s: %s, want %s", name, got, want)
		}
	}
}
