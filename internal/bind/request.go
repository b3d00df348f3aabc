package bind

import (
	"errors"
	"fmt"
	"go/parser"
	"go/token"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"golang.org/x/mod/modfile"
	"golang.org/x/mod/module"

	"github.com/levcc/levcc/internal/host/ccgoargs"
)

// The folders beneath the package. Patterns such as ./... pass over the first, since go vet objects to much that C does.
const (
	translationFolder = "internal/_c"
	callFolder        = "internal/call"
)

// Request is a command line of levcc bind.
type Request struct {
	// Translate is the arguments that make the translation.
	Translate []string

	dir, importPath, packageName string
	goos, goarch                 string
	corrections                  []*correction
}

// NewRequest reads the arguments that follow the command.
func NewRequest(goos, goarch string, args []string) (*Request, error) {
	corrections, args, err := takeCorrections(args)
	if err != nil {
		return nil, err
	}
	command, err := ccgoargs.Parse(goos, goarch, args)
	if err != nil {
		return nil, err
	}
	if err := checkFlags(command); err != nil {
		return nil, err
	}
	r := &Request{dir: command.Last("-o"), goos: command.GOOS, goarch: command.GOARCH, corrections: corrections}
	absolute, err := filepath.Abs(r.dir)
	if err != nil {
		return nil, err
	}
	r.importPath, err = importPathOf(absolute)
	if err == nil {
		err = module.CheckImportPath(r.importPath)
	}
	if err != nil {
		return nil, fmt.Errorf("-o %s: %w", r.dir, err)
	}
	r.packageName = command.Last("--package-name")
	if r.packageName == "" {
		r.packageName = packageIn(absolute)
	}
	if !token.IsIdentifier(r.packageName) || r.packageName == "_" {
		return nil, fmt.Errorf("%q cannot name a Go package; choose one with --package-name", r.packageName)
	}
	own := []string{
		"-pta-layout=gcc", "--package-name=c", "--prefix-external=X", "--prefix-field=F", "--prefix-typename=T", "--prefix-tagged-struct=S",
		"--prefix-tagged-union=U", "--prefix-tagged-enum=E", "--prefix-static-internal=_", "--prefix-static-none=_", "--prefix-enumerator=_", "--prefix-macro=m",
		"-o", filepath.Join(r.dir, translationFolder, r.forTarget("c")),
	}
	r.Translate = append(own, command.Without("-o", "--package-name").Args()...)
	return r, nil
}

func checkFlags(command *ccgoargs.Command) error {
	if len(command.All("-o")) != 1 || command.Last("-o") == "" {
		return errors.New("levcc bind needs one -o DIR")
	}
	if command.Exec != nil {
		return errors.New("levcc bind takes no -exec; build under levcc -exec first, and bind the archive")
	}
	for _, o := range command.Options {
		if strings.HasPrefix(o.Name, "--prefix-") || slices.Contains([]string{"-c", "-E", "-header", "--libc", "-nostdlib", "-ffreestanding", "--goptr"}, o.Name) {
			return fmt.Errorf("levcc bind takes no %s", o.Name)
		}
	}
	dir := command.Last("-o")
	if info, err := os.Stat(dir); err == nil && !info.IsDir() || filepath.Ext(dir) == ".go" {
		return fmt.Errorf("-o %s: levcc bind writes a directory, and not a file", dir)
	}
	return nil
}

func (r *Request) forTarget(stem string) string { return stem + "_" + r.goos + "_" + r.goarch + ".go" }

func importPathOf(dir string) (string, error) {
	text, err := os.ReadFile(filepath.Join(dir, "go.mod"))
	if err == nil && modfile.ModulePath(text) != "" {
		return modfile.ModulePath(text), nil
	}
	if err == nil {
		return "", fmt.Errorf("%s:1: there is no module line", filepath.Join(dir, "go.mod"))
	}
	if filepath.Dir(dir) == dir {
		return "", errors.New("this is in no Go module; run go mod init first")
	}
	above, err := importPathOf(filepath.Dir(dir))
	return path.Join(above, filepath.Base(dir)), err
}

// packageIn returns the name that the user's files in a directory have chosen, or else the directory's.
func packageIn(dir string) string {
	entries, _ := os.ReadDir(dir)
	for _, entry := range entries {
		name := filepath.Join(dir, entry.Name())
		if filepath.Ext(name) != ".go" || strings.HasSuffix(name, "_test.go") {
			continue
		}
		text, _ := os.ReadFile(name)
		file, err := parser.ParseFile(token.NewFileSet(), name, text, parser.PackageClauseOnly)
		if err == nil && !isOurs(text) && !strings.Contains(string(text), "//go:build ignore") {
			return file.Name.Name
		}
	}
	return filepath.Base(dir)
}
