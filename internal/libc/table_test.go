package libc

import (
	"go/ast"
	"go/parser"
	"go/token"
	"maps"
	"os/exec"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/ir"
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

func setsErrno(name string) bool {
	return name == "setErrno" || strings.HasSuffix(name, "_errno_location")
}

// reaches reports whether f, or a function that it names, uses a wanted name.
func reaches(f *ast.FuncDecl, functions map[string]*ast.FuncDecl, wanted func(string) bool, seen map[*ast.FuncDecl]bool) (found bool) {
	if f == nil || f.Body == nil || seen[f] {
		return false
	}
	seen[f] = true
	ast.Inspect(f.Body, func(n ast.Node) bool {
		if id, ok := n.(*ast.Ident); ok && !found {
			found = wanted(id.Name) || reaches(functions[id.Name], functions, wanted, seen)
		}
		return !found
	})
	return found
}

func TestModelsFitLibc(t *testing.T) {
	functions := libcFunctions(t)
	for name, m := range NewTable().models {
		f := functions["X"+name]
		if m.Has(Prefixed) {
			f = functions["X__builtin_"+name]
		}
		if f == nil {
			// ccgo or the back end translates these itself.
			if !strings.HasPrefix(name, "__levcc_") && !strings.HasSuffix(name, "_overflow") && !strings.HasPrefix(name, "nearbyint") {
				t.Errorf("libc has no %s", name)
			}
			continue
		}
		if !m.Has(Errno|Syncs) && m.Result != Library && m.Result != NewBlock && reaches(f, functions, setsErrno, map[*ast.FuncDecl]bool{}) {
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
			// The mode of open is variadic.
			if number := Use(use) == Number || Use(use) == Length; number == (params[i] == "uintptr") && name != "open" {
				t.Errorf("%s: argument %d is a %s, and its use %q", name, i, params[i], use)
			}
		}
	}
}

func TestListedFunctionsStartNothing(t *testing.T) {
	functions, table := libcFunctions(t), NewTable()
	found := func(name string) (hazards Hazard) {
		for hazard, sign := range map[Hazard]string{Threads: "Xpthread_create", Handlers: "Notify"} {
			if reaches(functions["X"+name], functions, func(used string) bool { return used == sign }, map[*ast.FuncDecl]bool{}) {
				hazards |= hazard
			}
		}
		return hazards
	}
	if found("signal") != Handlers {
		t.Error("the search does not see signal install a handler")
	}
	listed := maps.Clone(table.tame)
	for name, m := range table.models {
		// abort sets the default action on its way out.
		if !m.Has(NoReturn) {
			listed[name] = 0
		}
	}
	for name, hazards := range listed {
		if extra := found(name) &^ hazards; extra != 0 {
			t.Errorf("%s has the hazards %b", name, extra)
		}
	}
}

func TestOtherFunctionsHaveEveryHazard(t *testing.T) {
	table := NewTable()
	table.Forget(func(name string) bool { return name == "puts" || name == "sleep" })
	for name, want := range map[string]Hazard{
		"_beginthreadex": AllHazards, "pthread_create": AllHazards, "trap": AllHazards, "puts": AllHazards, "sleep": AllHazards,
		"__builtin_trap": 0, "strlen": 0, "usleep": 0, "initstate": Loans,
	} {
		if got := table.Hazards(&ir.Object{Kind: ir.Function, Name: name}); got != want {
			t.Errorf("%s has the hazards %b, want %b", name, got, want)
		}
	}
}
