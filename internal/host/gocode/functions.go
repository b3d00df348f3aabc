package gocode

import (
	"go/ast"
	"go/token"
	"go/types"
	"strings"
)

// Function is one that may stand for a C function.
type Function struct {
	// Position is its FILE:LINE.
	Position string
	// Params and Results are types, as the file spells them.
	Params, Results []string
}

// TakesTLS reports whether its first parameter is a thread of libc, under whatever name that is imported.
func (f Function) TakesTLS() bool {
	return len(f.Params) > 0 && strings.HasPrefix(f.Params[0], "*") && strings.HasSuffix(f.Params[0], "TLS")
}

// addDefinitions notes the functions of a file, and the aliases that their types may use.
func (n *Neighbors) addDefinitions(positions *token.FileSet, file *ast.File) {
	for _, decl := range file.Decls {
		switch d := decl.(type) {
		case *ast.FuncDecl:
			if d.Recv == nil && d.Name.Name != "init" && d.Name.Name != "main" {
				at := useAt(d.Name.Name, positions.PositionFor(d.Pos(), false))
				n.Functions[d.Name.Name] = Function{at.Position, typesIn(d.Type.Params), typesIn(d.Type.Results)}
			}
		case *ast.GenDecl:
			for _, spec := range d.Specs {
				if alias, ok := spec.(*ast.TypeSpec); ok && alias.Assign.IsValid() {
					n.Aliases[alias.Name.Name] = types.ExprString(alias.Type)
				}
			}
		}
	}
}

func typesIn(fields *ast.FieldList) (list []string) {
	if fields == nil {
		return nil
	}
	for _, field := range fields.List {
		for range max(1, len(field.Names)) {
			list = append(list, types.ExprString(field.Type))
		}
	}
	return list
}
