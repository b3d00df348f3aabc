package batch

import (
	"bytes"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"os"
	"path/filepath"
	"strings"

	"github.com/levcc/levcc/internal/scratch"
)

// UseOutlinedLibc points the go command of this process, and of its children, at
// a libc in dir that has the real one's headers and names but no code.
func UseOutlinedLibc(dir string) error {
	module, err := scratch.Open()
	if err != nil {
		return err
	}
	listing, err := module.Go("list", "-f", "{{.Dir}}{{range .GoFiles}}\n{{.}}{{end}}", "modernc.org/libc")
	if err != nil {
		return err
	}
	files := strings.Split(strings.TrimSpace(string(listing)), "\n")
	outline := bytes.NewBufferString("package libc\n")
	for _, name := range files[1:] {
		if err := writeNames(outline, filepath.Join(files[0], name)); err != nil {
			return err
		}
	}
	work := filepath.Join(dir, "go.work")
	return errors.Join(
		os.MkdirAll(dir, 0o755),
		os.WriteFile(filepath.Join(dir, "libc.go"), outline.Bytes(), 0o644),
		os.WriteFile(filepath.Join(dir, "go.mod"), []byte("module modernc.org/libc\n\ngo 1.26.0\n"), 0o644),
		os.WriteFile(work, []byte("go 1.26.0\n\nuse .\n"), 0o644),
		os.Symlink(filepath.Join(files[0], "include"), filepath.Join(dir, "include")),
		os.Setenv("GOWORK", work),
		os.Setenv("GOFLAGS", "-buildvcs=false"),
	)
}

// writeNames declares the C functions and variables that a file of libc exports.
func writeNames(out *bytes.Buffer, path string) error {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	for _, decl := range file.Decls {
		switch d := decl.(type) {
		case *ast.FuncDecl:
			if d.Recv == nil && strings.HasPrefix(d.Name.Name, "X") {
				fmt.Fprintf(out, "func %s(t *TLS) {}\n", d.Name)
			}
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				if values, ok := spec.(*ast.ValueSpec); ok && d.Tok == token.VAR {
					for _, name := range values.Names {
						if strings.HasPrefix(name.Name, "X") {
							fmt.Fprintf(out, "var %s int\n", name)
						}
					}
				}
			}
		}
	}
	return nil
}
