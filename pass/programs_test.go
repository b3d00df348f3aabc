package pass_test

import (
	"errors"
	"testing"
	"time"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/differ"
)

// compare fails on any difference from gcc, and returns the results.
func compare(t *testing.T, programs []differ.Program, timeout time.Duration, modes ...string) (results []differ.Result, tally differ.Tally) {
	results = ctest.Must(differ.Runner{Work: t.TempDir(), Modes: modes, Timeout: timeout}.Compare(programs))
	for _, r := range results {
		tally.Add(r)
		if r.Describe(false) != "" {
			t.Error(r.Describe(false))
		}
	}
	return results, tally
}

// These programs check their own results. Without inlining, the analysis has to
// get the calls right.
func TestProgramsInTestdata(t *testing.T) {
	programs := ctest.Must(differ.Find([]string{"../testdata/soundness", "../testdata/rewrites", "../testdata/language"}, nil))
	results, _ := compare(t, programs, time.Minute, "levpa", "levpa+off=inline", "levpa+verify", "sfs+off=inline", "quda+off=inline", "steens+off=inline", "basic")
	for _, r := range results {
		if r.Expected.Status != 0 {
			t.Errorf("%s fails under gcc: %s", r.Name, r.Expected.Stdout)
		}
	}
}

func TestGeneratedPrograms(t *testing.T) {
	programs := ctest.Must(differ.Generate(t.TempDir(), 1, 10))
	compare(t, programs, time.Minute, "levpa", "levpa+verify", "sfs+heap=quda+verify", "eagermerge")
}

func TestCsmithPrograms(t *testing.T) {
	programs, err := differ.Csmith(t.TempDir(), 1, 10)
	if errors.Is(err, differ.ErrNoCsmith) {
		t.Skip(err)
	}
	// Some of Csmith's programs never end.
	if _, tally := compare(t, ctest.Must(programs, err), time.Minute, "levpa"); tally.NoReference > len(programs)/2 {
		t.Error(tally)
	}
}
