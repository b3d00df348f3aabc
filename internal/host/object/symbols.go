package object

import (
	"encoding/json"
	"fmt"
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"path/filepath"
	"slices"
	"strings"
)

// Symbols are the external names of a unit, as C spells them.
type Symbols struct {
	Defines, Uses []string
}

// externalTag starts each external name in ccgo's objects.
const externalTag = "X"

// ReadSymbols returns the symbols of a ccgo object. Uses includes those that it defines.
func ReadSymbols(path string) (Symbols, error) {
	var s Symbols
	file, err := parser.ParseFile(token.NewFileSet(), path, nil, parser.SkipObjectResolution)
	if err != nil {
		return s, fmt.Errorf("%s: not an object of ccgo or levcc", filepath.Base(path))
	}
	add := func(list *[]string, linkName string) {
		if name, ok := strings.CutPrefix(linkName, externalTag); ok {
			*list = append(*list, name)
		}
	}
	for n := range ast.Preorder(file) {
		switch n := n.(type) {
		case *ast.Ident:
			add(&s.Uses, n.Name)
		case *ast.FuncDecl:
			add(&s.Defines, n.Name.Name)
		case *ast.ValueSpec:
			add(&s.Defines, n.Names[0].Name)
			for _, alias := range aliasesIn(n) {
				add(&s.Defines, alias)
			}
		}
	}
	slices.Sort(s.Uses)
	s.Uses = slices.Compact(s.Uses)
	return s, nil
}

// aliasesIn reads the constant in which ccgo notes alias attributes.
func aliasesIn(spec *ast.ValueSpec) []string {
	if !strings.HasSuffix(spec.Names[0].Name, "ccgo_meta_json") || len(spec.Values) != 1 {
		return nil
	}
	var meta struct{ Aliases, WeakAliases map[string]string }
	if text, ok := spec.Values[0].(*ast.BasicLit); !ok || json.Unmarshal([]byte(strings.Trim(text.Value, "`")), &meta) != nil {
		return nil
	}
	return slices.AppendSeq(slices.Collect(maps.Keys(meta.Aliases)), maps.Keys(meta.WeakAliases))
}
