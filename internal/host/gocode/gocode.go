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

// Neighbors is what the other files of the package say.
type Neighbors struct {
	// Uses is what they need from the output, or more.
	Uses []Use
	// Declared and Imported are the names that the output cannot declare as well.
	Declared, Imported []string
	// Functions and Aliases hold, by name, the functions and the aliases of types that are not in tests.
	Functions map[string]Function
	Aliases   map[string]string
}

// Read reads the other files of the package.
func (p Package) Read() (Neighbors, error) {
	found := Neighbors{Functions: map[string]Function{}, Aliases: map[string]string{}}
	dir := filepath.Dir(p.Output)
	entries, err := os.ReadDir(dir)
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		return found, err
	}
	for _, entry := range entries {
		name := entry.Name()
		if filepath.Ext(name) != ".go" || strings.HasSuffix(name, ".o.go") || name == filepath.Base(p.Output) || !p.nameFits(name) {
			continue
		}
		if err := p.readFile(filepath.Join(dir, name), &found); err != nil {
			return found, err
		}
	}
	found.Uses = firstUses(found.Uses)
	return found, nil
}

func firstUses(all []Use) (first []Use) {
	seen := map[string]bool{}
	for _, use := range all {
		if !seen[use.Name] {
			seen[use.Name] = true
			first = append(first, use)
		}
	}
	return first
}

func (p Package) readFile(path string, found *Neighbors) error {
	// Reading a pipe or a device may never end.
	if info, err := os.Stat(path); err == nil && !info.Mode().IsRegular() {
		return nil
	}
	text, err := os.ReadFile(path)
	if errors.Is(err, fs.ErrNotExist) || isGenerated(text) {
		return nil
	} else if err != nil {
		return fmt.Errorf("%s: %w; levcc reads the Go files beside its output", path, errors.Unwrap(err))
	}
	positions := token.NewFileSet()
	heading, err := parser.ParseFile(positions, path, text, parser.PackageClauseOnly|parser.ParseComments)
	if err == nil && (heading.Name.Name != p.Name || !p.constraintFits(heading)) {
		return nil
	}
	file, err := parser.ParseFile(positions, path, text, parser.SkipObjectResolution)
	if faults, ok := errors.AsType[scanner.ErrorList](err); ok {
		p.Warn(fmt.Sprintf("%s: warning: %s; every name in this file counts as a use of C", faults[0].Pos, faults[0].Msg))
		found.Uses = append(found.Uses, allNames(path, text)...)
		return nil
	} else if err != nil {
		return err
	}
	found.add(positions, file)
	if !strings.HasSuffix(path, "_test.go") {
		found.addDefinitions(positions, file)
	}
	return nil
}

func (n *Neighbors) add(positions *token.FileSet, file *ast.File) {
	info := &types.Info{Defs: map[*ast.Ident]types.Object{}, Uses: map[*ast.Ident]types.Object{}, Scopes: map[ast.Node]*types.Scope{}}
	// The check fails on each free name and each import, and goes on.
	checked, _ := (&types.Config{Error: func(error) {}}).Check("", positions, []*ast.File{file}, info)
	n.Uses = append(n.Uses, freeNames(positions, file, info)...)
	n.Declared = append(n.Declared, checked.Scope().Names()...)
	n.Imported = append(n.Imported, info.Scopes[file].Names()...)
}

// IsGenerated reports whether there is such a file, and ccgo or levcc has written it.
func IsGenerated(path string) bool {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return false
	}
	text, _ := os.ReadFile(path)
	return isGenerated(text)
}

// isGenerated knows the output of ccgo and levcc. Other tools' output is Go code like any.
func isGenerated(text []byte) bool {
	return regexp.MustCompile(`\A(?:\s|//.*\n)*?// Code generated for \w+/\w+ by '.*', DO NOT EDIT\.`).Match(text)
}

// freeNames returns the identifiers that the file does not resolve by itself.
func freeNames(positions *token.FileSet, file *ast.File, info *types.Info) []Use {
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
