package gocode

import (
	"go/ast"
	"go/build"
	"go/build/constraint"
	"io"
	"strings"
)

// nameFits reports whether the go command takes a file of that name for the target.
func (p Package) nameFits(name string) bool {
	context := build.Context{GOOS: p.GOOS, GOARCH: p.GOARCH, OpenFile: func(string) (io.ReadCloser, error) {
		return io.NopCloser(strings.NewReader("package p")), nil
	}}
	fits, err := context.MatchFile("", name)
	return fits || err != nil
}

// constraintFits reports whether some build for the target may include the file.
func (p Package) constraintFits(file *ast.File) bool {
	for _, group := range file.Comments {
		for _, c := range group.List {
			if c.Pos() < file.Package && constraint.IsGoBuild(c.Text) {
				expr, err := constraint.Parse(c.Text)
				return err != nil || p.mayBe(true, expr)
			}
		}
	}
	return true
}

// mayBe reports whether expr may have the value. The user picks the tags that name
// no system, so those may have either.
func (p Package) mayBe(value bool, expr constraint.Expr) bool {
	join := func(needsBoth bool, x, y constraint.Expr) bool {
		if needsBoth {
			return p.mayBe(value, x) && p.mayBe(value, y)
		}
		return p.mayBe(value, x) || p.mayBe(value, y)
	}
	switch e := expr.(type) {
	case *constraint.NotExpr:
		return p.mayBe(!value, e.X)
	case *constraint.AndExpr:
		return join(value, e.X, e.Y)
	case *constraint.OrExpr:
		return join(!value, e.X, e.Y)
	case *constraint.TagExpr:
		if e.Tag == p.GOOS || e.Tag == p.GOARCH {
			return value
		}
		// A file name shows which tags are other systems.
		if e.Tag == "ignore" || !strings.ContainsAny(e.Tag, "_.") && !p.nameFits("file_"+e.Tag+".go") {
			return !value
		}
	}
	return true
}
