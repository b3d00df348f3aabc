// Package batch compiles and runs many C programs at a small cost each, for
// tests and the differential runner.
//
// Two costs dominate a small program: ccgo parses all of libc to learn its
// symbols, and Go links libc again. So ccgo is shown a copy of libc without
// function bodies, and the programs become packages of one executable.
package batch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/levcc/levcc/internal/host/scratch"
)

// Batch is a set of Go programs to build together.
type Batch struct {
	dir      string
	module   *scratch.Module
	programs []string
}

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
	return &Batch{dir: dir, module: &scratch.Module{Dir: dir}}, nil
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
		_, err := b.module.Go("build", "-mod=mod", "-gcflags=levcc.scratch/...=-dwarf=false", "-ldflags=-s -w", "-o", "batch.exe", ".")
		if err == nil {
			return rejected, nil
		}
		before := len(rejected)
		for _, m := range failure.FindAllStringSubmatch(err.Error(), -1) {
			rejected[m[1]+m[2]+m[3]] += m[0] + "\n"
		}
		if len(rejected) == before {
			return nil, err
		}
	}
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

// Outcome is how a run ended.
type Outcome struct {
	Stdout, Stderr string
	Status         int
	TimedOut       bool
}

// Crashed reports whether Go's runtime, a signal or a limit ended the program.
func (o Outcome) Crashed() bool {
	return o.TimedOut || o.Status < 0 || strings.Contains(o.Stderr, "\ngoroutine ")
}

// Limits on one run. Go reserves far more address space than it uses.
const (
	maxOutput       = 16 << 20
	maxAddressSpace = 4 << 30
)

type limitedBuffer struct{ buffer bytes.Buffer }

func (b *limitedBuffer) Write(data []byte) (int, error) {
	if b.buffer.Len() > maxOutput {
		return 0, errors.New("too much output")
	}
	return b.buffer.Write(data)
}

// Run runs one program in an empty directory, under limits of time and memory.
func (b *Batch) Run(name string, timeout time.Duration, args ...string) (Outcome, error) {
	dir, err := os.MkdirTemp(b.dir, "_run")
	if err != nil {
		return Outcome{}, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	limited := fmt.Sprintf(`ulimit -v %d; exec "$0" "$@"`, maxAddressSpace>>10)
	cmd := exec.CommandContext(ctx, "sh", slices.Concat([]string{"-c", limited, filepath.Join(b.dir, "batch.exe")}, args)...)
	var stdout, stderr limitedBuffer
	cmd.Dir, cmd.Stdout, cmd.Stderr, cmd.WaitDelay = dir, &stdout, &stderr, time.Second
	cmd.Env = append(os.Environ(), "LEVCC_BATCH="+name)
	if err := cmd.Run(); cmd.ProcessState == nil {
		return Outcome{}, err
	}
	return Outcome{stdout.buffer.String(), stderr.buffer.String(), cmd.ProcessState.ExitCode(), ctx.Err() != nil}, os.RemoveAll(dir)
}
