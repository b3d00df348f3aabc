package expect_test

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

func check(args ...string) (assertions []pass.Assertion, printed string, err error) {
	var out strings.Builder
	assertions, err = pass.NewTask(runtime.GOOS, runtime.GOARCH, append([]string{"levcc"}, args...), &out, &out, nil).Check()
	return assertions, out.String(), err
}

func TestLaterPassesDoNotMislead(t *testing.T) {
	for _, name := range []string{"accesses.c", "loops.c", "program.c"} {
		file := filepath.Join("testdata", name)
		assertions, _, err := check(file)
		if err != nil {
			t.Fatal(err)
		}
		lines := map[int]bool{}
		for _, a := range assertions {
			lines[a.Line] = true
			if a.Verdict != "ok" {
				t.Error(a)
			}
		}
		if want := strings.Count(string(ctest.Must(os.ReadFile(file))), "// levcc:"); len(lines) != want {
			t.Errorf("%s: %d lines were checked, want %d", file, len(lines), want)
		}
	}
}
