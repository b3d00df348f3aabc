// Package soundness runs the C programs in testdata/soundness, which an unsound rewrite would break.
package soundness

import (
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/differ"
)

func TestMain(m *testing.M) { batch.Main(m) }

func TestSoundness(t *testing.T) { differ.TestDirectory(t, "../../testdata/soundness") }
