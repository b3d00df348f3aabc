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
		{"cmd"},
		{"pass"},
		{"internal/inspect"},
		{"optimize"},
		{"aliasoracle", "memssa", "internal/pta", "internal/libc", "internal/cond"},
		{"internal/cfront", "internal/gogen", "internal/induction", "internal/ir"},
		{"internal/host"},
		{"internal/atomicfile", "internal/graph", "internal/progress"},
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
			switch imported, ours := strings.CutPrefix(path, module); {
			case !ours:
			case within(imported, development):
				t.Errorf("%s is part of the product, and imports %s", name, imported)
			case rowOf(imported) < rowOf(name):
				t.Errorf("%s imports %s, which is above it", name, imported)
			}
		}
	}
}
