package differ

import (
	"testing"
	"time"
)

// Test fails on any difference from gcc under the modes, and returns the results.
func Test(t *testing.T, programs []Program, modes ...string) (results []Result, tally Tally) {
	t.Helper()
	results, err := Runner{Work: t.TempDir(), Modes: modes, Timeout: time.Minute}.Compare(programs)
	if err != nil {
		t.Fatal(err)
	}
	for _, r := range results {
		tally.Add(r)
		if fault := r.Describe(false); fault != "" {
			t.Error(fault)
		}
	}
	return results, tally
}

// TestDirectory runs the programs in dir, which check their own results, under each kind of
// analysis. Without inlining, the analysis has to get the calls right.
func TestDirectory(t *testing.T, dir string) {
	TestDirectoryUnder(t, dir, "levpa", "levpa+off=inline", "levpa+verify", "sfs+off=inline", "quda+off=inline", "steens+off=inline", "basic")
}

// TestDirectoryUnder runs the programs in dir, which check their own results, under the modes.
func TestDirectoryUnder(t *testing.T, dir string, modes ...string) {
	programs, err := Find([]string{dir}, nil)
	if err != nil || len(programs) == 0 {
		t.Fatalf("%d programs in %s: %v", len(programs), dir, err)
	}
	results, _ := Test(t, programs, modes...)
	for _, r := range results {
		if r.Expected.Status != 0 {
			t.Errorf("%s fails under gcc: %s", r.Name, r.Expected.Stdout)
		}
	}
}
