// Package batch compiles and runs many C programs at a small cost each, for
// tests and the differential runner.
//
// Two costs dominate a small program: ccgo parses all of libc to learn its
// symbols, and Go links libc again. So ccgo is shown a copy of libc without
// function bodies, and the programs become packages of one executable.
package batch

import (
	"bytes"
	"crypto/sha256"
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
	module   *scratch.Module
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
	dir, err := filepath.Abs(dir)
	if err != nil {
		return nil, err
	}
	module, err := scratch.Open()
	if err != nil {
		return nil, err
	}
	return &Batch{dir: dir, module: module}, os.MkdirAll(dir, 0o755)
}

// Add takes in ccgo's output for a program, and returns the program's name. Equal
// programs have one name, and so are compiled once, even across batches.
func (b *Batch) Add(source []byte) (string, error) {
	_, source, _ = bytes.Cut(source, []byte("\n"))
	digest := sha256.Sum256(source)
	name := fmt.Sprintf("p%x", digest[:8])
	if slices.Contains(b.programs, name) {
		return name, nil
	}
	b.programs = append(b.programs, name)
	source = bytes.Replace(source, []byte("\npackage main\n"), []byte("\npackage "+name+"\n"), 1)
	source = bytes.Replace(source, []byte("\nfunc main() {"), []byte("\nfunc BatchMain() {"), 1)
	return name, os.WriteFile(filepath.Join(b.dir, name+".go"), source, 0o644)
}

// overlay shows the files as packages of the scratch module. Go's build cache knows a
// package by its directory too, and the batch's own is new each time.
func (b *Batch) overlay() (flag string, err error) {
	files := map[string]string{filepath.Join(b.module.Dir, "batch", "main.go"): filepath.Join(b.dir, "main.go")}
	for _, name := range b.programs {
		files[filepath.Join(b.module.Dir, name, name+".go")] = filepath.Join(b.dir, name+".go")
	}
	return scratch.WriteOverlay(b.dir, files)
}

// Build links the programs, and returns the errors of those that Go rejects.
func (b *Batch) Build() (rejected map[string]string, err error) {
	rejected = map[string]string{}
	overlay, err := b.overlay()
	if err != nil {
		return nil, err
	}
	failure := regexp.MustCompile(`(?m)^\S*\b(p[0-9a-f]{16})\.go:.*|^# levcc\.scratch/(p\w+)$|undefined: (p\w+)\.BatchMain`)
	for {
		if err := os.WriteFile(filepath.Join(b.dir, "main.go"), b.dispatcher(rejected), 0o644); err != nil {
			return nil, err
		}
		out, err := b.buildCommand(overlay).CombinedOutput()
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

func (b *Batch) buildCommand(overlay string) *exec.Cmd {
	flags, cgo := []string{"-gcflags=levcc.scratch/...=-dwarf=false"}, "0"
	if b.Checks == Races {
		flags[0] += " -d=checkptr=0"
	}
	if b.Checks != NoChecks {
		flags, cgo = append(flags, "-race"), "1"
	}
	cmd := exec.Command("go", slices.Concat([]string{"build", "-mod=mod", "-ldflags=-s -w", overlay, "-o", filepath.Join(b.dir, "batch.exe")}, flags, []string{"./batch"})...)
	cmd.Dir = b.module.Dir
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
