package bind

import (
	"cmp"
	_ "embed"
	"fmt"
	"go/format"
	"path/filepath"
	"strings"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// Library is what a package is made from.
type Library struct {
	Headers *cfront.Headers
	// Translation is the Go file with the C's code.
	Translation []byte
	// Parameters is by the linker's name of a function.
	Parameters map[string][]Facts
	// InlineFailure says why the translation has no wrappers of inline functions, if it lacks them.
	InlineFailure string
	Warn          func(message string)
}

// Facts is what the definition of a function does with a parameter.
type Facts struct {
	Name string
	// Obstacle names the line that may keep, free or return the pointer. It is empty if none does.
	Obstacle                string
	Reads, Writes, NeedsNUL bool
	// Compares is set if it may be compared with another pointer, and Scans if that may happen after a step.
	Compares, Scans bool
	// Width is how many bytes take in every access, or -1.
	Width int64
	// Overwritten is what every call that returns has written.
	Overwritten []Range
}

// Range is the bytes from Start up to End.
type Range struct{ Start, End int64 }

// helpers is the declarations that every package has.
//
//go:embed helpers.txt
var helpers string

const helperNames = "Ptr New CopyOf CString GoString Cast Callback OnThread WithErrno"

type generator struct {
	*Request
	Library
	translation *translation
	comments    *comments
	// names is the scope of the package, and given has its names for C's functions, variables and constants.
	names names
	given map[string]string

	// typedefs has the first name of each struct, union and enum that has one.
	typedefs map[tagged]*ctypes.Typedef
	// declarations has the one that defines each of them, or else the first to name it.
	declarations map[tagged]*tree.Declaration
	typeNames    map[tagged]string
	// undeclared holds the types that have a name, and are yet to be written.
	undeclared []*ctypes.Type

	text    strings.Builder
	omitted []string
	// err is the first correction that cannot be obeyed.
	err error
}

func generate(r *Request, library Library) ([]byte, error) {
	translated, err := readTranslation(library.Translation)
	if err != nil {
		return nil, err
	}
	g := &generator{
		Request: r, Library: library, translation: translated, comments: newComments(library.Headers.FS),
		names: reserved(helperNames), given: map[string]string{},
		typedefs: map[tagged]*ctypes.Typedef{}, declarations: map[tagged]*tree.Declaration{}, typeNames: map[tagged]string{},
	}
	g.indexTypes()
	g.nameValues()
	g.writeMacros()
	seen := map[*tree.Symbol]bool{}
	for _, d := range ownDeclarations(g.Headers) {
		g.writeTypes(d)
		for _, symbol := range d.Symbols {
			if !seen[symbol] {
				g.writeSymbol(symbol, d)
			}
			seen[symbol] = true
		}
		g.writeUndeclared()
	}
	g.writeUndeclared()
	if err := cmp.Or(g.err, g.unusedCorrection()); err != nil {
		return nil, err
	}
	source, err := format.Source([]byte(g.file()))
	if err != nil {
		return nil, fmt.Errorf("levcc: %sin bind: %w", ir.InternalError, err)
	}
	return source, nil
}

func ownDeclarations(headers *cfront.Headers) (own []*tree.Declaration) {
	for _, d := range headers.Declarations {
		if headers.IsOwn(headers.Pos(d.Span.Start).File()) {
			own = append(own, d)
		}
	}
	return own
}

// nameValues comes before any type is named, so that functions have the first pick.
func (g *generator) nameValues() {
	for _, d := range ownDeclarations(g.Headers) {
		for _, symbol := range d.Symbols {
			g.nameOf(symbol.Name, exportedName(symbol.Name))
		}
	}
}

func (g *generator) nameOf(inC, wanted string) string {
	if g.given[inC] == "" {
		g.given[inC] = g.names.fresh(wanted)
	}
	return g.given[inC]
}

func (g *generator) writeSymbol(symbol *tree.Symbol, d *tree.Declaration) {
	write := g.writeVariable
	if symbol.IsFunction() {
		write = g.writeFunction
	}
	if err := write(symbol, d); err != nil {
		pos := g.Headers.Pos(symbol.Token)
		g.omit(pos, symbol.Name, err.Error())
		g.Warn(fmt.Sprintf("%s: warning: %s is left out: %v", shortened(pos), symbol.Name, err))
	}
}

func (g *generator) printf(format string, args ...any) { _, _ = fmt.Fprintf(&g.text, format, args...) }

func (g *generator) omit(pos ir.Pos, name, reason string) {
	g.omitted = append(g.omitted, fmt.Sprintf("  - %s (%s): %s", name, place(pos), reason))
}

// place names a line in a way that does not depend on the machine.
func place(pos ir.Pos) string { return fmt.Sprintf("%s:%d", filepath.Base(pos.File()), pos.Line) }

// shortened names a line for a message. Headers are included by their absolute paths.
func shortened(pos ir.Pos) string {
	here, _ := filepath.Abs(".")
	return strings.TrimPrefix(pos.FileLine(), here+string(filepath.Separator))
}

func (g *generator) file() string {
	end := "(*_libc.TLS).Close"
	if g.translation.functions["CloseTLS"] != nil {
		end = "_c.CloseTLS"
	}
	body := g.text.String() + "\n" + strings.Replace(helpers, "END_THREAD", end, 1)
	if len(g.omitted) > 0 {
		body += "\n" + comment("These are left out:", strings.Join(g.omitted, "\n"))
	}
	imports := "_unsafe \"unsafe\"\n\n"
	for _, imported := range []struct{ name, path string }{
		{"_libc", "modernc.org/libc"}, {"_call", g.importPath + "/" + callFolder}, {"_c", g.importPath + "/" + translationFolder},
	} {
		if !usesName(body, imported.name) {
			imported.name = "_"
		}
		imports += fmt.Sprintf("%s %q\n", imported.name, imported.path)
	}
	return heading + "package " + g.packageName + "\n\nimport (\n" + imports + ")\n\n" + body
}
