package gogen_test

import (
	"fmt"
	"go/ast"
	"go/format"
	"go/parser"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/levcc/levcc/internal/dev/corpus"
	"github.com/levcc/levcc/internal/dev/ctest"
)

// review finds in a Go file what nobody would write by hand.
type review struct {
	positions *token.FileSet
	info      *types.Info
	faults    []string
}

// faultsIn parses as go vet does, which limits the depth of scopes.
func faultsIn(source string) []string {
	r := &review{positions: token.NewFileSet(), info: &types.Info{Types: map[ast.Expr]types.TypeAndValue{}}}
	file, err := parser.ParseFile(r.positions, "out.go", source, 0)
	if err != nil {
		return []string{err.Error()}
	}
	// Imports are missing, which leaves constants and the basic types as they are.
	_, _ = (&types.Config{Error: func(error) {}}).Check("", r.positions, []*ast.File{file}, r.info)
	for n := range ast.Preorder(file) {
		r.check(n)
	}
	return r.faults
}

func (r *review) report(n ast.Node, fault string) {
	r.faults = append(r.faults, fmt.Sprintf("%s: %s", r.positions.PositionFor(n.Pos(), false), fault))
}

func isBlank(e ast.Expr) bool { return types.ExprString(e) == "_" }

func (r *review) check(n ast.Node) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		if isBlank(n.Lhs[len(n.Lhs)-1]) && isBlank(n.Lhs[0]) {
			r.report(n, "assignment to _")
		}
	case *ast.ValueSpec:
		if isBlank(n.Names[0]) {
			r.report(n, "declaration of _")
		}
	case *ast.CallExpr:
		if len(n.Args) == 1 && r.info.Types[n.Args[0]].Value != nil && r.converts(n.Fun) {
			r.report(n, "conversion of a constant")
		}
	case *ast.FuncDecl:
		r.checkJumps(n.Body.List, targets{})
	case *ast.FuncLit:
		r.checkJumps(n.Body.List, targets{})
	}
}

// converts also knows libc's functions, such as Int32FromInt32 and Uint8.
func (r *review) converts(function ast.Expr) bool {
	if member, ok := function.(*ast.SelectorExpr); ok && types.ExprString(member.X) == "libc" {
		to, _, _ := strings.Cut(member.Sel.Name, "From")
		return types.Universe.Lookup(strings.ToLower(to)) != nil
	}
	return r.info.Types[function].IsType()
}

// targets holds the labels, and break or continue, that lead to one place.
type targets map[string]bool

// with returns the targets within a loop or a switch, which takes over a keyword.
func (t targets) with(keyword token.Token) targets {
	inner := maps.Clone(t)
	inner[keyword.String()] = true
	return inner
}

// checkJumps goes backwards, and knows what leads to the place after each statement.
func (r *review) checkJumps(list []ast.Stmt, next targets) {
	for _, s := range slices.Backward(list) {
		labels := targets{}
		for labeled, ok := s.(*ast.LabeledStmt); ok; labeled, ok = s.(*ast.LabeledStmt) {
			labels[labeled.Label.Name] = true
			s = labeled.Stmt
		}
		switch s := s.(type) {
		case *ast.EmptyStmt:
			maps.Copy(labels, next)
		case *ast.BranchStmt:
			if s.Label == nil && next[s.Tok.String()] || s.Label != nil && next[s.Label.Name] {
				r.report(s, "jump to the next line")
			}
		case *ast.BlockStmt:
			r.checkJumps(s.List, next)
		case *ast.IfStmt:
			r.checkJumps(s.Body.List, next)
			r.checkJumps([]ast.Stmt{s.Else}, next)
		case *ast.ForStmt:
			r.checkJumps(s.Body.List, labels.with(token.CONTINUE))
		case *ast.SwitchStmt:
			for _, clause := range s.Body.List {
				r.checkJumps(clause.(*ast.CaseClause).Body, next.with(token.BREAK))
			}
		}
		next = labels
	}
}

func wantFitForReview(t *testing.T, source string) {
	t.Helper()
	lines := strings.Split(source, "\n")
	for _, fault := range faultsIn(source) {
		var number int
		_, _ = fmt.Sscanf(fault, "out.go:%d", &number)
		t.Errorf("%s\n%s", fault, lines[max(number, 1)-1])
	}
	if string(ctest.Must(format.Source([]byte(source)))) != source {
		t.Error("gofmt would change the file")
	}
}

func TestReviewFindsEachFault(t *testing.T) {
	for body, want := range map[string]string{
		"_ = x":                                  "assignment to _",
		"var _ = x":                              "declaration of _",
		"x = int32(1) << x":                      "conversion of a constant",
		"const c = 2; x = int32(c + 1)":          "conversion of a constant",
		"x = libc.Int32FromInt32(3)":             "conversion of a constant",
		"if x > 0 { x++; goto L }; K: L: x++":    "jump to the next line",
		"for { if x > 0 { continue } }":          "jump to the next line",
		"switch x { case 1: x++; break }":        "jump to the next line",
		"switch x { case 1: goto L }; K: ; L: ;": "jump to the next line",
	} {
		faults := faultsIn("package p\nfunc f(x int32) {" + body + "}")
		if len(faults) != 1 || !strings.HasSuffix(faults[0], want) {
			t.Errorf("%s: %q, want %s", body, faults, want)
		}
	}
}

func TestLuaIsFitForReview(t *testing.T) {
	t.Parallel()
	source := compiled(t, ctest.Must(ctest.Must(corpus.Open(t.TempDir())).Lua()).Sources...)
	wantFitForReview(t, source)
	wantAll(t, source, "// Inlined or copied into ")
}

func TestProgramsAreFitForReview(t *testing.T) {
	programs := [][]string{{"testdata/forms.c"}, {"testdata/forms.c", "-pta-bisect=0"}, {"testdata/forms.c", "-pta-lines"}}
	for _, name := range []string{"language/constructs", "language/data", "language/numbers", "language/setjmp", "soundness/padding", "soundness/widths"} {
		programs = append(programs, []string{"../../testdata/" + name + ".c"})
	}
	for _, args := range programs {
		t.Run(strings.Join(args, " "), func(t *testing.T) { wantFitForReview(t, compiled(t, args...)) })
	}
}
