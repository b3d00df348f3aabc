// Package goapi compares what two generated Go files declare, for tests.
package goapi

import (
	"errors"
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"
)

// Differences lists the constants, types, and the variables and functions with
// external linkage, that only one of the files has in that form.
func Differences(before, after string) ([]string, error) {
	old, oldErr := declarations(before)
	now, newErr := declarations(after)
	var list []string
	for mark, pair := range map[string][2]map[string]bool{"- ": {old, now}, "+ ": {now, old}} {
		for text := range pair[0] {
			if !pair[1][text] {
				list = append(list, mark+text)
			}
		}
	}
	slices.Sort(list)
	return list, errors.Join(oldErr, newErr)
}

// isExternal knows ccgo's default prefix, and the one that its users give.
func isExternal(name string) bool { return ast.IsExported(name) || strings.HasPrefix(name, "x_") }

func declarations(source string) (map[string]bool, error) {
	file, err := parser.ParseFile(token.NewFileSet(), "", source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	spellOutAliases(file)
	found := map[string]bool{}
	for _, decl := range file.Decls {
		if f, ok := decl.(*ast.FuncDecl); ok {
			if isExternal(f.Name.Name) && !strings.HasSuffix(f.Name.Name, "__ccgo_gp") {
				found["func "+f.Name.Name+signature(f.Type.Params)+signature(f.Type.Results)] = true
			}
			continue
		}
		for _, spec := range decl.(*ast.GenDecl).Specs {
			switch s := spec.(type) {
			case *ast.TypeSpec:
				found["type "+s.Name.Name+" "+types.ExprString(s.Type)] = true
			case *ast.ValueSpec:
				if decl.(*ast.GenDecl).Tok == token.CONST {
					found["const "+s.Names[0].Name+" = "+types.ExprString(s.Values[0])] = true
				} else if isExternal(s.Names[0].Name) {
					found["var "+s.Names[0].Name] = true
				}
			}
		}
	}
	return found, nil
}

// spellOutAliases replaces each alias of a named type, within type declarations, by
// that type, since the two are one to Go.
func spellOutAliases(file *ast.File) {
	targets := map[string]string{}
	var specs []*ast.TypeSpec
	for n := range ast.Preorder(file) {
		if spec, ok := n.(*ast.TypeSpec); ok {
			if target, ok := spec.Type.(*ast.Ident); ok && spec.Assign.IsValid() {
				targets[spec.Name.Name] = target.Name
			}
			specs = append(specs, spec)
		}
	}
	for _, spec := range specs {
		for n := range ast.Preorder(spec.Type) {
			for name, ok := n.(*ast.Ident); ok && targets[name.Name] != ""; {
				name.Name = targets[name.Name]
			}
		}
	}
}

func signature(fields *ast.FieldList) string {
	var list []string
	for i := 0; fields != nil && i < len(fields.List); i++ {
		list = append(list, slices.Repeat([]string{types.ExprString(fields.List[i].Type)}, max(1, len(fields.List[i].Names)))...)
	}
	return "(" + strings.Join(list, ", ") + ")"
}
