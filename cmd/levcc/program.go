package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"syscall"

	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/scratch"
)

// executable compiles the program, and returns where it is.
func (in *invocation) executable(args []string, name string, linkerFlags ...string) (string, error) {
	for _, flag := range []string{"-c", "-E", "-exec", "--package-name"} {
		if slices.ContainsFunc(args, func(arg string) bool { return arg == flag || strings.HasPrefix(arg, flag+"=") }) {
			return "", fmt.Errorf("%s makes no executable; use it without run or build", flag)
		}
	}
	command, err := ccgoargs.Parse(targetOS(), targetArch(), args)
	if err != nil {
		return "", err
	}
	module, err := scratch.Open()
	if err != nil {
		return "", err
	}
	module.GOOS, module.GOARCH = command.GOOS, command.GOARCH
	leave, err := module.Enter()
	defer leave()
	if err != nil {
		return "", err
	}
	dir := filepath.Join(in.temp, "program")
	source, executable := filepath.Join(dir, "main.go"), filepath.Join(dir, "bin", name)
	if err := os.MkdirAll(filepath.Dir(executable), 0o700); err != nil {
		return "", err
	}
	if err := in.task(append(slices.Clip(args), "-o", source)).Main(); err != nil {
		return "", err
	}
	text, err := os.ReadFile(source)
	if err != nil {
		return "", err
	}
	if !strings.Contains(string(text), "\nfunc main() {") {
		return "", errors.New("the program has no main function")
	}
	// The first line names the temporary file, which would defeat Go's build cache.
	_, rest, _ := strings.Cut(string(text), "\n")
	if err := os.WriteFile(source, []byte("\n"+rest), 0o600); err != nil {
		return "", err
	}
	return executable, module.Build(executable, source, linkerFlags...)
}

func (in *invocation) build() error {
	outputs, args, err := takeFlag(in.args, "-o")
	if err != nil {
		return err
	}
	if len(outputs) != 1 {
		return errors.New("levcc build needs one -o EXE")
	}
	if ext := filepath.Ext(outputs[0]); ext == ".c" || ext == ".h" || slices.Contains(args, outputs[0]) {
		return fmt.Errorf("-o %s would overwrite a source file", outputs[0])
	}
	executable, err := in.executable(args, "a.out")
	if err != nil {
		return err
	}
	data, err := os.ReadFile(executable)
	if err != nil {
		return err
	}
	return atomicfile.Write(outputs[0], data, 0o755)
}

// foreignTarget explains a program that the kernel refuses to start. Only trying tells,
// since it may run other targets too, or have an emulator.
func foreignTarget(args []string) error {
	command, err := ccgoargs.Parse(targetOS(), targetArch(), args)
	if err != nil {
		return err
	}
	return fmt.Errorf("this %s/%s machine cannot run a program for %s/%s; levcc build -o EXE makes one to run elsewhere",
		runtime.GOOS, runtime.GOARCH, command.GOOS, command.GOARCH)
}

func (in *invocation) runProgram() error {
	args, programArgs := in.args, []string(nil)
	if i := slices.Index(args, "--"); i >= 0 {
		args, programArgs = args[:i], args[i+1:]
	}
	name := "a.out"
	if i := slices.IndexFunc(args, func(arg string) bool { return strings.HasSuffix(arg, ".c") }); i >= 0 && filepath.Base(args[i]) != ".c" {
		name = strings.TrimSuffix(filepath.Base(args[i]), ".c")
	}
	// No debugger sees this executable, and DWARF takes half of the linker's time.
	executable, err := in.executable(args, name, "-w")
	if err != nil {
		return err
	}
	cmd := exec.Command(executable, programArgs...)
	cmd.Stdin = os.Stdin
	cmd.Stdout = os.Stdout
	cmd.Stderr = os.Stderr
	cmd.Env = in.environment
	err = cmd.Start()
	if errors.Is(err, syscall.ENOEXEC) {
		return foreignTarget(args)
	}
	if err != nil {
		return err
	}
	// From here on the program decides what a signal does. A terminal sends it an
	// interrupt directly.
	forwarded := make(chan os.Signal, 1)
	signal.Notify(forwarded, os.Interrupt, syscall.SIGTERM, syscall.SIGHUP)
	signal.Stop(in.signals)
	go func() {
		for s := range forwarded {
			if s != os.Interrupt || !isTerminal(os.Stdin) {
				_ = cmd.Process.Signal(s)
			}
		}
	}()
	err = cmd.Wait()
	if exit, ok := errors.AsType[*exec.ExitError](err); ok {
		if status, ok := exit.Sys().(syscall.WaitStatus); ok && status.Signaled() {
			return signalStatus(status.Signal())
		}
		return exitStatus(exit.ExitCode())
	}
	return err
}
