// Package programs runs the C programs in testdata/language, testdata/rewrites and
// testdata/eliminations, built by levcc and by gcc.
package programs

import (
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/differ"
)

func TestMain(m *testing.M) { batch.Main(m) }

func TestLanguage(t *testing.T) { differ.TestDirectory(t, "../../testdata/language") }

func TestRewrites(t *testing.T) { differ.TestDirectory(t, "../../testdata/rewrites") }

// Most of the cases are meant for an open world, in which their callers prove nothing.
func TestEliminationsRun(t *testing.T) {
	differ.TestDirectoryUnder(t, "../../testdata/eliminations", "levpa", "levpa+world=open", "levpa+off=inline+verify", "basic")
}
