package memssa_test

import (
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
)

func TestVerifierFindsMissingPhi(t *testing.T) {
	f := ctest.Func(ctest.Source(t, "int g; void f(int c) { if (c) g = 1; g++; }"), "f")
	form := memssa.New(f, 1)
	for v := range f.Values() {
		if v.Op == ir.OpStore {
			form.Add(v.Block, &memssa.Site{At: v, Chis: make([]memssa.Chi, 1)})
		}
	}
	form.Build(f.Dominators())
	if err := form.Verify(); err != nil {
		t.Fatal(err)
	}
	clear(form.Phis)
	if form.Verify() == nil {
		t.Error("a form without its φ passes")
	}
}
