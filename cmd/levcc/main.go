// Command levcc compiles C to Go: ccgo with a whole-program optimizer driven by
// pointer analysis. Run levcc -h for its commands and flags.
package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"runtime"
	"runtime/debug"
	"slices"
	"syscall"

	"github.com/levcc/levcc/internal/host/standin"
	"github.com/levcc/levcc/pass"
)

// exitStatus ends the command with a status, and without a message.
type exitStatus int

func (s exitStatus) Error() string { return fmt.Sprintf("exit status %d", int(s)) }

// invocation is one run of the command.
type invocation struct {
	name string
	args []string
	// temp holds every temporary file, ours and ccgo's.
	temp string
	// environment is the caller's, for the program that levcc run starts.
	environment []string
	signals     chan os.Signal
}

// softMemoryLimit makes the collector work harder on very large programs, where
// its default would double the memory in use.
const softMemoryLimit = 4400 << 20

// projectGCPercent serves a compilation database. Parsing its units makes far more garbage
// than IR, on all cores.
const projectGCPercent = 300

// ballastSize is memory that is never touched. The collector counts it, and so runs less often
// while the heap is small.
const ballastSize = 64 << 20

func main() {
	if os.Getenv("GOMEMLIMIT") == "" {
		debug.SetMemoryLimit(softMemoryLimit)
	}
	if os.Getenv("GOGC") == "" && slices.Contains(os.Args, "-p") {
		debug.SetGCPercent(projectGCPercent)
	}
	ballast := make([]byte, ballastSize)
	err := run(os.Args)
	runtime.KeepAlive(ballast)
	if status, ok := errors.AsType[exitStatus](err); ok {
		os.Exit(int(status))
	} else if err != nil {
		fmt.Fprintln(os.Stderr, err)
		os.Exit(1)
	}
}

func run(args []string) error {
	in := &invocation{name: args[0], args: args[1:], environment: os.Environ()}
	if pass.IsExecEnv() || standin.IsStandIn(in.name) {
		return in.standIn()
	}
	commands := map[string]func() error{"run": in.runProgram, "build": in.build, "analyze": in.analyze, "check": in.check, "query": in.query, "bind": in.bind}
	work, topic := in.compile, ""
	if len(in.args) > 0 && commands[in.args[0]] != nil {
		topic, in.args = in.args[0], in.args[1:]
		work = commands[topic]
	}
	own := in.args
	if end := slices.IndexFunc(own, func(arg string) bool { return arg == "--" || arg == "-exec" }); end >= 0 {
		own = own[:end]
	}
	switch {
	case len(own) > 0 && own[0] == "help" && topic == "":
		return printHelp(os.Stdout, slices.Concat(own, []string{""})[1])
	case slices.ContainsFunc(own, func(arg string) bool { return arg == "-h" || arg == "-help" || arg == "--help" }):
		return printHelp(os.Stdout, topic)
	case slices.Contains(own, "--version") || slices.Contains(own, "-version") || topic == "" && slices.Equal(own, []string{"version"}):
		_, err := fmt.Println(version())
		return err
	case len(in.args) == 0:
		return errors.Join(printHelp(os.Stderr, topic), exitStatus(2))
	case topic == "" && isBareWord(in.args[0]):
		return unknownCommand(in.args[0])
	}
	return in.cleanly(work)
}

// standIn ends as the real tool does, which has said why.
func (in *invocation) standIn() error {
	err := in.newTask(in.args).Main()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok && exit.Exited() {
		return exitStatus(exit.ExitCode())
	}
	return err
}

// cleanly runs work, and removes its temporary files even on an interrupt.
func (in *invocation) cleanly(work func() error) (err error) {
	in.temp, err = os.MkdirTemp("", "levcc-")
	if err != nil {
		return err
	}
	if err := os.Setenv("TMPDIR", in.temp); err != nil {
		return err
	}
	in.signals = make(chan os.Signal, 1)
	signal.Notify(in.signals, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	done := make(chan error, 1)
	go func() { done <- work() }()
	select {
	case err = <-done:
	case <-nearOverflow(maxStacks):
		err = in.tooDeep()
	case s := <-in.signals:
		err = signalStatus(s)
	}
	// After an interrupt the work is still running, and may add a file meanwhile.
	const attempts = 5
	for i := 0; i < attempts && os.RemoveAll(in.temp) != nil; i++ {
		runtime.Gosched()
	}
	return err
}

// signalStatus is the status that a shell reports for a process ended by s.
func signalStatus(s os.Signal) exitStatus {
	number, _ := s.(syscall.Signal)
	return exitStatus(128 + int(number))
}

func targetOS() string { return cmp.Or(os.Getenv("TARGET_GOOS"), os.Getenv("GOOS"), runtime.GOOS) }

func targetArch() string {
	return cmp.Or(os.Getenv("TARGET_GOARCH"), os.Getenv("GOARCH"), runtime.GOARCH)
}

// task serves the user's own command line. That of a compiler under -exec has other rules.
func (in *invocation) task(args []string) *pass.Task { return in.newTask(withoutHarmless(args)) }

func (in *invocation) newTask(args []string) *pass.Task {
	return pass.NewTask(targetOS(), targetArch(), append([]string{in.name}, args...), os.Stdout, os.Stderr, nil)
}

func (in *invocation) compile() error {
	if in.args[0] == "-v4" {
		in.args = in.args[1:]
	}
	return in.task(in.args).Main()
}

func version() string {
	own, ccgo := "(devel)", "(unknown)"
	if info, ok := debug.ReadBuildInfo(); ok {
		own = cmp.Or(info.Main.Version, own)
		for _, dep := range info.Deps {
			if dep.Path == "modernc.org/ccgo/v4" {
				ccgo = dep.Version
			}
		}
	}
	return fmt.Sprintf("levcc version %s, ccgo version %s", own, ccgo)
}
