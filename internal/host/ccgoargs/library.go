package ccgoargs

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"

	"golang.org/x/tools/go/packages"

	"github.com/levcc/levcc/internal/host/environment"
)

const defaultLibc = "modernc.org/libc"

// library is the Go package that stands in for the C library.
type library struct {
	command  *Command
	path     string
	files    func() ([]string, error)
	builtins func() map[string]bool
}

func newLibrary(c *Command) *library {
	l := &library{command: c, path: cmp.Or(c.Last("--libc"), defaultLibc)}
	l.files = sync.OnceValues(l.listFiles)
	l.builtins = sync.OnceValue(l.listBuiltins)
	return l
}

func (l *library) hasHeaders() bool { return l.path == defaultLibc || l.path == defaultLibc+"/v2" }

// ErrNoGo reports that the go command is missing.
var ErrNoGo = errors.New("no go command on the PATH: levcc needs it to find modernc.org/libc")

func (l *library) listFiles() ([]string, error) {
	c := l.command
	if c.known == nil {
		return l.askGo()
	}
	return c.known.files.get(c.GOOS+" "+c.GOARCH+" "+l.path, l.askGo)
}

func (l *library) askGo() ([]string, error) {
	if _, err := exec.LookPath("go"); err != nil {
		return nil, ErrNoGo
	}
	env := slices.Concat(environment.All(), l.command.GoSettings(), []string{"GOOS=" + l.command.GOOS, "GOARCH=" + l.command.GOARCH})
	list, err := packages.Load(&packages.Config{Mode: packages.NeedFiles, Env: env}, l.path)
	if err != nil || len(list) != 1 || len(list[0].GoFiles) == 0 {
		return nil, fmt.Errorf("%s is not available here: work inside a Go module that requires it (go get %[1]s), or use levcc run or levcc build", l.path)
	}
	return list[0].GoFiles, nil
}

// LacksLibc reports whether the command needs modernc.org/libc, and the working
// directory does not supply it.
func (c *Command) LacksLibc() bool {
	l := newLibrary(c)
	if l.path != defaultLibc || c.Has("-nostdlib") {
		return false
	}
	_, err := l.files()
	return err != nil
}

// HasPackage reports whether ccgo finds a Go package for -l name: under a -L that
// looks like an import path, or next to libc.
func (c *Command) HasPackage(name string) bool {
	return c.packageFiles(name) != nil
}

func (c *Command) packageFiles(name string) []string {
	for _, prefix := range append(c.All("-L"), path.Dir(defaultLibc)) {
		if host, _, _ := strings.Cut(prefix, "/"); strings.Index(host, ".") <= 0 {
			continue
		}
		if files, err := (&library{command: c, path: prefix + "/lib" + name}).listFiles(); err == nil {
			return files
		}
	}
	return nil
}

// DefinedElsewhere returns a test of whether Go code other than libc may stand behind
// the name of a library function: a package of -l, or the user's own if libc lacks it.
func (c *Command) DefinedElsewhere() func(name string) bool {
	inPackages := map[string]bool{}
	for _, name := range c.All("-l") {
		if name != "c" {
			addExported(inPackages, c.packageFiles(name))
		}
	}
	libc, mayLack := newLibrary(c), c.Has("-ignore-link-errors")
	return func(name string) bool { return inPackages[name] || mayLack && !libc.hasBuiltin(name) }
}

// headers returns libc's include directory for a target, or "" where it has none.
// Like ccgo, a plain compile does without the module.
func (l *library) headers(goos, goarch string) (string, error) {
	files, err := l.files()
	if err != nil {
		if l.command.Has("-c") && !errors.Is(err, ErrNoGo) {
			return "", nil
		}
		return "", err
	}
	dir := filepath.Join(filepath.Dir(files[0]), "include", goos, goarch)
	if _, err := os.Stat(dir); err != nil {
		return "", nil
	}
	return dir, nil
}

func (l *library) hasBuiltin(name string) bool { return IsIntrinsic(name) || l.builtins()[name] }

func (l *library) listBuiltins() map[string]bool {
	known := map[string]bool{}
	for _, name := range regexp.MustCompile(`\b__(builtin|sync|atomic|c11_atomic)_\w+`).FindAllString(builtinPreamble, -1) {
		known[name] = true
	}
	if !l.command.Hosted() {
		return known
	}
	files, _ := l.files()
	addExported(known, files)
	return known
}

// addExported adds the C names of the functions that Go files export.
func addExported(known map[string]bool, files []string) {
	exported := regexp.MustCompile(`\nfunc X(\w+)\(`)
	for _, file := range files {
		text, _ := os.ReadFile(file)
		for _, m := range exported.FindAllSubmatch(text, -1) {
			known[string(m[1])] = true
		}
	}
}

// IsIntrinsic reports whether ccgo translates calls of name itself.
func IsIntrinsic(name string) bool {
	const readModifyWrite = "exchange load store fetch_add fetch_and fetch_nand fetch_or fetch_sub fetch_xor load_n store_n "
	for prefix, rest := range map[string]string{
		"__atomic_":     readModifyWrite + "compare_exchange",
		"__c11_atomic_": readModifyWrite + "compare_exchange_strong",
		"__sync_":       "add_and_fetch sub_and_fetch val_compare_and_swap",
		"__builtin_": "add_overflow sub_overflow mul_overflow alloca choose_expr constant_p object_size " +
			"popcount popcountl popcountll va_end va_start",
	} {
		if suffix, ok := strings.CutPrefix(name, prefix); ok {
			return slices.Contains(strings.Fields(rest), suffix)
		}
	}
	return false
}
