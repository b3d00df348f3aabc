package libc

import (
	"cmp"
	"go/ast"
	"go/parser"
	"go/token"
	"os/exec"
	"strings"
	"testing"
)

func libcFunctions(t *testing.T) map[string]*ast.FuncDecl {
	files, err := exec.Command("go", "list", "-f", `{{$d := .Dir}}{{range .GoFiles}}{{$d}}/{{.}}{{"\n"}}{{end}}`, "modernc.org/libc").Output()
	if err != nil {
		t.Fatal(err)
	}
	functions := map[string]*ast.FuncDecl{}
	for name := range strings.Lines(string(files)) {
		file, err := parser.ParseFile(token.NewFileSet(), strings.TrimSpace(name), nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for _, decl := range file.Decls {
			if f, ok := decl.(*ast.FuncDecl); ok && f.Recv == nil {
				functions[f.Name.Name] = f
			}
		}
	}
	return functions
}

func typeNames(fields *ast.FieldList) (names []string) {
	if fields == nil {
		return nil
	}
	for _, field := range fields.List {
		name := "other"
		if ident, ok := field.Type.(*ast.Ident); ok {
			name = strings.NewReplacer("Tva_list", "uintptr", "Tcmpfun", "uintptr").Replace(ident.Name)
		}
		for range max(len(field.Names), 1) {
			names = append(names, name)
		}
	}
	return names
}

func setsErrno(f *ast.FuncDecl, functions map[string]*ast.FuncDecl, seen map[*ast.FuncDecl]bool) (found bool) {
	if f == nil || f.Body == nil || seen[f] {
		return false
	}
	seen[f] = true
	ast.Inspect(f.Body, func(n ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && !found {
			found = id.Name == "setErrno" || strings.HasSuffix(id.Name, "_errno_location") || setsErrno(functions[id.Name], functions, seen)
		}
		return !found
	})
	return found
}

func TestModelsFitLibc(t *testing.T) {
	functions := libcFunctions(t)
	for name, m := range NewTable() {
		f := cmp.Or(functions["X"+name], functions["X__builtin_"+name])
		if f == nil {
			// ccgo translates these itself.
			if !strings.HasSuffix(name, "_overflow") && !strings.HasPrefix(name, "nearbyint") {
				t.Errorf("libc has no %s", name)
			}
			continue
		}
		if m.Traits == 0 && m.Result != Library && m.Result != NewBlock && setsErrno(f, functions, map[*ast.FuncDecl]bool{}) {
			t.Errorf("%s may set errno", name)
		}
		params, result := typeNames(f.Type.Params)[1:], append(typeNames(f.Type.Results), "void")[0]
		if m.Variadic() {
			params = params[:len(params)-1]
		}
		if len(params) != len(m.Uses) || (result == "uintptr") != (m.Result != NoPointer) {
			t.Errorf("%s is %v, and its model %+v", name, params, *m)
			continue
		}
		for i, use := range []byte(m.Uses) {
			// These take a pointer that they neither follow nor keep, or a variadic number.
			harmless := name == "malloc_usable_size" || name == "open"
			if number := Use(use) == Number || Use(use) == Length; number == (params[i] == "uintptr") && !harmless {
				t.Errorf("%s: argument %d is a %s, and its use %q", name, i, params[i], use)
			}
		}
	}
}
