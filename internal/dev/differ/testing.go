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
