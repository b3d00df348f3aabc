// Package layout holds the module to the table in docs/development.md.
package layout

import (
	"slices"
	"strings"
	"testing"

	"golang.org/x/tools/go/packages"

	"github.com/levcc/levcc/internal/dev/ctest"
)

// rows lists the folders from the top down. A package may import those of its own
// row and of the rows below.
func rows() [][]string {
	return [][]string{
		{"cmd", "examples"},
		{"pass"},
		{"internal/bind", "internal/inspect"},
		{"optimize"},
		{"aliasoracle", "memssa", "internal/modref", "internal/pta", "internal/cond"},
		{"internal/cfront", "internal/gogen", "internal/induction", "internal/ir", "internal/libc", "internal/promise"},
		{"internal/host"},
		{"internal/atomicfile", "internal/gotree", "internal/graph", "internal/progress", "internal/supply"},
	}
}

const (
	module      = "github.com/levcc/levcc/"
	development = "internal/dev"
)

func within(name, folder string) bool { return strings.HasPrefix(name+"/", folder+"/") }

func rowOf(name string) int {
	return slices.IndexFunc(rows(), func(row []string) bool {
		return slices.ContainsFunc(row, func(folder string) bool { return within(name, folder) })
	})
}

// familyOf returns the folder in optimize/internal that holds a package, or "".
func familyOf(name string) string {
	rest, ok := strings.CutPrefix(name, "optimize/internal/")
	if !ok {
		return ""
	}
	folder, _, _ := strings.Cut(rest, "/")
	return folder
}

// objection says why one package of the product may not import another, or returns "".
func objection(name, imported string) string {
	from := familyOf(name)
	to := familyOf(imported)
	switch {
	case within(imported, development):
		return "which is not part of the product"
	case rowOf(imported) < rowOf(name):
		return "which is above it"
	case from != "" && to != "" && to != from && to != "job" && to != "edit":
		return "a family of passes; what families share belongs in job or edit"
	}
	return ""
}

func TestObjections(t *testing.T) {
	for _, c := range []struct {
		name, imported string
		allowed        bool
	}{
		{"pass", "optimize", true},
		{"optimize", "pass", false},
		{"pass", "internal/dev/ctest", false},
		{"optimize", "optimize/internal/loops", true},
		{"optimize/internal/loops", "optimize/internal/job", true},
		{"optimize/internal/loops", "optimize/internal/edit", true},
		{"optimize/internal/loops", "internal/induction", true},
		{"optimize/internal/loops", "optimize/internal/values", false},
		{"optimize/internal/job", "optimize/internal/memory", false},
	} {
		if got := objection(c.name, c.imported); (got == "") != c.allowed {
			t.Errorf("%s imports %s: %q", c.name, c.imported, got)
		}
	}
}

func TestImportsPointDown(t *testing.T) {
	list := ctest.Must(packages.Load(&packages.Config{Mode: packages.NeedName | packages.NeedImports}, module+"..."))
	if !slices.ContainsFunc(list, func(p *packages.Package) bool { return p.PkgPath == module+"pass" && len(p.Imports) > 0 }) {
		t.Fatalf("the product's packages are not among %v", list)
	}
	for _, p := range list {
		name := strings.TrimPrefix(p.PkgPath, module)
		if within(name, development) || within(name, "test") {
			continue
		}
		if rowOf(name) < 0 {
			t.Errorf("%s has no row in the table", name)
		}
		for path := range p.Imports {
			imported, ours := strings.CutPrefix(path, module)
			if why := objection(name, imported); ours && why != "" {
				t.Errorf("%s imports %s, %s", name, imported, why)
			}
		}
	}
}
