package bind

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
)

// translation is what the Go file with the C's code declares.
type translation struct {
	functions map[string]*ast.FuncType
	types     map[string]ast.Expr
	// variables has an expression for the address of each.
	variables map[string]string
	// usesThread holds the functions that cannot do with a nil TLS.
	usesThread map[string]bool
}

func readTranslation(source []byte) (*translation, error) {
	file, err := parser.ParseFile(token.NewFileSet(), "the translation", source, parser.SkipObjectResolution)
	if err != nil {
		return nil, err
	}
	t := &translation{map[string]*ast.FuncType{}, map[string]ast.Expr{}, map[string]string{}, findThreadUsers(file)}
	for _, declaration := range file.Decls {
		switch d := declaration.(type) {
		case *ast.FuncDecl:
			t.functions[d.Name.Name] = d.Type
		case *ast.GenDecl:
			t.add(d)
		}
	}
	return t, nil
}

func (t *translation) add(d *ast.GenDecl) {
	for _, spec := range d.Specs {
		switch s := spec.(type) {
		case *ast.TypeSpec:
			t.types[s.Name.Name] = s.Type
		case *ast.ValueSpec:
			t.variables[s.Names[0].Name] = addressOf(s)
		}
	}
}

// addressOf knows that a variable which Go cannot align is a pointer into larger storage. No other has a type of Go pointer.
func addressOf(variable *ast.ValueSpec) string {
	name := "_c." + variable.Names[0].Name
	if len(variable.Values) == 0 {
		return "&" + name
	}
	conversion, isCall := variable.Values[0].(*ast.CallExpr)
	if isCall && strings.HasPrefix(types.ExprString(conversion.Fun), "(*") {
		return name
	}
	return "&" + name
}

// typesOf spells those of parameters or results, as the package above does. One that it cannot spell is "".
func (t *translation) typesOf(fields *ast.FieldList) (list []string) {
	if fields == nil {
		return nil
	}
	for _, field := range fields.List {
		list = append(list, slices.Repeat([]string{t.spell(field.Type)}, max(len(field.Names), 1))...)
	}
	return list
}

func (t *translation) spell(e ast.Expr) string {
	name, isName := e.(*ast.Ident)
	if !isName {
		return ""
	}
	target, isDeclared := t.types[name.Name]
	switch {
	case !isDeclared && types.Universe.Lookup(name.Name) != nil:
		return name.Name
	case isDeclared && t.spell(target) != "":
		return t.spell(target)
	case isDeclared && name.IsExported():
		return "_c." + name.Name
	}
	return ""
}

// typeFor spells the type in which the translation passes a value of C's, or returns "".
func (t *translation) typeFor(c *ctypes.Type) string {
	switch {
	case c.Kind == ctypes.Pointer:
		return "uintptr"
	case !c.IsRecord():
		return numberType(c)
	case c.Record.Tag != "" && c.Record.IsUnion:
		return t.spell(ast.NewIdent("U" + c.Record.Tag))
	case c.Record.Tag != "":
		return t.spell(ast.NewIdent("S" + c.Record.Tag))
	case c.Typedef != nil:
		return t.spell(ast.NewIdent("T" + c.Typedef.Name))
	}
	return ""
}
