package stub

import (
	"bytes"
	"go/ast"
	"go/token"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/gotree"
)

// Declaration is the Go that declares one name, with any init functions for it.
type Declaration struct {
	Name string
	gotree.Printed
	// Optional leaves it out unless something refers to it.
	Optional bool
}

// Declare prints the trees that declare a name.
func (f *File) Declare(name string, trees ...gotree.Stmt) Declaration {
	return Declaration{Name: name, Printed: gotree.Print(f.spell, trees...)}
}

// Offer is Declare for what the file has only if it refers to it.
func (f *File) Offer(name string, trees ...gotree.Stmt) Declaration {
	d := f.Declare(name, trees...)
	d.Optional = true
	return d
}

// spell gives a name that nothing defines the user's prefix.
func (f *File) spell(name gotree.Name) string {
	if inC, ok := strings.CutPrefix(string(name), Undefined); ok {
		return f.undefinedPrefix + inC
	}
	return string(name)
}

// ReserveUndefined keeps our names from that of a C symbol which Go code is to define.
func (f *File) ReserveUndefined(name string) { f.Names.Reserve(f.undefinedPrefix + name) }

// DeclaredType returns the type of a variable as ccgo spells it, or nil if ccgo declares none.
func (f *File) DeclaredType(name string) gotree.Expr {
	t := f.variableTypes[name]
	if t == nil {
		return nil
	}
	return gotree.Quote(f.source, t.Pos(), t.End(), t, nil)
}

// entry is a declaration of the output, with the comments before it.
type entry struct {
	Declaration
	before string
	// syntax is set for ccgo's declarations, and isOriginal while they are as it wrote them.
	syntax     ast.Decl
	isOriginal bool
}

func (e *entry) isTypeOrConstant() bool {
	decl, ok := e.syntax.(*ast.GenDecl)
	return ok && decl.Tok != token.VAR
}

func (f *File) offset(at token.Pos) int { return f.source.File.Offset(at) }

// lineEnd returns the position at which the line of another ends.
func (f *File) lineEnd(at token.Pos) token.Pos {
	return at + token.Pos(max(0, bytes.IndexByte(f.source.Text[f.offset(at):], '\n')))
}

// entries returns ccgo's declarations with the edits made, and then the added ones.
func (f *File) entries(edits Edits) []*entry {
	var list []*entry
	end := f.lineEnd(f.syntax.Name.End())
	for _, decl := range f.syntax.Decls {
		before := string(f.source.Text[f.offset(end):f.offset(decl.Pos())])
		end = f.lineEnd(decl.End())
		name := NameOf(decl)
		function, _ := decl.(*ast.FuncDecl)
		mark, isStub := f.stubs[function]
		variable, isOurs := edits.Variables[name]
		switch {
		case isStub:
			for _, body := range edits.Bodies[mark] {
				list = append(list, &entry{Declaration: body, before: before})
				before = ""
			}
		case isOurs:
			list = append(list, &entry{Declaration: variable, before: before})
		case name != "" && !isMarker(name) && !onlyUsesImport(decl):
			quoted := gotree.Quote(f.source, decl.Pos(), end, decl, edits.replacer(decl))
			list = append(list, &entry{Declaration: f.Declare(name, quoted), before: before, syntax: decl, isOriginal: !quoted.IsChanged})
		}
	}
	for _, added := range edits.Added {
		list = append(list, &entry{Declaration: added})
	}
	return list
}

func isMarker(name string) bool {
	markers := []string{bodyMarker, nameMarker, typeMarker, indexName}
	return slices.ContainsFunc(markers, func(marker string) bool { return strings.Contains(name, marker) })
}

// onlyUsesImport knows the blank variables with which ccgo keeps Go from rejecting an unused import.
func onlyUsesImport(decl ast.Decl) bool {
	variable := variableOf(decl)
	if variable == nil || variable.Names[0].Name != "_" {
		return false
	}
	used := variable.Type
	if used == nil {
		used = variable.Values[0]
	}
	_, isQualified := used.(*ast.SelectorExpr)
	return isQualified
}

// replacer makes the edits in a declaration of ccgo's, which also follows the pointers that some variables have become.
func (e Edits) replacer(decl ast.Decl) gotree.Replacer {
	if len(e.Pointers)+len(e.Redirected)+len(e.InMain) == 0 {
		return nil
	}
	locals := localNames(decl)
	return func(name, member string) gotree.Expr {
		switch {
		case locals[name]:
			return nil
		case member != "":
			return e.Redirected[name+"."+member]
		case e.Pointers[name]:
			return gotree.Star(gotree.Name(name))
		case NameOf(decl) == "main":
			return e.InMain[name]
		}
		return e.Redirected[name]
	}
}

// localNames returns the parameters and variables of a function of ccgo's, which hide globals.
func localNames(decl ast.Decl) map[string]bool {
	function, ok := decl.(*ast.FuncDecl)
	if !ok {
		return nil
	}
	var declared []*ast.Ident
	for _, param := range function.Type.Params.List {
		declared = append(declared, param.Names...)
	}
	for n := range ast.Preorder(function) {
		if spec, ok := n.(*ast.ValueSpec); ok {
			declared = append(declared, spec.Names...)
		}
	}
	names := map[string]bool{}
	for _, name := range declared {
		names[name.Name] = true
	}
	return names
}
