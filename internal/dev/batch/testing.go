package batch

import (
	"os"
	"runtime/debug"
	"testing"
)

// Main serves as the TestMain of a package that compiles C in its own process. It
// calls [UseShortcuts], and trades memory for the collector's time.
func Main(m *testing.M) {
	debug.SetGCPercent(800)
	debug.SetMemoryLimit(1 << 30)
	dir, err := os.MkdirTemp("", "levcc-test-")
	if err != nil {
		panic(err)
	}
	defer func() { _ = os.RemoveAll(dir) }()
	if err := UseShortcuts(dir); err != nil {
		panic(err)
	}
	m.Run()
}
