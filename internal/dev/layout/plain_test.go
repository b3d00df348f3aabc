package layout

import (
	"go/ast"
	"go/parser"
	"go/token"
	"go/types"
	"io/fs"
	"path/filepath"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/ctest"
)

const (
	// maxFiles keeps a package small enough to see what its files use of each other.
	maxFiles = 28
	// maxEffects keeps rare an effect that a reader would miss.
	maxEffects = 20
)

// goFiles lists the module's Go files, tests included.
func goFiles(t *testing.T) []string {
	const root = "../../.."
	var files []string
	err := filepath.WalkDir(root, func(path string, entry fs.DirEntry, err error) error {
		if err != nil {
			return err
		}
		if entry.IsDir() && path != root && (entry.Name() == "testdata" || strings.HasPrefix(entry.Name(), ".")) {
			return filepath.SkipDir
		}
		if strings.HasSuffix(path, ".go") {
			files = append(files, path)
		}
		return nil
	})
	if err != nil || len(files) == 0 {
		t.Fatalf("found %d files: %v", len(files), err)
	}
	return files
}

func TestFoldersStaySmall(t *testing.T) {
	counts := map[string]int{}
	for _, file := range goFiles(t) {
		if !strings.HasSuffix(file, "_test.go") {
			counts[filepath.Dir(file)]++
		}
	}
	for folder, count := range counts {
		if count > maxFiles {
			t.Errorf("%s has %d source files, and may have %d", folder, count, maxFiles)
		}
	}
}

func TestStatementsArePlain(t *testing.T) {
	positions := token.NewFileSet()
	var effects []string
	for _, name := range goFiles(t) {
		for n := range ast.Preorder(ctest.Must(parser.ParseFile(positions, name, nil, parser.SkipObjectResolution))) {
			if hasEffectInHeader(n) {
				effects = append(effects, positions.Position(n.Pos()).String())
			}
			if choosesByMap(n) {
				t.Errorf("%s: write if and else, not a map from bool", positions.Position(n.Pos()))
			}
		}
	}
	if len(effects) > maxEffects {
		t.Errorf("%d headers of if and switch do more than declare and test, and %d may:\n%s", len(effects), maxEffects, strings.Join(effects, "\n"))
	}
}

func TestWhatIsNotPlain(t *testing.T) {
	for statement, want := range map[string]bool{
		"if x := f(); x {}":            false,
		"if x = f(); x {}":             true,
		"if x {} else if f(); x {}":    true,
		"switch n++; n {}":             true,
		"switch f(); x.(type) {}":      true,
		"x = map[bool]int{true: 1}[c]": true,
		"x = map[int]bool{1: true}[n]": false,
	} {
		found := false
		for n := range ast.Preorder(ctest.Must(parser.ParseExpr("func() {" + statement + "}"))) {
			found = found || hasEffectInHeader(n) || choosesByMap(n)
		}
		if found != want {
			t.Errorf("%s: found is %t", statement, found)
		}
	}
}

func hasEffectInHeader(n ast.Node) bool {
	var first ast.Stmt
	switch n := n.(type) {
	case *ast.IfStmt:
		first = n.Init
	case *ast.SwitchStmt:
		first = n.Init
	case *ast.TypeSwitchStmt:
		first = n.Init
	}
	if assignment, ok := first.(*ast.AssignStmt); ok {
		return assignment.Tok != token.DEFINE
	}
	return first != nil
}

func choosesByMap(n ast.Node) bool {
	index, ok := n.(*ast.IndexExpr)
	if !ok {
		return false
	}
	literal, ok := index.X.(*ast.CompositeLit)
	return ok && strings.HasPrefix(types.ExprString(literal.Type), "map[bool]")
}
