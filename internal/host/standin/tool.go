package standin

import (
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
)

// Tool is a program of the host for which this process stands in.
type Tool struct {
	// Role is "cc", "ar", "mv" or the like, and Path the real program.
	Role, Path string
}

// Call is one run of a tool.
type Call struct {
	Tool
	Args           []string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
}

// Called returns the tool that a stand-in of that name replaces.
func Called(name string) (Tool, error) {
	base := filepath.Base(name)
	var tools []Tool
	for route := range strings.SplitSeq(os.Getenv(execVariable), ",") {
		role, path, _ := strings.Cut(route, "=")
		tools = append(tools, Tool{role, path})
	}
	at := slices.IndexFunc(tools, func(t Tool) bool { return filepath.Base(t.Path) == base })
	if at < 0 {
		at = slices.IndexFunc(tools, func(t Tool) bool { return t.Role == base })
	}
	if at < 0 {
		return Tool{}, fmt.Errorf("%s runs under -exec, and stands in for no tool of that name", name)
	}
	return tools[at], nil
}

// Outside returns the tool for a stand-in that a build has recorded, and now calls without -exec.
// A compiler refuses, since its objects would lack their Go.
func Outside(name string) (Tool, error) {
	base := filepath.Base(name)
	role := base
	if strings.HasSuffix(base, "-ar") {
		role = "ar"
	}
	if !slices.Contains([]string{"ar", "libtool", "ln", "mv", "rm"}, role) {
		return Tool{}, fmt.Errorf("%s: this build was configured under levcc -exec; run each step that compiles under it too", base)
	}
	path, err := findReal(base)
	return Tool{role, path}, err
}

// IsCompiler reports whether the tool compiles C.
func (t Tool) IsCompiler() bool { return t.Role == "cc" || t.Role == "gcc" || t.Role == "clang" }

// BecomeCompiler makes this process an ordinary one, which asks the tool for its macros.
func (t Tool) BecomeCompiler() error {
	return errors.Join(os.Setenv("PATH", realPath()), os.Setenv("CCGO_CPP", t.Path), EndExec())
}

// Run runs the real program.
func (c Call) Run() error {
	cmd := exec.Command(c.Path, c.Args...)
	cmd.Stdin = c.Stdin
	cmd.Stdout = c.Stdout
	cmd.Stderr = c.Stderr
	return cmd.Run()
}
