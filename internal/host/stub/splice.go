package stub

import (
	"fmt"
	"go/format"
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sync/errgroup"

	"github.com/levcc/levcc/internal/gotree"
)

// Edits is what Splice does to a file.
type Edits struct {
	// Bodies replaces each stub.
	Bodies map[Mark][]Declaration
	// Variables replaces ccgo's variables, by their names. Pointers holds those that now
	// point to their values.
	Variables map[string]Declaration
	Pointers  map[string]bool
	// Redirected replaces names, which may be qualified, in ccgo's functions, and InMain in Go's main alone.
	Redirected, InMain map[string]gotree.Expr
	// Added follows ccgo's declarations.
	Added []Declaration
	// Minimize keeps only the functions and variables that main, the initializers and
	// Roots need. Types and constants go the same way unless KeepTypes is set.
	Minimize, KeepTypes bool
	Roots               []string
	// Output is the name of the file, for the //line directives that lead back to it.
	Output string
}

// Splice returns the finished Go file, and the C names that it uses and nothing defines.
func (f *File) Splice(edits Edits) (source []byte, undefined []string, err error) {
	all := f.entries(edits)
	linked := reached(all, func(e *entry) bool { return !e.Optional })
	kept := linked
	if edits.Minimize {
		roots := setOf(append([]string{"main", "init", "_"}, edits.Roots...))
		kept = reached(all, func(e *entry) bool { return roots[e.Name] || edits.KeepTypes && e.isTypeOrConstant() })
	}
	undefined = undefinedNames(linked, kept)
	list := slices.DeleteFunc(all, func(e *entry) bool { return !kept[e] })
	if err := formatAll(list); err != nil {
		return nil, nil, err
	}
	return f.assemble(list, edits.Output), undefined, nil
}

// reached returns the roots and what they refer to.
func reached(list []*entry, isRoot func(*entry) bool) map[*entry]bool {
	byName := map[gotree.Name][]*entry{}
	var work []*entry
	for _, e := range list {
		name := gotree.Name(e.Name)
		byName[name] = append(byName[name], e)
		if isRoot(e) {
			work = append(work, e)
		}
	}
	found := map[*entry]bool{}
	for ; len(work) > 0; work = work[1:] {
		found[work[0]] = true
		for _, name := range work[0].Uses {
			work = append(work, byName[name]...)
			delete(byName, name)
		}
	}
	return found
}

func undefinedNames(linked, kept map[*entry]bool) []string {
	var undefined []string
	for e := range linked {
		for _, use := range e.Uses {
			name, isUndefined := strings.CutPrefix(string(use), Undefined)
			// As under ccgo, a missing builtin is no fault in code that is dropped.
			if isUndefined && (kept[e] || !strings.HasPrefix(name, "__builtin_")) {
				undefined = append(undefined, name)
			}
		}
	}
	slices.Sort(undefined)
	return slices.Compact(undefined)
}

func formatAll(list []*entry) error {
	var group errgroup.Group
	group.SetLimit(runtime.GOMAXPROCS(0))
	for _, e := range list {
		if e.NeedsFormat {
			group.Go(e.format)
		}
	}
	return group.Wait()
}

func (e *entry) format() error {
	text, err := format.Source([]byte(e.Text))
	if err != nil {
		return fmt.Errorf("levcc: internal error: the Go for %s does not parse: %w", e.Name, err)
	}
	e.Text = strings.TrimSpace(string(text))
	return nil
}

func (f *File) assemble(list []*entry, output string) []byte {
	var out []byte
	line := 1
	write := func(text string) {
		out = append(out, text...)
		line += strings.Count(text, "\n")
	}
	write(string(f.source.Text[:f.offset(f.lineEnd(f.syntax.Name.End()))]))
	write(f.importDeclaration(list))
	for i, e := range list {
		if i > 0 && f.follows(e, list[i-1]) {
			write(e.before)
		} else {
			write("\n\n" + strings.TrimLeft(e.before, "\n"))
		}
		if e.HasDirective && endsInComment(e.before) {
			// gofmt sets a directive off from a doc comment.
			write("//\n")
		}
		write(e.Text)
		if e.HasLines {
			write("\n\n")
			write(gotree.Line{File: output, Number: line + 1}.String())
		}
	}
	return append(out, '\n')
}

// follows reports whether ccgo wrote e right after previous.
func (f *File) follows(e, previous *entry) bool {
	return e.isOriginal && previous.isOriginal && f.offset(f.lineEnd(previous.syntax.End()))+len(e.before) == f.offset(e.syntax.Pos())
}

// endsInComment reports whether the last line of what ccgo has between two declarations is a comment.
func endsInComment(between string) bool {
	lines := strings.TrimSuffix(between, "\n")
	return strings.HasPrefix(lines[strings.LastIndexByte(lines, '\n')+1:], "//")
}
