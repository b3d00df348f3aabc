// Package programs runs the C programs in testdata, built by levcc and by gcc.
package programs

import (
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/dev/differ"
)

func TestMain(m *testing.M) { batch.Main(m) }

// These programs check their own results. Without inlining, the analysis has to
// get the calls right.
func TestProgramsInTestdata(t *testing.T) {
	programs := ctest.Must(differ.Find([]string{"../../testdata/soundness", "../../testdata/rewrites", "../../testdata/language"}, nil))
	results, _ := differ.Test(t, programs, "levpa", "levpa+off=inline", "levpa+verify", "sfs+off=inline", "quda+off=inline", "steens+off=inline", "basic")
	for _, r := range results {
		if r.Expected.Status != 0 {
			t.Errorf("%s fails under gcc: %s", r.Name, r.Expected.Stdout)
		}
	}
}
