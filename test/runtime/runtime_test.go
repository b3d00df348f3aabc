// Package runtime tests what Go callers, other processes and other targets see of the run time.
// What a C program can check by itself is in testdata/language and testdata/soundness.
package runtime

import (
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/place"
)

func TestMain(m *testing.M) { place.Main(m) }

const toLibrary = "levcc --prefix-external=X --package-name=lib -o lib/a.go "

// library returns a module with the files, and a directory for the package lib.
func library(t *testing.T, files map[string]string) *place.Place {
	p := place.New(t, files).InModule()
	p.Write("lib/doc.go", "package lib\n")
	return p
}

// goTest runs the body as a test of the package lib, under the race detector.
func goTest(p *place.Place, imports, body string) {
	p.Helper()
	p.Write("lib/call_test.go", "package lib\nimport (\"testing\"; \"modernc.org/libc\"; "+imports+")\n"+
		"func TestCall(t *testing.T) {\ntls := libc.NewTLS()\n"+body+"}")
	p.Do("go test -race -vet=off ./lib", "ok")
}

func wantNone(p *place.Place, text string, parts ...string) {
	p.Helper()
	for _, part := range parts {
		if strings.Contains(text, part) {
			p.Errorf("%q is in\n%s", part, text)
		}
	}
}

func TestProgramsUnderTheRaceDetector(t *testing.T) {
	p := place.New(t, nil).InModule()
	for _, program := range []string{"soundness/thread_locals.c", "language/supplied_locks.c", "language/supplied_threads.c"} {
		p.Want(0, []string{"levcc", "-o", "a.go", place.InCheckout("testdata/" + program)})
		p.Do("go run -race a.go")
	}
}
