package stub

// ccgo names its imports without a look at the package's other files. It also writes "math",
// and in one helper "unsafe", whatever the C program has called so.

import (
	"go/ast"
	"go/format"
	"go/types"
	"path"
	"strconv"
)

// Import returns the name under which bodies can use a package of the standard library.
func (f *File) Import(importPath string) string {
	if f.imports[importPath] == "" {
		f.imports[importPath] = f.Names.freshImport(path.Base(importPath))
	}
	return f.imports[importPath]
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
		source = append(source, f.source[done:f.offset(qualifier.Pos())]...)
		source = append(source, renamed[qualifier.Name]...)
		done = f.offset(qualifier.End())
	}
	return format.Source(append(source, f.source[done:]...))
}

func (f *File) hasMember(variable, member string) bool {
	declared := f.scope.Lookup(variable)
	if declared == nil {
		return false
	}
	found, _, _ := types.LookupFieldOrMethod(declared.Type(), true, declared.Pkg(), member)
	return found != nil
}
