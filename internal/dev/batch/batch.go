// Package batch compiles and runs many C programs at a small cost each, for
// tests and the differential runner.
//
// Two costs dominate a small program: ccgo parses all of libc to learn its
// symbols, and Go links libc again. So ccgo is shown a copy of libc without
// function bodies, and the programs become packages of one executable.
package batch

import (
	"bytes"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/host/scratch"
)

// Batch is a set of Go programs to build together.
type Batch struct {
	// Checks may be set before Build.
	Checks   Checks
	dir      string
	programs []string
}

// Checks is what Go checks while a program runs.
type Checks int

// Go's -race flag turns checkptr on as well.
const (
	NoChecks Checks = iota
	Races
	RacesAndPointers
)

// New returns an empty batch that works in dir.
func New(dir string) (*Batch, error) {
	module, err := scratch.Open()
	if err != nil {
		return nil, err
	}
	if err := os.MkdirAll(dir, 0o755); err != nil {
		return nil, err
	}
	for _, name := range []string{"go.mod", "go.sum"} {
		data, err := os.ReadFile(filepath.Join(module.Dir, name))
		if err == nil {
			err = os.WriteFile(filepath.Join(dir, name), data, 0o644)
		}
		if err != nil {
			return nil, err
		}
	}
	return &Batch{dir: dir}, nil
}

// Add takes in ccgo's output for a program, and returns the program's name.
func (b *Batch) Add(source []byte) (string, error) {
	name := fmt.Sprintf("p%d", len(b.programs))
	b.programs = append(b.programs, name)
	_, source, _ = bytes.Cut(source, []byte("\n"))
	source = bytes.Replace(source, []byte("\npackage main\n"), []byte("\npackage "+name+"\n"), 1)
	source = bytes.Replace(source, []byte("\nfunc main() {"), []byte("\nfunc BatchMain() {"), 1)
	if err := os.MkdirAll(filepath.Join(b.dir, name), 0o755); err != nil {
		return "", err
	}
	return name, os.WriteFile(filepath.Join(b.dir, name, "program.go"), source, 0o644)
}

// Build links the programs, and returns the errors of those that Go rejects.
func (b *Batch) Build() (rejected map[string]string, err error) {
	rejected = map[string]string{}
	failure := regexp.MustCompile(`(?m)^(?:\./)?(p\d+)/program\.go:.*|^# levcc\.scratch/(p\d+)$|undefined: (p\d+)\.BatchMain`)
	for {
		if err := os.WriteFile(filepath.Join(b.dir, "main.go"), b.dispatcher(rejected), 0o644); err != nil {
			return nil, err
		}
		out, err := b.buildCommand().CombinedOutput()
		if err == nil {
			return rejected, nil
		}
		before := len(rejected)
		for _, m := range failure.FindAllStringSubmatch(string(out), -1) {
			rejected[m[1]+m[2]+m[3]] += m[0] + "\n"
		}
		if len(rejected) == before {
			return nil, fmt.Errorf("go build: %w\n%s", err, out)
		}
	}
}

func (b *Batch) buildCommand() *exec.Cmd {
	flags, cgo := []string{"-gcflags=levcc.scratch/...=-dwarf=false"}, "0"
	if b.Checks == Races {
		flags[0] += " -d=checkptr=0"
	}
	if b.Checks != NoChecks {
		flags, cgo = append(flags, "-race"), "1"
	}
	cmd := exec.Command("go", slices.Concat([]string{"build", "-mod=mod", "-ldflags=-s -w", "-o", "batch.exe"}, flags, []string{"."})...)
	cmd.Dir = b.dir
	cmd.Env = append(os.Environ(), "GOWORK=off", "GOFLAGS=-buildvcs=false", "GO111MODULE=on", "CGO_ENABLED="+cgo, "CC="+HostCompiler(), "GOGC=400")
	return cmd
}

func (b *Batch) dispatcher(rejected map[string]string) []byte {
	var imports, cases strings.Builder
	for _, name := range b.programs {
		if rejected[name] == "" {
			fmt.Fprintf(&imports, "import \"levcc.scratch/%s\"\n", name)
			fmt.Fprintf(&cases, "case %q:\n%[1]s.BatchMain()\n", name)
		}
	}
	return fmt.Appendf(nil, "package main\nimport \"os\"\n%sfunc main() {\nswitch os.Getenv(\"LEVCC_BATCH\") {\n%s}\n}\n", &imports, &cases)
}
