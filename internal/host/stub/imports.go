package stub

// ccgo names its imports without a look at the package's other files. It also writes "math",
// and in one helper "unsafe", whatever the C program has called so.

import (
	"go/ast"
	"go/format"
	"go/types"
	"maps"
	"path"
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/gotree"
)

// Import returns the name under which bodies can use a package of the standard library.
func (f *File) Import(importPath string) string {
	if f.imports[importPath] == "" {
		f.imports[importPath] = f.Names.freshImport(path.Base(importPath))
	}
	return f.imports[importPath]
}

// InPackage returns a reference to a declaration in a package of the standard library.
func (f *File) InPackage(importPath, name string) gotree.Expr {
	return gotree.Select(gotree.Name(f.Import(importPath)), name)
}

func importOf(spec *ast.ImportSpec) (importPath, name string) {
	importPath, _ = strconv.Unquote(spec.Path.Value)
	if spec.Name != nil {
		return importPath, spec.Name.Name
	}
	return importPath, path.Base(importPath)
}

// nameImports gives ccgo's imports names that nothing else has. It returns the new name
// for each qualifier that ccgo's code may have and that is wrong.
func (f *File) nameImports() map[string]string {
	var colliding []*ast.ImportSpec
	for _, spec := range f.syntax.Imports {
		importPath, name := importOf(spec)
		if name != "_" && (f.Names.inFile[name] || f.Names.declaredBeside[name]) {
			colliding = append(colliding, spec)
		}
		f.imports[importPath] = name
		f.Names.Reserve(name)
	}
	renamed := map[string]string{}
	for _, spec := range colliding {
		importPath, name := importOf(spec)
		f.imports[importPath] = f.Names.freshImport(name)
		renamed[name] = f.imports[importPath]
	}
	if name := f.Import("unsafe"); name != "unsafe" {
		renamed["unsafe"] = name
	}
	return renamed
}

// requalified returns the source with other qualifiers. A C struct may have the name of one.
func (f *File) requalified(renamed map[string]string) ([]byte, error) {
	var source []byte
	done := 0
	for n := range ast.Preorder(f.syntax) {
		selector, ok := n.(*ast.SelectorExpr)
		if !ok {
			continue
		}
		qualifier, ok := selector.X.(*ast.Ident)
		if !ok || renamed[qualifier.Name] == "" || f.hasMember(qualifier.Name, selector.Sel.Name) {
			continue
		}
		source = append(source, f.source.Text[done:f.offset(qualifier.Pos())]...)
		source = append(source, renamed[qualifier.Name]...)
		done = f.offset(qualifier.End())
	}
	return format.Source(append(source, f.source.Text[done:]...))
}

func (f *File) hasMember(variable, member string) bool {
	declared := f.checked.Scope().Lookup(variable)
	if declared == nil {
		return false
	}
	found, _, _ := types.LookupFieldOrMethod(declared.Type(), true, declared.Pkg(), member)
	return found != nil
}

// importDeclaration returns the imports for some declarations, after a blank line. Go rejects an
// import that is not used, which a package becomes when its last call is optimized away.
func (f *File) importDeclaration(list []*entry) string {
	used := map[string]bool{"_": true}
	for _, e := range list {
		for _, name := range e.Uses {
			used[string(name)] = true
		}
	}
	var standard, others string
	for _, importPath := range slices.Sorted(maps.Keys(f.imports)) {
		name := f.imports[importPath]
		line := strconv.Quote(importPath) + "\n"
		switch {
		case !used[name] && !f.qualifiers[name]:
			continue
		case !used[name]:
			line = "_ " + line
		case name != path.Base(importPath):
			line = name + " " + line
		}
		if host, _, _ := strings.Cut(importPath, "/"); strings.Contains(host, ".") {
			others += "\t" + line
		} else {
			standard += "\t" + line
		}
	}
	switch {
	case standard == "" && others == "":
		return ""
	case standard != "" && others != "":
		standard += "\n"
	}
	return "\n\nimport (\n" + standard + others + ")"
}
