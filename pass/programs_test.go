package pass_test

import (
	"errors"
	"testing"
	"time"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/differ"
)

// compare fails on any difference from stock ccgo, and returns the results.
func compare(t *testing.T, programs []differ.Program, timeout time.Duration, modes ...string) (results []differ.Result, tally differ.Tally) {
	results = ctest.Must(differ.Compare(t.TempDir(), programs, modes, timeout))
	for _, r := range results {
		if tally.Add(r); r.Describe(false) != "" {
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
		if r.StockFails != "" || r.Expected.Status != 0 {
			t.Errorf("%s fails under stock ccgo: %s%s", r.Name, r.StockFails, r.Expected.Stdout)
		}
	}
}

func TestGeneratedPrograms(t *testing.T) {
	programs := ctest.Must(differ.Generate(t.TempDir(), 1, 10))
	if _, tally := compare(t, programs, time.Minute, "levpa", "levpa+verify", "sfs+heap=quda+verify", "eagermerge"); tally.StockFails > 0 {
		t.Error(tally)
	}
}

func TestCsmithPrograms(t *testing.T) {
	programs, err := differ.Csmith(t.TempDir(), 1, 10)
	if errors.Is(err, differ.ErrNoCsmith) {
		t.Skip(err)
	}
	// Some of Csmith's programs never end.
	if _, tally := compare(t, ctest.Must(programs, err), 3*time.Second, "levpa"); tally.StockFails > len(programs)/2 {
		t.Error(tally)
	}
}
