// Package programs runs the C programs in testdata/language and testdata/rewrites, built by levcc and by gcc.
package programs

import (
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/differ"
)

func TestMain(m *testing.M) { batch.Main(m) }

func TestLanguage(t *testing.T) { differ.TestDirectory(t, "../../testdata/language") }

func TestRewrites(t *testing.T) { differ.TestDirectory(t, "../../testdata/rewrites") }
