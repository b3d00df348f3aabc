// Package random runs generated C programs, built by levcc and by gcc.
package random

import (
	"errors"
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/differ"
	"github.com/levcc/levcc/internal/dev/randprog"
)

func TestMain(m *testing.M) { batch.Main(m) }

func TestGeneratedPrograms(t *testing.T) {
	programs := ctest.Must(differ.Generate(t.TempDir(), 1, 10, randprog.Choice{}))
	differ.Test(t, programs, "levpa", "levpa+verify", "sfs+heap=quda+verify", "eagermerge")
}

func TestOverlappingAccesses(t *testing.T) {
	programs := ctest.Must(differ.Generate(t.TempDir(), 11, 6, randprog.Choice{With: []randprog.Kind{randprog.Overlaps}}))
	differ.Test(t, programs, "levpa", "levpa+off=inline")
}

func TestCsmithPrograms(t *testing.T) {
	programs, err := differ.Csmith(t.TempDir(), 1, 10)
	if errors.Is(err, differ.ErrNoCsmith) {
		t.Skip(err)
	}
	// Some of Csmith's programs never end.
	if _, tally := differ.Test(t, ctest.Must(programs, err), "levpa"); tally.NoReference > len(programs)/2 {
		t.Error(tally)
	}
}
