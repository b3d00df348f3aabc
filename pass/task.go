// Package pass is levcc as a library: ccgo with the optimizer in front of it.
//
// A generator that calls ccgo.NewTask changes its import and nothing else:
//
//	err := pass.NewTask(goos, goarch, args, os.Stdout, os.Stderr, nil).Main()
//
// The arguments are ccgo's, plus the -pta flags. The same Task answers questions
// about the C program: see Task.Check and Task.Query.
//
// Like ccgo, a Task reads the working directory and sets environment variables
// while it runs, so run one at a time.
package pass

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"time"

	ccgo "modernc.org/ccgo/v4/lib"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/overlay"
	"github.com/levcc/levcc/internal/pta"
)

// Task is one run of levcc.
type Task struct {
	goos, goarch   string
	args           []string
	stdout, stderr io.Writer
	fs             fs.FS
	// standsIn is set when the task is the C compiler of a command under -exec.
	standsIn bool

	// checked makes the passes verify their work, and tamper may change the
	// analysis before it is used. Both are for tests.
	checked bool
	tamper  func(*pta.Result)
}

// NewTask returns a Task for the target. args[0] is the command's name. Files are
// looked up in fsys, unless it is nil, before the disk.
func NewTask(goos, goarch string, args []string, stdout, stderr io.Writer, fsys fs.FS) *Task {
	if stdout == nil {
		stdout = io.Discard
	}
	if stderr == nil {
		stderr = io.Discard
	}
	return &Task{goos: goos, goarch: goarch, args: args, stdout: stdout, stderr: stderr, fs: fsys}
}

// IsExecEnv reports whether this process stands in for cc or ar under -exec.
func IsExecEnv() bool { return ccgo.IsExecEnv() }

// Exec runs a task that has the -exec flag.
func (t *Task) Exec() error {
	defer func() { _ = os.Setenv(execVariable, "") }()
	return t.Main()
}

// Main compiles, as ccgo does.
func (t *Task) Main() error {
	if IsExecEnv() {
		return t.standIn()
	}
	return t.run(func(b *build) error {
		switch c := b.command; {
		case b.options.database != "":
			return errors.New("-p serves levcc analyze, check and query; to compile a project, use -exec")
		case c.Exec != nil:
			return b.exec()
		case c.Has("-E") || c.Has("--version") || len(c.Inputs())+len(c.All("-l")) == 0:
			return b.ccgo(b.ccgoArgs, t.fs)
		case c.Has("-c"):
			return b.compileObjects()
		}
		return b.linkWithRetry()
	})
}

// build is the state of one command.
type build struct {
	*Task
	options *options
	// ccgoArgs is the command line without levcc's own flags, and command the same, parsed.
	ccgoArgs []string
	command  *ccgoargs.Command
	sources  *overlay.Checked
	temp     string
	stats    statistics
	progress *progress
	// undefined holds where each undefined name is first used.
	undefined map[string]string
}

// run prepares a build, does the work, and cleans up.
func (t *Task) run(work func(*build) error) (err error) {
	if len(t.args) == 0 {
		return errors.New("invalid arguments")
	}
	b := &build{Task: t, sources: &overlay.Checked{Below: t.fs}}
	if b.options, b.ccgoArgs, err = parseOptions(t.args[1:]); err != nil {
		return err
	}
	if b.command, err = ccgoargs.Parse(t.goos, t.goarch, b.ccgoArgs); err != nil {
		return err
	}
	if err := b.protectSources(); err != nil {
		return err
	}
	if b.temp, err = os.MkdirTemp("", "levcc-"); err != nil {
		return err
	}
	b.progress = startProgress(t.stderr, isTerminal(t.stderr))
	defer func() {
		b.progress.stop()
		if r := recover(); r != nil && !t.checked {
			err = fmt.Errorf("levcc: internal error: %v; -pta=none compiles without the optimizer", r)
		} else if r != nil {
			panic(r)
		}
		err = errors.Join(err, os.RemoveAll(b.temp))
	}()
	return work(b)
}

// protectSources refuses an output that is named like C source or is an input.
func (b *build) protectSources() error {
	outputs := []string{b.options.statsFile, b.options.html}
	if !b.command.Has("-E") {
		outputs = append(outputs, b.command.Last("-o"))
	}
	for _, file := range outputs {
		output, _ := os.Stat(file)
		isOutput := func(name string) bool {
			input, err := os.Stat(name)
			return err == nil && output != nil && os.SameFile(input, output)
		}
		if ccgoargs.IsC(file) || slices.ContainsFunc(b.command.Inputs(), isOutput) {
			return fmt.Errorf("%s: the output would overwrite a source file", file)
		}
	}
	return nil
}

// ccgo runs stock ccgo.
func (b *build) ccgo(args []string, fsys fs.FS) error { return b.ccgoTo(b.progress, args, fsys) }

func (b *build) ccgoTo(stderr io.Writer, args []string, fsys fs.FS) (err error) {
	defer func() {
		if r := recover(); r != nil {
			err = fmt.Errorf("ccgo failed: %v", r)
		}
		if err != nil {
			err = errors.New(cfront.TidyMessage(err.Error()))
		}
	}()
	return ccgo.NewTask(b.goos, b.goarch, append([]string{b.args[0]}, args...), b.stdout, stderr, fsys).Main()
}

func (b *build) warn(message string) { _, _ = fmt.Fprintln(b.progress, message) }

func (b *build) tempPath(parts ...string) string {
	return filepath.Join(append([]string{b.temp}, parts...)...)
}

// phase shows what is running, and adds its time to *total when the result is called.
func (b *build) phase(name string, total *int64) (done func()) {
	b.progress.show(name)
	start := time.Now()
	return func() { *total += time.Since(start).Milliseconds() }
}
