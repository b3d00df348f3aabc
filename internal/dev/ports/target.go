package main

import (
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"

	"github.com/kballard/go-shellquote"
)

// target is what a build is for. The zero target is this machine, with gcc.
type target struct {
	goos, goarch string
	// compiler is a command, which may have arguments.
	compiler     string
	cmakeOptions string
	// zigName is what zig calls the target.
	zigName string
	// emulator runs the target's programs here, if anything does.
	emulator string
}

// windres compiles Windows resources.
const windres = "x86_64-w64-mingw32-windres"

func crossTargets() []target {
	// CMake tries the C++ compiler of a project that enables one, though no goal of ours needs it.
	const common = "-DCMAKE_CXX_COMPILER_FORCED=ON "
	return []target{
		{goos: "linux", goarch: "arm64", zigName: "aarch64-linux-gnu", emulator: "qemu-aarch64", cmakeOptions: common + "-DCMAKE_SYSTEM_NAME=Linux"},
		{goos: "darwin", goarch: "arm64", zigName: "aarch64-macos", cmakeOptions: common + "-DCMAKE_SYSTEM_NAME=Darwin -DCMAKE_INSTALL_NAME_TOOL=true"},
		{goos: "windows", goarch: "amd64", zigName: "x86_64-windows-gnu", cmakeOptions: common + "-DCMAKE_SYSTEM_NAME=Windows -DCMAKE_RC_COMPILER=" + windres},
	}
}

// findTarget returns the target that the flags -target and -cc name.
func findTarget(platform, compiler string) (target, error) {
	if platform == "" && compiler == "" {
		return target{}, nil
	}
	if platform == "" || strings.TrimSpace(compiler) == "" {
		return target{}, errors.New("-target and -cc go together")
	}
	var known []string
	for _, t := range crossTargets() {
		if t.String() == platform {
			t.compiler = compiler
			_, err := exec.LookPath(strings.Fields(compiler)[0])
			return t, err
		}
		known = append(known, t.String())
	}
	return target{}, fmt.Errorf("no target %s; there are %s", platform, strings.Join(known, ", "))
}

func (t target) String() string {
	if !t.isCross() {
		return "native"
	}
	return t.goos + "/" + t.goarch
}

func (t target) isCross() bool { return t.goos != "" }

func (t target) builtOnly() bool { return t.isCross() && t.emulator == "" }

func (t target) levccFlags() []string {
	if !t.isCross() {
		return nil
	}
	return []string{"--goos=" + t.goos, "--goarch=" + t.goarch, "--cpp=" + t.compiler}
}

// referenceCompiler is the command that compiles for the target. Unless it is told a target,
// zig compiles for this machine.
func (t target) referenceCompiler() string {
	if strings.HasSuffix(t.compiler, "zig cc") {
		return t.compiler + " -target " + t.zigName
	}
	return t.compiler
}

// writeCompilers makes cc and gcc in dir run the cross compiler.
func (t target) writeCompilers(dir string) error {
	// The compiler may itself look for cc, and must not find these.
	text := shellScript("PATH=" + shellquote.Join(os.Getenv("PATH")) + " exec " + t.referenceCompiler() + ` "$@"`)
	return errors.Join(os.WriteFile(filepath.Join(dir, "cc"), text, 0o755), os.WriteFile(filepath.Join(dir, "gcc"), text, 0o755))
}

// emulate moves a program to moved, and leaves a script that runs it under the emulator.
func (t target) emulate(program, moved string) error {
	words := strings.Fields(t.compiler)
	libc, err := exec.Command(words[0], append(words[1:], "-print-file-name=libc.so.6")...).Output()
	if err != nil {
		return fmt.Errorf("cannot find the libc of %s: %w", t.compiler, err)
	}
	root := filepath.Dir(filepath.Dir(strings.TrimSpace(string(libc))))
	if err := os.Link(program, moved); err != nil {
		return err
	}
	// Some programs act by the name that they are called by.
	return replace(program, shellScript("exec "+shellquote.Join(t.emulator, "-L", root)+` -0 "$0" `+shellquote.Join(moved)+` "$@"`))
}
