// Package gocode reads the Go files that share a package with ccgo's output. They
// can name any C symbol, static ones too.
package gocode

import (
	"errors"
	"fmt"
	"go/ast"
	"go/parser"
	"go/scanner"
	"go/token"
	"go/types"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"strings"
)

// Use is a name that the Go files use and do not declare.
type Use struct {
	Name string
	// Position is the FILE:LINE of the first use.
	Position string
}

// Package says which files count.
type Package struct {
	// Output is the generated file, and Name the name of its package.
	Output, Name string
	GOOS, GOARCH string
	Warn         func(message string)
}

// Uses returns what the other files of the package need from the output, or more.
func (p Package) Uses() ([]Use, error) {
	dir := filepath.Dir(p.Output)
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return nil, err
	}
	var uses []Use
	seen := map[string]bool{}
	for _, entry := range entries {
		name := entry.Name()
		if entry.IsDir() || filepath.Ext(name) != ".go" || name == filepath.Base(p.Output) || !p.nameFits(name) {
			continue
		}
		list, err := p.usesIn(filepath.Join(dir, name))
		if err != nil {
			return nil, err
		}
		for _, use := range list {
			if !seen[use.Name] {
				seen[use.Name], uses = true, append(uses, use)
			}
		}
	}
	return uses, nil
}

func (p Package) usesIn(path string) ([]Use, error) {
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || isGenerated(text) {
		return nil, nil
	} else if err != nil {
		return nil, fmt.Errorf("%s: %w; levcc reads the Go files beside its output", path, errors.Unwrap(err))
	}
	positions := token.NewFileSet()
	heading, err := parser.ParseFile(positions, path, text, parser.PackageClauseOnly|parser.ParseComments)
	if err == nil && (heading.Name.Name != p.Name || !p.constraintFits(heading)) {
		return nil, nil
	}
	file, err := parser.ParseFile(positions, path, text, parser.SkipObjectResolution)
	if faults, ok := errors.AsType[scanner.ErrorList](err); ok {
		p.Warn(fmt.Sprintf("%s: warning: %s; every name in this file counts as a use of C", faults[0].Pos, faults[0].Msg))
		return allNames(path, text), nil
	} else if err != nil {
		return nil, err
	}
	return freeNames(positions, file), nil
}

// isGenerated knows the output of ccgo and levcc. Other tools' output is Go code like any.
func isGenerated(text []byte) bool {
	return regexp.MustCompile(`\A(?:\s|//.*\n)*?// Code generated for \w+/\w+ by '.*', DO NOT EDIT\.`).Match(text)
}

// freeNames returns the identifiers that the file does not resolve by itself.
func freeNames(positions *token.FileSet, file *ast.File) []Use {
	info := &types.Info{Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}}
	// The check fails on each free name and each import, and goes on.
	_, _ = (&types.Config{Error: func(error) {}}).Check("", positions, []*ast.File{file}, info)
	var uses []Use
	selected := map[*ast.Ident]bool{}
	for n := range ast.Preorder(file) {
		switch n := n.(type) {
		case *ast.SelectorExpr:
			selected[n.Sel] = true
		case *ast.Ident:
			if _, declares := info.Defs[n]; !declares && info.Uses[n] == nil && !selected[n] && n.Name != "_" {
				uses = append(uses, useAt(n.Name, positions.PositionFor(n.Pos(), false)))
			}
		}
	}
	return uses
}

func useAt(name string, at token.Position) Use {
	return Use{name, fmt.Sprintf("%s:%d", at.Filename, at.Line)}
}

// allNames returns every word of a file that does not parse, whatever its encoding.
func allNames(path string, text []byte) []Use {
	var uses []Use
	word := regexp.MustCompile(`[\pL_][\pL\pN_]*`)
	for i, line := range strings.Split(strings.ReplaceAll(string(text), "\x00", ""), "\n") {
		for _, name := range word.FindAllString(line, -1) {
			uses = append(uses, useAt(name, token.Position{Filename: path, Line: i + 1}))
		}
	}
	return uses
}
