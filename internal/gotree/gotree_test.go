package gotree

import (
	"go/parser"
	"go/token"
	"slices"
	"testing"
)

const a, b, c = Name("a"), Name("b"), Name("c")

func asWritten(name Name) string { return string(name) }

func TestPrint(t *testing.T) {
	for want, tree := range map[string]Stmt{
		"a = (b + c) * a":                 Assign(a, Infix(Infix(b, token.ADD, c), token.MUL, a)),
		"a = a - b - c":                   Assign(a, Infix(Infix(a, token.SUB, b), token.SUB, c)),
		"a -= b - c":                      Assign(a, Infix(a, token.SUB, Infix(b, token.SUB, c))),
		"a &^= 0x10":                      Assign(a, Infix(a, token.AND_NOT, Hex(16))),
		"*a++":                            Assign(Star(a), Infix(Star(a), token.ADD, Int(1))),
		"a := -(-1)":                      Define(a, Prefix(token.SUB, Int(-1))),
		"return (*a)(b).c":                Return(Select(Convert(Star(a), b), "c")),
		"var a = [3]b{\n\t1, 2,\n\t3,\n}": Var(a, nil, Composite{Type: ArrayOf(3, b), Elements: []Expr{Int(1), Int(2), Int(3)}, PerLine: 2}),
		"if a {\n} else if b {\n\tbreak\nL: ;\n}": If{Condition: a, Else: []Stmt{When(b, Break(), Label{Name: "L"})}},
	} {
		if got := Print(asWritten, tree).Text; got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestAnAssignmentIsNoRead(t *testing.T) {
	reads := Reads([]Stmt{Assign(a, b), Assign(Select(c, "a"), Int(0))})
	if reads[a] != 0 || reads[b] != 1 || reads[c] != 1 {
		t.Error(reads)
	}
}

func TestQuoteReplacesOnlyReferences(t *testing.T) {
	const text = "package p\nfunc f(p struct{ a T }) { a: a.a = T{a: a}; p.a++; goto a /* a */ }"
	positions := token.NewFileSet()
	file, err := parser.ParseFile(positions, "", text, 0)
	if err != nil {
		t.Fatal(err)
	}
	decl := file.Decls[0]
	printed := Print(asWritten, Quote(Source{[]byte(text), positions.File(decl.Pos())}, decl.Pos(), decl.End(), decl, func(name, member string) Expr {
		if name == "a" && member == "" {
			return Star(b)
		}
		return nil
	}))
	if want := "func f(p struct{ a T }) { a: (*b).a = T{a: (*b)}; p.a++; goto a /* a */ }"; printed.Text != want {
		t.Errorf("got %s", printed.Text)
	}
	if !slices.Equal(printed.Uses, []Name{"T", "a", "b", "f", "p"}) {
		t.Error(printed.Uses)
	}
}
