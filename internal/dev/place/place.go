// Package place runs the levcc command in a directory of a test's own, as a user would.
package place

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/batch"
	"github.com/levcc/levcc/internal/dev/ctest"
	"github.com/levcc/levcc/internal/host/scratch"
)

// Variables by which Main tells each Place where things are.
const (
	checkoutVariable = "LEVCC_TEST_CHECKOUT"
	driverVariable   = "LEVCC_TEST_DRIVER"
)

// Main serves as a package's TestMain. It builds levcc and any further commands
// of the checkout once, and puts them first on the PATH.
func Main(m *testing.M, commands ...string) {
	dir := ctest.Must(os.MkdirTemp("", "levcc-test-"))
	defer func() { _ = os.RemoveAll(dir) }()
	checkout := filepath.Dir(strings.TrimSpace(string(ctest.Must(exec.Command("go", "env", "GOMOD").Output()))))
	build := exec.Command("go", append([]string{"build", "-ldflags=-s -w", "-o", dir, "./cmd/levcc"}, commands...)...)
	build.Dir = checkout
	if out, err := build.CombinedOutput(); err != nil {
		panic(string(out))
	}
	ctest.Must(0, os.Setenv("PATH", dir+string(os.PathListSeparator)+os.Getenv("PATH")))
	ctest.Must(0, os.Setenv(checkoutVariable, checkout))
	ctest.Must(0, os.Setenv(driverVariable, ctest.Must(batch.QuickLibc(filepath.Join(dir, "libc")))))
	m.Run()
}

// InCheckout returns the absolute form of a path in levcc's repository.
func InCheckout(path string) string { return filepath.Join(os.Getenv(checkoutVariable), path) }

// Place is a directory outside any Go module, with a temporary directory of its own.
type Place struct {
	*testing.T
	Dir, Temp string
	// Env is added to the environment of each command.
	Env    []string
	driver string
}

// New returns a place with the files. In it levcc finds the libc of
// [batch.QuickLibc], which saves half of a small compile.
func New(t *testing.T, files map[string]string) *Place {
	p := &Place{T: t, Dir: t.TempDir(), Temp: t.TempDir(), driver: os.Getenv(driverVariable)}
	for name, text := range files {
		p.Write(name, text)
	}
	return p
}

// WithoutShortcuts makes levcc look for libc as it does for a user, and read all of it.
func (p *Place) WithoutShortcuts() *Place {
	p.driver = "off"
	return p
}

// InModule makes the place a Go module that requires libc.
func (p *Place) InModule() *Place {
	module := ctest.Must(scratch.Open())
	for _, name := range []string{"go.mod", "go.sum"} {
		p.Write(name, string(ctest.Must(os.ReadFile(filepath.Join(module.Dir, name)))))
	}
	return p
}

// Write creates or replaces a file.
func (p *Place) Write(name, text string) {
	file := filepath.Join(p.Dir, name)
	ctest.Must(0, os.MkdirAll(filepath.Dir(file), 0o755))
	ctest.Must(0, os.WriteFile(file, []byte(text), 0o644))
}

// Read returns the text of a file.
func (p *Place) Read(name string) string {
	return string(ctest.Must(os.ReadFile(filepath.Join(p.Dir, name))))
}

// Command returns a command that will run in the place.
func (p *Place) Command(args ...string) *exec.Cmd {
	cmd := exec.Command(args[0], args[1:]...)
	cmd.Dir = p.Dir
	cmd.Env = slices.Concat(os.Environ(), []string{"TMPDIR=" + p.Temp, "GOPACKAGESDRIVER=" + p.driver, "GOGC=400"}, p.Env)
	return cmd
}

// Want runs a command, which must end with the status and print all the parts.
func (p *Place) Want(status int, args []string, parts ...string) string {
	p.Helper()
	cmd := p.Command(args...)
	out, err := cmd.CombinedOutput()
	text := string(out)
	if cmd.ProcessState.ExitCode() != status || strings.Contains(text, "goroutine ") {
		p.Fatalf("%v: %v, want status %d\n%s", args, err, status, text)
	}
	for _, part := range parts {
		if !strings.Contains(text, part) {
			p.Errorf("%v: no %q in\n%s", args, part, text)
		}
	}
	return text
}

// Do is Want for a command that succeeds and has no spaces in its arguments.
func (p *Place) Do(command string, parts ...string) {
	p.Helper()
	p.Want(0, strings.Fields(command), parts...)
}

// GoTest runs a Go test in the generated package lib, with tls ready.
func (p *Place) GoTest(declarations, body string) {
	p.Helper()
	p.Write("lib/call_test.go", "package lib\nimport (\"testing\"; \"unsafe\"; \"modernc.org/libc\")\n"+declarations+
		"\nfunc TestCall(t *testing.T) { tls := libc.NewTLS()\n"+body+"}")
	p.Do("go test -vet=off ./lib", "ok")
}

// WantNoTemporaries fails if a command has left a temporary file.
func (p *Place) WantNoTemporaries() {
	p.Helper()
	if left := ctest.Must(os.ReadDir(p.Temp)); len(left) > 0 {
		p.Errorf("temporary files are left: %v", left)
	}
}
