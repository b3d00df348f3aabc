package libc

import (
	"go/ast"
	"go/parser"
	"go/token"
	"os/exec"
	"strings"
	"testing"
)

// libcFunctions returns the Go types of the parameters and result of each function.
func libcFunctions(t *testing.T) map[string][]string {
	files, err := exec.Command("go", "list", "-f", `{{$d := .Dir}}{{range .GoFiles}}{{$d}}/{{.}}{{"\n"}}{{end}}`, "modernc.org/libc").Output()
	if err != nil {
		t.Fatal(err)
	}
	functions := map[string][]string{}
	for name := range strings.Lines(string(files)) {
		file, err := parser.ParseFile(token.NewFileSet(), strings.TrimSpace(name), nil, parser.SkipObjectResolution)
		if err != nil {
			t.Fatal(err)
		}
		for _, decl := range file.Decls {
			if f, ok := decl.(*ast.FuncDecl); ok && f.Recv == nil {
				functions[f.Name.Name] = append(typeNames(f.Type.Params), append(typeNames(f.Type.Results), "void")[0])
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
			name = ident.Name
		}
		for range max(len(field.Names), 1) {
			names = append(names, name)
		}
	}
	return names
}

func TestModelsFitLibc(t *testing.T) {
	functions := libcFunctions(t)
	for name, m := range NewTable() {
		types := functions["X"+name]
		if types == nil {
			types = functions["X__builtin_"+name]
		}
		if types == nil {
			if !strings.HasSuffix(name, "_overflow") {
				t.Errorf("libc has no %s", name)
			}
			continue
		}
		params, result := types[1:len(types)-1], types[len(types)-1]
		if m.Variadic() {
			params = params[:len(params)-1]
		}
		if len(params) != len(m.Uses) || (result == "uintptr") != (m.Result != NoPointer) {
			t.Errorf("%s is %v, and its model %+v", name, types[1:], *m)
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
