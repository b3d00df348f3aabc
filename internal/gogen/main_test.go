package gogen_test

import (
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/pass"
)

func TestMain(m *testing.M) { batch.Main(m) }

// run returns the Go file, and what levcc prints.
func run(t *testing.T, args ...string) (source, messages string, err error) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "out.go")
	var out strings.Builder
	err = pass.NewTask(runtime.GOOS, runtime.GOARCH, append([]string{"levcc", "-o", file}, args...), &out, &out, nil).Main()
	if err != nil {
		return "", out.String(), err
	}
	return string(ctest.Must(os.ReadFile(file))), out.String(), nil
}

// compiled also fails if levcc has got round a fault of its own.
func compiled(t *testing.T, args ...string) string {
	t.Helper()
	source, messages, err := run(t, args...)
	if err != nil || strings.Contains(messages, "internal error") {
		t.Fatalf("%v\n%s", err, messages)
	}
	return source
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in\n%s", part, text)
		}
	}
}
