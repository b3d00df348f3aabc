package stub

import (
	"bytes"
	"fmt"
	"go/ast"
	"go/format"
	"go/scanner"
	"go/token"
	"maps"
	"path"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"
)

// Declaration is Go text that declares one name.
type Declaration struct {
	Name, Text string
	// Optional leaves it out unless something refers to it.
	Optional bool
	// Formatted is set if gofmt would leave Text as it is.
	Formatted bool
}

// Edits is what Splice does to a file.
type Edits struct {
	// Bodies replaces each stub.
	Bodies map[Mark][]Declaration
	// Added follows ccgo's declarations.
	Added []Declaration
	// Variables holds, by their names, those that do not start as zeros where Go puts them.
	Variables map[string]Variable
	// Minimize keeps only the functions and variables that main, the initializers and
	// Roots need. Types and constants go the same way unless KeepTypes is set.
	Minimize, KeepTypes bool
	Roots               []string
}

// declaration is one of the output's, with the comments before it.
type declaration struct {
	Declaration
	before string
	// syntax is set for ccgo's declarations, and isOriginal while they are as it wrote them.
	syntax     ast.Decl
	isOriginal bool
	uses       []string
	kept       bool
}

// Splice returns the finished Go file, and the C names that it uses and nothing defines.
// In the file, those names start with undefinedPrefix.
func (f *File) Splice(edits Edits, undefinedPrefix string) (source []byte, undefined []string, err error) {
	list := f.declarations(edits)
	f.setVariables(list, edits.Variables)
	for _, d := range list {
		d.uses = identifiers(d.Text)
	}
	keep(list, func(d *declaration) bool { return !d.Optional })
	linked := slices.DeleteFunc(slices.Clone(list), func(d *declaration) bool { return !d.kept })
	if edits.Minimize {
		roots := map[string]bool{"main": true, "init": true, "_": true}
		for _, name := range edits.Roots {
			roots[name] = true
		}
		keep(list, func(d *declaration) bool { return roots[d.Name] || edits.KeepTypes && d.isTypeOrConstant() })
	}
	for _, d := range linked {
		for _, name := range d.uses {
			// As under ccgo, a missing builtin is no fault in code that is dropped.
			if name, ok := strings.CutPrefix(name, Undefined); ok && (d.kept || !strings.HasPrefix(name, "__builtin_")) {
				undefined = append(undefined, name)
				d.Text = rename(d.Text, func(old, _ string) string { return strings.Replace(old, Undefined, undefinedPrefix, 1) })
			}
		}
	}
	list = slices.DeleteFunc(list, func(d *declaration) bool { return !d.kept })
	if err := formatAll(list); err != nil {
		return nil, nil, err
	}
	out := f.heading(list)
	for i, d := range list {
		if !d.isOriginal || i == 0 || !f.follows(d, list[i-1]) {
			d.before = "\n\n" + strings.TrimLeft(d.before, "\n")
		}
		// gofmt sets a directive off from a doc comment.
		if last := d.before[strings.LastIndexByte(strings.TrimSuffix(d.before, "\n"), '\n')+1:]; strings.HasPrefix(last, "//") && strings.HasPrefix(d.Text, "//go:") {
			d.before += "//\n"
		}
		out = append(append(out, d.before...), d.Text...)
	}
	slices.Sort(undefined)
	return append(out, '\n'), slices.Compact(undefined), nil
}

func (f *File) offset(at token.Pos) int { return f.fset.File(f.syntax.Package).Offset(at) }

// lineEnd returns the offset at which the line of a position ends.
func (f *File) lineEnd(at token.Pos) int {
	return f.offset(at) + max(0, bytes.IndexByte(f.source[f.offset(at):], '\n'))
}

// follows reports whether ccgo wrote d right after previous.
func (f *File) follows(d, previous *declaration) bool {
	return previous.isOriginal && f.lineEnd(previous.syntax.End())+len(d.before) == f.offset(d.syntax.Pos())
}

