package pass

import (
	"encoding/json"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/inspect/statistics"
)

func TestMain(m *testing.M) { batch.Main(m) }

// newTask returns a task that verifies its IR and memory SSA, and all that it prints.
func newTask(args ...string) (*Task, *strings.Builder) {
	out := &strings.Builder{}
	task := NewTask(runtime.GOOS, runtime.GOARCH, append([]string{"levcc"}, args...), out, out, nil)
	task.checked = true
	return task, out
}

// analyzed returns what levcc analyze prints, and its statistics.
func analyzed(t testing.TB, args ...string) (string, statistics.Figures) {
	t.Helper()
	file := filepath.Join(t.TempDir(), "stats.json")
	task, out := newTask(append(args, "-pta-stats="+file)...)
	if err := task.Analyze(); err != nil {
		t.Fatal(err)
	}
	var stats statistics.Figures
	if err := json.Unmarshal(ctest.Must(os.ReadFile(file)), &stats); err != nil {
		t.Fatal(err)
	}
	return out.String(), stats
}

// compiled returns the Go file, without the line that names the command.
func compiled(t *testing.T, args ...string) string {
	t.Helper()
	file := filepath.Join(t.TempDir(), "out.go")
	task, _ := newTask(append(args, "-o", file)...)
	if err := task.Main(); err != nil {
		t.Fatal(err)
	}
	_, text, _ := strings.Cut(string(ctest.Must(os.ReadFile(file))), "\n")
	return text
}

func wantAll(t *testing.T, text string, parts ...string) {
	t.Helper()
	for _, part := range parts {
		if !strings.Contains(text, part) {
			t.Errorf("no %q in\n%s", part, text)
		}
	}
}
