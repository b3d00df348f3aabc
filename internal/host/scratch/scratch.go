// Package scratch keeps a Go module in the user's cache, so that levcc can find
// libc's headers and build programs outside any module of the user's.
package scratch

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"runtime/debug"
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/atomicfile"
	"github.com/levcc/levcc/internal/host/cache"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/environment"
)

const (
	libcPath = "modernc.org/libc"
	// LibcVersion is the version that ccgo's go.mod names. A test holds it to ours.
	LibcVersion = "v1.82.14"
)

// Module is the cached module.
type Module struct {
	Dir string
	// GOOS and GOARCH, unless they are empty, override the target of the environment.
	GOOS, GOARCH string
}

// Open returns the module, creating it on first use.
func Open() (*Module, error) {
	if _, err := exec.LookPath("go"); err != nil {
		return nil, ccgoargs.ErrNoGo
	}
	dir, err := cache.Dir("libc-"+LibcVersion, create)
	if err != nil {
		return nil, err
	}
	return &Module{Dir: dir}, nil
}

func create(dir string) error {
	for name, text := range map[string]string{
		"go.mod":  "module levcc.scratch\n\ngo 1.26.0\n\nrequire " + libcPath + " " + LibcVersion + "\n" + pinnedDependencies(),
		"libc.go": "package scratch\n\nimport _ \"" + libcPath + "\"\n",
	} {
		if err := os.WriteFile(filepath.Join(dir, name), []byte(text), 0o644); err != nil {
			return err
		}
	}
	if _, err := (&Module{Dir: dir}).Go("list", "-mod=mod", "-deps", "."); err != nil {
		return fmt.Errorf("cannot fetch %s: %w", libcPath, err)
	}
	return nil
}

// pinnedDependencies asks for the versions that levcc itself was built with, which
// are then most likely in the module cache already.
func pinnedDependencies() string {
	text := ""
	if info, ok := debug.ReadBuildInfo(); ok {
		for _, dep := range info.Deps {
			if dep.Path == "golang.org/x/sys" && dep.Replace == nil {
				text += "require " + dep.Path + " " + dep.Version + "\n"
			}
		}
	}
	return text
}

// Environment returns the variables under which the go command, run anywhere,
// sees the module.
func (m *Module) Environment() (map[string]string, error) {
	work := filepath.Join(m.Dir, "go.work")
	if _, err := os.Stat(work); err != nil {
		if err := atomicfile.Write(work, []byte("go 1.26.0\n\nuse .\n"), 0o644); err != nil {
			return nil, err
		}
	}
	return map[string]string{"GOWORK": work, "GOFLAGS": "-buildvcs=false", "GO111MODULE": "on"}, nil
}

// Settings is Environment as a list of NAME=VALUE.
func (m *Module) Settings() ([]string, error) {
	variables, err := m.Environment()
	var settings []string
	for _, name := range slices.Sorted(maps.Keys(variables)) {
		settings = append(settings, name+"="+variables[name])
	}
	return settings, err
}

// Go runs the go command in the module, and returns its standard output. What it says of downloads is not in that.
func (m *Module) Go(args ...string) ([]byte, error) {
	cmd := exec.Command("go", args...)
	cmd.Dir = m.Dir
	cmd.Env = append(environment.All(), "GOWORK=off", "GOFLAGS=-buildvcs=false", "GO111MODULE=on", "CGO_ENABLED=0")
	for name, value := range map[string]string{"GOOS": m.GOOS, "GOARCH": m.GOARCH} {
		cmd.Env = append(cmd.Env, name+"="+cmp.Or(value, os.Getenv("TARGET_"+name), os.Getenv(name)))
	}
	var messages bytes.Buffer
	cmd.Stderr = &messages
	out, err := cmd.Output()
	if err != nil {
		return nil, fmt.Errorf("go %s: %w\n%s", args[0], err, bytes.TrimSpace(messages.Bytes()))
	}
	return out, nil
}

// Build compiles the Go file into an executable. Both paths are absolute.
func (m *Module) Build(executable, file string, linkerFlags ...string) error {
	input, err := hideDirectory(file)
	if err != nil {
		return err
	}
	linker := "-ldflags=-buildid= " + strings.Join(linkerFlags, " ")
	_, err = m.Go(append([]string{"build", "-mod=mod", linker, "-o", executable}, input...)...)
	return err
}

// hideDirectory returns the arguments that make go build compile a temporary file
// without naming its directory in the executable.
func hideDirectory(file string) ([]string, error) {
	source, err := os.ReadFile(file)
	if err != nil {
		return nil, err
	}
	dir := filepath.Dir(file)
	if bytes.Contains(source, []byte("\n//line ")) {
		// The directives lead to the C files only from here. A plain -trimpath would build libc again.
		return []string{"-gcflags=command-line-arguments=" + strconv.Quote("-trimpath="+dir), file}, nil
	}
	// Go's build cache knows a file by its path too, so each program is shown at the same one.
	shown := filepath.Join(filepath.VolumeName(file)+string(filepath.Separator), "levcc", filepath.Base(file))
	overlay, err := WriteOverlay(dir, map[string]string{shown: file})
	return []string{overlay, shown}, err
}

// WriteOverlay returns the flag that makes the go command read each value of files in
// place of its key. The flag names a new file in dir.
func WriteOverlay(dir string, files map[string]string) (string, error) {
	data, err := json.Marshal(struct{ Replace map[string]string }{files})
	if err != nil {
		return "", err
	}
	path := filepath.Join(dir, "overlay.json")
	return "-overlay=" + path, os.WriteFile(path, data, 0o600)
}

// Enter makes the go command, run anywhere by this process, see the module until
// leave is called. ccgo runs it in the user's directory.
func (m *Module) Enter() (leave func(), err error) {
	variables, err := m.Environment()
	var undo []func() error
	for name, value := range variables {
		if old, set := os.LookupEnv(name); set {
			undo = append(undo, func() error { return os.Setenv(name, old) })
		} else {
			undo = append(undo, func() error { return os.Unsetenv(name) })
		}
		err = errors.Join(err, os.Setenv(name, value))
	}
	return func() {
		for _, restore := range undo {
			_ = restore()
		}
	}, err
}

// IsEntered reports whether the go command sees the module, and not one of the user's.
func IsEntered() bool {
	root, err := cache.Root()
	return err == nil && filepath.Dir(filepath.Dir(environment.Get("GOWORK"))) == root
}
