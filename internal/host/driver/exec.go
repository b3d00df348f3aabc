package driver

import (
	"cmp"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"

	"modernc.org/strutil"

	"github.com/levcc/levcc/internal/host/ccgoargs"
	"github.com/levcc/levcc/internal/host/ccline"
)

// ccgo's variables for the commands under -exec, and ours.
const (
	execVariable   = "CCGO_EXEC_ENV"
	cflagsVariable = "CCGO_EXEC_CFLAGS"
	flagsVariable  = "LEVCC_EXEC_FLAGS"
)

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

// Tool is a program of the host for which this process stands in.
type Tool struct {
	// Role is "cc", "ar", "mv" or the like, and Path the real program.
	Role, Path string
}

// ToolCalled returns the tool that a stand-in of that name replaces, or none.
func ToolCalled(name string) Tool {
	name = filepath.Base(name)
	for route := range strings.SplitSeq(os.Getenv(execVariable), ",") {
		if role, path, _ := strings.Cut(route, "="); name == role || name == filepath.Base(path) {
			return Tool{role, path}
		}
	}
	return Tool{}
}

// IsCompiler reports whether the tool compiles C.
func (t Tool) IsCompiler() bool { return t.Role == "cc" || t.Role == "gcc" || t.Role == "clang" }

// Run runs the real program.
func (t Tool) Run(args []string, stdout, stderr io.Writer) error {
	cmd := exec.Command(t.Path, args...)
	cmd.Stdin = os.Stdin
	cmd.Stdout = stdout
	cmd.Stderr = stderr
	return cmd.Run()
}

// UseRealTools makes cc and ar the real ones for the stand-in called name, and ccgo
// an ordinary compiler that asks the same one for its macros as under -exec.
func UseRealTools(name string) error {
	fake, path, _ := strings.Cut(os.Getenv("PATH"), string(os.PathListSeparator))
	if _, err := os.Lstat(filepath.Join(fake, filepath.Base(name))); err != nil {
		// The build has put directories of its own in front.
		dirs := slices.DeleteFunc(filepath.SplitList(os.Getenv("PATH")), func(dir string) bool { return holdsStandIn(dir, name) })
		path = strings.Join(dirs, string(os.PathListSeparator))
	}
	compiler := cmp.Or(os.Getenv("CCGO_CC"), os.Getenv("CCGO_GCC"), os.Getenv("CCGO_CLANG"), os.Getenv("CCGO_CPP"))
	return errors.Join(os.Setenv("PATH", path), os.Setenv("CCGO_CPP", compiler), EndExec())
}

func holdsStandIn(dir, name string) bool {
	self, err := os.Executable()
	target, missing := os.Readlink(filepath.Join(dir, filepath.Base(name)))
	return err == nil && missing == nil && target == self
}

// Counterpart returns the arguments that do in Go what a compiler's line does, or nil
// if it makes nothing that ccgo could.
func Counterpart(line *ccline.Line) []string {
	command := &ccgoargs.Command{}
	for _, o := range line.Options {
		switch ext := filepath.Ext(o.Value); {
		case o.Name == "-o":
			o.Value += ".go"
		case o.Name != "":
		case ext == ".o" || ext == ".lo":
			// An object from assembly has no counterpart.
			o.Value = firstExisting(o.Value+".go", strings.TrimSuffix(o.Value, ext)+".o.go")
			if o.Value == "" {
				continue
			}
		case ext == ".so" || ext == ".dylib":
			o = ccgoargs.Option{Name: "-l", Value: strings.TrimSuffix(strings.TrimPrefix(filepath.Base(o.Value), "lib"), ext)}
		case ext == ".s" || ext == ".S":
			continue
		case o.Value == "-" || cmp.Or(line.Languages[o.Value], "c") != "c":
			return nil
		}
		command.Options = append(command.Options, o)
	}
	if line.NoObject || len(command.Inputs()) == 0 {
		return nil
	}
	return command.Args()
}

func firstExisting(paths ...string) string {
	for _, path := range paths {
		if _, err := os.Stat(path); err == nil {
			return path
		}
	}
	return ""
}

// ArchiveTwins finishes the work of ccgo as ar, which fails with stockErr when two
// members have one name. args are ar's: its keys, the archive and the members.
func (t Tool) ArchiveTwins(stockErr error, args []string, stdout, stderr io.Writer) error {
	if t.Role != "ar" || stockErr == nil || !strings.Contains(stockErr.Error(), "duplicate basename") {
		return stockErr
	}
	counterpart := []string{strings.ReplaceAll(args[0], "s", "") + "S", args[1] + "go"}
	for _, member := range args[2:] {
		if path := firstExisting(member + ".go"); path != "" {
			counterpart = append(counterpart, path)
		}
	}
	return t.Run(counterpart, stdout, stderr)
}
