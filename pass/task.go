// Package pass is levcc as a library: ccgo with the optimizer in front of it.
//
// A generator that calls ccgo.NewTask changes its import and nothing else:
//
//	err := pass.NewTask(goos, goarch, args, os.Stdout, os.Stderr, nil).Main()
//
// The arguments are ccgo's, plus the -pta flags.
//
// [Task.Load] analyzes a program once, for a client that walks its functions and asks about pointers, calls
// and memory SSA. [Task.AddPass] adds a pass to a compilation. docs/clients.md leads through both.
// [Task.Query] and [Task.Check] ask in terms of C expressions.
//
// Outside a Go module that requires modernc.org/libc, a Task uses a module of its own
// in the user's cache directory, or in LEVCC_CACHE.
//
// Several tasks may run at once. They read the working directory. ccgo takes its compiler and its module from
// the environment, so CC, GOWORK, GOFLAGS and GO111MODULE may differ while it runs; tasks that need other values take turns.
package pass

import (
	"errors"
	"io"
	"io/fs"

	ccgo "modernc.org/ccgo/v4/lib"

	"github.com/levcc/levcc/internal/host/standin"
	"github.com/levcc/levcc/internal/pta"
)

// Task is one run of levcc.
type Task struct {
	goos, goarch   string
	args           []string
	stdout, stderr io.Writer
	fs             fs.FS
	// job is set when the task is the C compiler of a command under -exec.
	job   *standin.Job
	added []addedPass
	// cancelled returns an error once nobody waits for the result.
	cancelled func() error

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
	return &Task{goos: goos, goarch: goarch, args: args, stdout: stdout, stderr: stderr, fs: fsys, cancelled: func() error { return nil }}
}

// IsExecEnv reports whether this process stands in for cc or ar under -exec.
func IsExecEnv() bool { return ccgo.IsExecEnv() }

// Exec runs a task that has the -exec flag.
func (t *Task) Exec() error {
	defer func() { _ = standin.EndExec() }()
	return t.Main()
}

// Main compiles, as ccgo does.
func (t *Task) Main() error {
	if len(t.args) > 0 && (IsExecEnv() || standin.IsStandIn(t.args[0])) {
		return t.standIn()
	}
	return t.run(func(b *build) error {
		switch c := b.command; {
		case b.options.database != "":
			return errors.New("-p serves levcc analyze, check and query; to compile a project, use -exec")
		case c.Exec != nil:
			return b.exec()
		case c.Has("-E") && b.options.mode() != stock:
			return b.preprocess()
		case c.Has("-E") || c.Has("--version") || len(c.Inputs())+len(c.All("-l")) == 0:
			return b.ccgo.Run(b.progress, b.ccgoArgs, t.fs)
		}
		return b.compile()
	})
}
