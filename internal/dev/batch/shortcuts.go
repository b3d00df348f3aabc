package batch

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"strings"

	"golang.org/x/tools/go/packages"

	"github.com/levcc/levcc/internal/host/scratch"
)

// HostCompiler names the real C compiler, also once the shortcuts have replaced CC.
func HostCompiler() string { return cmp.Or(os.Getenv("LEVCC_PROBED_CC"), os.Getenv("CC"), "cc") }

// UseShortcuts makes ccgo start quickly, in this process and its children. It sees the
// libc of [QuickLibc], and gets remembered answers from the C compiler.
func UseShortcuts(dir string) error {
	compiler, err := exec.LookPath(HostCompiler())
	if err != nil {
		return err
	}
	driver, err := QuickLibc(dir)
	if err != nil {
		return err
	}
	return errors.Join(
		os.WriteFile(filepath.Join(dir, "probe"), []byte(probeScript), 0o755),
		os.Setenv("GOPACKAGESDRIVER", driver),
		os.Setenv("LEVCC_PROBED_CC", compiler),
		os.Setenv("CC", filepath.Join(dir, "probe")),
	)
}

// QuickLibc writes into dir a libc for the host that has the real one's headers and signatures
// but no code. It returns the GOPACKAGESDRIVER under which levcc and ccgo find that one.
func QuickLibc(dir string) (driver string, err error) {
	module, err := scratch.Open()
	if err != nil {
		return "", err
	}
	listing, err := module.Go("list", "-f", "{{.Dir}}{{range .GoFiles}}\n{{.}}{{end}}", "modernc.org/libc")
	if err != nil {
		return "", err
	}
	files := strings.Split(strings.TrimSpace(string(listing)), "\n")
	outline := bytes.NewBufferString("package libc\n")
	for _, name := range files[1:] {
		if err := writeNames(outline, filepath.Join(files[0], name)); err != nil {
			return "", err
		}
	}
	const path = "modernc.org/libc"
	listed, err := json.Marshal(packages.DriverResponse{
		Roots: []string{path}, Packages: []*packages.Package{{ID: path, Name: "libc", PkgPath: path, GoFiles: []string{filepath.Join(dir, "libc.go")}}},
	})
	driver = filepath.Join(dir, "driver")
	return driver, errors.Join(
		err, os.RemoveAll(filepath.Join(dir, "include")), os.MkdirAll(dir, 0o755),
		os.WriteFile(filepath.Join(dir, "libc.go"), outline.Bytes(), 0o644),
		os.WriteFile(filepath.Join(dir, "driver.json"), listed, 0o644),
		os.WriteFile(driver, []byte(driverScript), 0o755),
		os.Symlink(filepath.Join(files[0], "include"), filepath.Join(dir, "include")),
	)
}

// driverScript answers only for the host, and leaves the rest to the go command.
const driverScript = `#!/bin/sh
[ "$GOOS/$GOARCH $*" = '` + runtime.GOOS + "/" + runtime.GOARCH + ` modernc.org/libc' ] || { echo '{"NotHandled": true}'; exit; }
read -r answer <"$0.json"
printf '%s\n' "$answer"
`

// probeScript keeps each answer as a shell command, since a process costs more.
const probeScript = `#!/bin/sh
case "$*" in */*) exec "$LEVCC_PROBED_CC" "$@" ;; *' -E -') ;; *) exec "$LEVCC_PROBED_CC" "$@" ;; esac
if [ -f "$0 $*" ]; then . "$0 $*"; exit; fi
answer=$("$LEVCC_PROBED_CC" "$@" 2>&1) || { echo "$answer"; exit 1; }
printf '%s\n' "$answer"
printf '%s\n' "$answer" | sed "s/'/'\"'\"'/g; 1s/^/printf '%s\\\\n' '/; \$s/\$/'/" >"$0.$$"
mv "$0.$$" "$0 $*" 2>/dev/null || true
`

// writeNames declares the C functions and variables that a file of libc exports, and the
// aliases that their signatures need.
func writeNames(out *bytes.Buffer, path string) error {
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
	if err != nil {
		return err
	}
	for _, decl := range file.Decls {
		switch d := decl.(type) {
		case *ast.FuncDecl:
			if d.Recv == nil && strings.HasPrefix(d.Name.Name, "X") {
				fmt.Fprintf(out, "func %s%s {}\n", d.Name, strings.TrimPrefix(types.ExprString(d.Type), "func"))
			}
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				if alias, ok := spec.(*ast.TypeSpec); ok && alias.Assign.IsValid() {
					if target, ok := alias.Type.(*ast.Ident); ok {
						fmt.Fprintf(out, "type %s = %s\n", alias.Name, target)
					}
				}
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
