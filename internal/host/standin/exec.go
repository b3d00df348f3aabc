// Package standin runs the command after -exec, with this executable standing in for the
// C compiler and its fellow tools. Each stand-in runs the real tool, and does the same for Go.
package standin

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"modernc.org/strutil"

	"github.com/levcc/levcc/internal/host/cache"
	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/environment"
)

// ccgo's variables for the commands under -exec, and ours.
const (
	execVariable   = "CCGO_EXEC_ENV"
	cflagsVariable = "CCGO_EXEC_CFLAGS"
	flagsVariable  = "LEVCC_EXEC_FLAGS"
)

const (
	// usualRoutes is the default of ccgo's -map.
	usualRoutes = "ar,cc,clang,gcc,libtool,ln,mv,rm"
	// dirKind starts the name of the directory of stand-ins. It stays, since build systems record the path of a tool.
	dirKind = "stand-ins"
)

// Exec runs the command. Its stand-ins get levcc's flags, and ccgo's.
func Exec(c *ccgoargs.Command, flags, ccgoFlags []string, stdout, stderr io.Writer) error {
	tools := toolsFor(c)
	dir, err := linkStandIns(tools)
	if err != nil {
		return err
	}
	name := c.Exec[0]
	if slices.ContainsFunc(tools, func(t Tool) bool { return filepath.Base(t.Path) == name }) {
		name = filepath.Join(dir, name)
	}
	cmd := exec.Command(name, c.Exec[1:]...)
	cmd.Stdout = stdout
	cmd.Stderr = stderr
	cmd.Env = environment.All()
	var routes []string
	for _, tool := range slices.Backward(tools) {
		routes = slices.Insert(routes, 0, tool.Role+"="+tool.Path)
		cmd.Env = append(cmd.Env, "CCGO_"+strings.ToUpper(tool.Role)+"="+tool.Path)
	}
	cmd.Env = append(cmd.Env,
		"PATH="+dir+string(os.PathListSeparator)+os.Getenv("PATH"),
		execVariable+"="+strings.Join(routes, ","),
		flagsVariable+"="+strutil.JoinFields(flags, ","),
		cflagsVariable+"="+strutil.JoinFields(ccgoFlags, ","))
	if filepath.IsAbs(environment.Get("CC")) && slices.Contains(tools, Tool{"cc", environment.Get("CC")}) {
		cmd.Env = append(cmd.Env, "CC="+filepath.Join(dir, filepath.Base(environment.Get("CC"))))
	}
	return cmd.Run()
}

// toolsFor returns those of -map that the machine has, and the compilers that CC and --cpp name.
func toolsFor(c *ccgoargs.Command) []Tool {
	routes := strings.Split(cmp.Or(c.Last("-map"), usualRoutes), ",")
	if !c.Has("-map") {
		for _, compiler := range []string{environment.Get("CC"), strings.TrimSpace(c.Last("--cpp"))} {
			routes = append(routes, "cc="+compiler)
			if prefix, isGCC := strings.CutSuffix(compiler, "gcc"); isGCC {
				routes = append(routes, "ar="+prefix+"ar")
			}
		}
		routes = append(routes, "ar=gcc-ar")
	}
	var tools []Tool
	for _, route := range routes {
		role, program, isRenamed := strings.Cut(route, "=")
		if !isRenamed {
			program = role
		}
		path, err := findReal(program)
		if err == nil {
			tools = append(tools, Tool{role, path})
		}
	}
	return tools
}

// findReal returns the absolute path of a program that is no stand-in.
func findReal(program string) (string, error) {
	candidates := []string{program}
	if filepath.Base(program) == program {
		candidates = nil
		for _, dir := range filepath.SplitList(realPath()) {
			candidates = append(candidates, filepath.Join(dir, program))
		}
	}
	for _, candidate := range candidates {
		path, err := exec.LookPath(candidate)
		if err == nil && !IsStandIn(path) {
			return filepath.Abs(path)
		}
	}
	return "", fmt.Errorf("%s is not on the PATH", program)
}

func linkStandIns(tools []Tool) (string, error) {
	self, err := os.Executable()
	if err != nil {
		return "", err
	}
	var names []string
	for _, tool := range tools {
		names = append(names, filepath.Base(tool.Path))
	}
	slices.Sort(names)
	names = slices.Compact(names)
	return cache.Dir(cache.Name(dirKind, append(names, self)...), func(dir string) error {
		for _, name := range names {
			err := os.Symlink(self, filepath.Join(dir, name))
			if err != nil && !errors.Is(err, fs.ErrExist) {
				return err
			}
		}
		return nil
	})
}

// IsStandIn reports whether a path is that of a stand-in.
func IsStandIn(path string) bool { return isStandInDir(filepath.Dir(path)) }

func isStandInDir(dir string) bool { return strings.HasPrefix(filepath.Base(dir), dirKind+"-") }

// realPath returns the PATH without the stand-ins.
func realPath() string {
	dirs := slices.DeleteFunc(filepath.SplitList(os.Getenv("PATH")), isStandInDir)
	return strings.Join(dirs, string(os.PathListSeparator))
}

// PassFlags gives levcc's flags to the stand-ins of ccgo's own -exec, until undo is called.
func PassFlags(flags []string) (undo func(), err error) {
	return func() { _ = os.Unsetenv(flagsVariable) }, os.Setenv(flagsVariable, strutil.JoinFields(flags, ","))
}

// EndExec makes this process an ordinary one.
func EndExec() error { return os.Setenv(execVariable, "") }

// Inherited returns the arguments that came before -exec.
func Inherited() []string {
	var args []string
	for _, variable := range []string{flagsVariable, cflagsVariable} {
		if list := os.Getenv(variable); list != "" {
			args = append(args, strutil.SplitFields(list, ",")...)
		}
	}
	return args
}