func (f *File) declarations(edits Edits) []*declaration {
	var list []*declaration
	end := f.lineEnd(f.syntax.Name.End())
	for _, decl := range f.syntax.Decls {
		start, name := f.offset(decl.Pos()), nameOf(decl)
		before := string(f.source[end:start])
		end = f.lineEnd(decl.End())
		function, _ := decl.(*ast.FuncDecl)
		if mark, ok := f.stubs[function]; ok {
			for _, body := range edits.Bodies[mark] {
				list, before = append(list, &declaration{Declaration: body, before: before}), ""
			}
		} else if name != "" && !isMarker(name) {
			list = append(list, &declaration{Declaration: Declaration{Name: name, Text: string(f.source[start:end]), Formatted: true}, before: before, syntax: decl, isOriginal: true})
		}
	}
	for _, added := range edits.Added {
		list = append(list, &declaration{Declaration: added})
	}
	return list
}

func isMarker(name string) bool {
	return slices.ContainsFunc([]string{bodyMarker, nameMarker, typeMarker, indexName}, func(marker string) bool { return strings.Contains(name, marker) })
}

// eachIdentifier visits the identifiers of Go text that are not selectors.
func eachIdentifier(text string, visit func(name string, offset int)) {
	var s scanner.Scanner
	file := token.NewFileSet().AddFile("", -1, len(text))
	s.Init(file, []byte(text), nil, 0)
	for previous := token.ILLEGAL; previous != token.EOF; {
		at, kind, name := s.Scan()
		if kind == token.IDENT && previous != token.PERIOD {
			visit(name, file.Offset(at))
		}
		previous = kind
	}
}

// rename replaces each identifier by what newName makes of it and the text that follows it.
func rename(text string, newName func(old, rest string) string) string {
	var out strings.Builder
	done := 0
	eachIdentifier(text, func(name string, offset int) {
		out.WriteString(text[done:offset] + newName(name, text[offset+len(name):]))
		done = offset + len(name)
	})
	return out.String() + text[done:]
}

// identifiers returns the names that a declaration may refer to.
func identifiers(text string) []string {
	var names []string
	eachIdentifier(text, func(name string, _ int) { names = append(names, name) })
	// The first is the name that it declares.
	names = names[1:]
	slices.Sort(names)
	return slices.Clone(slices.Compact(names))
}

func (d *declaration) isTypeOrConstant() bool {
	decl, ok := d.syntax.(*ast.GenDecl)
	return ok && decl.Tok != token.VAR
}

// keep marks the roots and what they refer to.
func keep(list []*declaration, isRoot func(*declaration) bool) {
	byName := map[string][]*declaration{}
	var work []*declaration
	for _, d := range list {
		if byName[d.Name], d.kept = append(byName[d.Name], d), isRoot(d); d.kept {
			work = append(work, d)
		}
	}
	for ; len(work) > 0; work = work[1:] {
		for _, name := range work[0].uses {
			for _, d := range byName[name] {
				if !d.kept {
					d.kept, work = true, append(work, d)
				}
			}
		}
	}
}

func formatAll(list []*declaration) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, d := range list {
		if !d.Formatted {
			group.Go(func() error {
				text, err := format.Source([]byte(d.Text))
				if d.Text = strings.TrimSpace(string(text)); err != nil {
					return fmt.Errorf("levcc: internal error: the Go for %s does not parse: %w", d.Name, err)
				}
				return nil
			})
		}
	}
	return group.Wait()
}

// heading returns the file up to the end of its imports. Go rejects an import that
// is not used, which a package becomes when its last call is optimized away.
func (f *File) heading(list []*declaration) []byte {
	used := map[string]bool{}
	for _, d := range list {
		for _, name := range d.uses {
			used[name] = true
		}
	}
	var standard, others string
	for _, importPath := range slices.Sorted(maps.Keys(f.imports)) {
		name := f.imports[importPath]
		index := slices.IndexFunc(f.syntax.Imports, func(spec *ast.ImportSpec) bool { p, _ := importOf(spec); return p == importPath })
		line := fmt.Sprintf("%q\n", importPath)
		switch {
		case !used[name] && index < 0:
			continue
		case !used[name] && f.qualifiers[name]:
			line = "_ " + line
		case name != path.Base(importPath):
			line = name + " " + line
		}
		if host, _, _ := strings.Cut(importPath, "/"); strings.Contains(host, ".") {
			others += "\t" + line
		} else {
			standard += "\t" + line
		}
	}
	imports := strings.TrimSuffix(standard+"\n"+others, "\n\n")
	return fmt.Appendf(slices.Clone(f.source[:f.lineEnd(f.syntax.Name.End())]), "\n\nimport (\n%s\n)", strings.TrimSuffix(imports, "\n"))
}
