package programs

import (
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/pass"
)

// leastCases keeps the suite from shrinking unnoticed, as it would if its comments were not read.
const leastCases = 220

func TestEliminationsGoOrStay(t *testing.T) {
	cases, staying := 0, 0
	for _, file := range ctest.Must(filepath.Glob("../../testdata/eliminations/*.c")) {
		task := pass.NewTask(runtime.GOOS, runtime.GOARCH, []string{"levcc", file}, nil, nil, nil)
		for _, assertion := range ctest.Must(task.Check()) {
			cases++
			if strings.HasSuffix(assertion.Kind, " stays") {
				staying++
			}
			if assertion.Verdict != "ok" {
				t.Error(assertion)
			}
		}
	}
	if cases < leastCases || 3*staying <= cases {
		t.Errorf("%d cases, of which %d must stay; want at least %d, and over a third", cases, staying, leastCases)
	}
}
