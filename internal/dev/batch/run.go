package batch

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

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
	// The race detector reserves terabytes, and by default sleeps before it exits.
	env := []string{"LEVCC_BATCH=" + name, "GORACE=halt_on_error=1 atexit_sleep_ms=0"}
	return run(filepath.Join(b.dir, "batch.exe"), args, env, timeout, b.Checks == NoChecks)
}

// RunExecutable runs any executable as [Batch.Run] does.
func RunExecutable(path string, timeout time.Duration) (Outcome, error) {
	return run(path, nil, nil, timeout, true)
}

func run(path string, args, env []string, timeout time.Duration, limitMemory bool) (Outcome, error) {
	dir, err := os.MkdirTemp(filepath.Dir(path), "_run")
	if err != nil {
		return Outcome{}, err
	}
	ctx, cancel := context.WithTimeout(context.Background(), timeout)
	defer cancel()
	script := `ulimit -c 0; exec "$0" "$@"`
	if limitMemory {
		script = fmt.Sprintf("ulimit -v %d; %s", maxAddressSpace>>10, script)
	}
	cmd := exec.CommandContext(ctx, "sh", slices.Concat([]string{"-c", script, path}, args)...)
	var stdout, stderr limitedBuffer
	cmd.Dir = dir
	cmd.Stdout = &stdout
	cmd.Stderr = &stderr
	cmd.WaitDelay = time.Second
	cmd.Env = append(os.Environ(), env...)
	if err := cmd.Run(); cmd.ProcessState == nil && ctx.Err() == nil {
		return Outcome{}, err
	}
	return Outcome{stdout.buffer.String(), stderr.buffer.String(), cmd.ProcessState.ExitCode(), ctx.Err() != nil}, os.RemoveAll(dir)
}
