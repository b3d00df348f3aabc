package driver

import (
	"errors"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"modernc.org/strutil"

	"github.com/levcc/levcc/internal/host/ccgoargs"
)

// ccgo's variables for the commands under -exec, and ours.
const (
	execVariable   = "CCGO_EXEC_ENV"
	cflagsVariable = "CCGO_EXEC_CFLAGS"
	flagsVariable  = "LEVCC_EXEC_FLAGS"
)

// CompilerArguments turns a C compiler's command line under -exec into levcc's.
func CompilerArguments(args []string) ([]string, bool) {
	isCompiler := false
	for route := range strings.SplitSeq(os.Getenv(execVariable), ",") {
		tool, binary, _ := strings.Cut(route, "=")
		if name := filepath.Base(args[0]); name == tool || name == filepath.Base(binary) {
			isCompiler = isCompiler || slices.Contains([]string{"cc", "gcc", "clang"}, tool)
		}
	}
	command, err := ccgoargs.Parse("", "", args[1:])
	if !isCompiler || err != nil || command.Has("-E") || command.Has("-S") || command.Has("--version") {
		return nil, false
	}
	command = command.AsCcgo()
	var inherited []string
	for _, variable := range []string{flagsVariable, cflagsVariable} {
		if list := os.Getenv(variable); list != "" {
			inherited = append(inherited, strutil.SplitFields(list, ",")...)
		}
	}
	return slices.Concat(args[:1], inherited, command.Args()), len(command.Inputs()) > 0
}

// Exec is -exec: ccgo runs the command in args with this executable standing in
// for the C compiler and the archiver. The stand-ins get levcc's flags.
func (d *Driver) Exec(stderr io.Writer, args, flags []string) error {
	if err := os.Setenv(flagsVariable, strutil.JoinFields(flags, ",")); err != nil {
		return err
	}
	defer func() { _ = os.Unsetenv(flagsVariable) }()
	return d.Run(stderr, args, d.FS)
}

// EndExec makes this process an ordinary one again, after Exec.
func EndExec() error { return os.Setenv(execVariable, "") }

// UseRealTools makes cc and ar the real ones for the stand-in called name. It
// reports false if it finds no stand-ins on the PATH.
func UseRealTools(name string) (bool, error) {
	fake, path, _ := strings.Cut(os.Getenv("PATH"), string(os.PathListSeparator))
	if _, err := os.Lstat(filepath.Join(fake, filepath.Base(name))); err != nil {
		return false, nil
	}
	return true, errors.Join(os.Setenv("PATH", path), EndExec())
}
