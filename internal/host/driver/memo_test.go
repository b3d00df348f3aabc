package driver_test

import (
	"os"
	"path/filepath"
	"runtime"
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/host/driver"
	"github.com/levcc/levcc/pass"
)

func TestMain(m *testing.M) { batch.Main(m) }

func TestMemoChangesNoOutput(t *testing.T) {
	source := ctest.Write(t, "a.c", "")
	output := filepath.Join(t.TempDir(), "a.go")
	memo := t.TempDir()
	compile := func(memo, text, flag string) string {
		t.Setenv(driver.MemoVariable, memo)
		ctest.Must(0, os.WriteFile(source, []byte(text), 0o644))
		args := []string{"levcc", "--package-name=lib", flag, "-o", output, source}
		ctest.Must(0, pass.NewTask(runtime.GOOS, runtime.GOARCH, args, nil, nil, nil).Main())
		return string(ctest.Must(os.ReadFile(output)))
	}
	// A run that cannot be recalled leaves an entry for its unit and one for its link.
	for _, c := range []struct {
		text, flag string
		entries    int
	}{
		{"int f(int *p) { return *p; }", "-pta=levpa", 2},
		{"int f(int *p) { return *p; }", "-pta=basic", 2},
		{"int f(int *p) { return *p; }", "--prefix-external=X", 4},
		{"int f(int *renamed) { return *renamed; }", "-pta=levpa", 6},
	} {
		if compile(memo, c.text, c.flag) != compile("", c.text, c.flag) {
			t.Errorf("%s %s: the memo changes the Go", c.flag, c.text)
		}
		if got := len(ctest.Must(os.ReadDir(memo))); got != c.entries {
			t.Errorf("%s %s: %d entries, want %d", c.flag, c.text, got, c.entries)
		}
	}
}
