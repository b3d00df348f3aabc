package stub

import (
	"go/token"
	"go/types"
	"strings"

	"github.com/levcc/levcc/internal/host/gocode"
)

// Neighbor returns a function of the package's other files.
func (f *File) Neighbor(name string) gocode.Function { return f.beside.Functions[name] }

// NeighborType returns the type that one of those files spells so, or nil unless it is built
// from Go's own types, the file's and the numbers of libc.
func (f *File) NeighborType(spelled string) types.Type {
	// The count ends a cycle of aliases.
	for range len(f.beside.Aliases) {
		if f.beside.Aliases[spelled] != "" {
			spelled = f.beside.Aliases[spelled]
		}
	}
	if qualifier, name, isQualified := strings.Cut(spelled, "."); isQualified && qualifier != "unsafe" {
		if inSubpackage := f.library.number(spelled); inSubpackage != nil {
			return inSubpackage
		}
		return f.library.number(name)
	}
	evaluated, err := types.Eval(f.fset, f.checked, token.NoPos, spelled)
	if err != nil || !evaluated.IsType() {
		return nil
	}
	return evaluated.Type
}
