package stub

import (
	"go/token"
	"go/types"
	"strconv"
	"strings"
	"unicode"

	"github.com/levcc/levcc/internal/host/gocode"
)

// Names allocates every name that levcc adds to the generated package. The names of the
// C program are ccgo's to choose, since Go code sees them. Ours give way.
type Names struct {
	// inFile holds the names that a body may refer to.
	inFile map[string]bool
	// declaredBeside and importedBeside hold the names of the package's other files.
	declaredBeside, importedBeside map[string]bool
	// local holds the names that some function has taken for itself.
	local map[string]bool
	// numbers holds the last number that was put after each stem.
	numbers map[string]int
}

func newNames(beside gocode.Neighbors) *Names {
	return &Names{
		inFile: map[string]bool{}, declaredBeside: setOf(beside.Declared), importedBeside: setOf(beside.Imported),
		local: map[string]bool{}, numbers: map[string]int{},
	}
}

func setOf(names []string) map[string]bool {
	set := map[string]bool{}
	for _, name := range names {
		set[name] = true
	}
	return set
}

// Reserve notes a name of the package that someone else has chosen.
func (n *Names) Reserve(name string) { n.inFile[name] = true }

// Fresh returns an unused, unexported name for a declaration of the package. It is the
// wanted one, or resembles it.
func (n *Names) Fresh(wanted string) string {
	wanted = Identifier(wanted)
	if token.IsExported(wanted) {
		wanted = "_" + wanted
	}
	return n.FreshExported(wanted)
}

// FreshExported is Fresh for a Go name that other packages may use.
func (n *Names) FreshExported(wanted string) string {
	name := firstFree(wanted, n.numbers, func(name string) bool { return n.isTaken(name) || n.importedBeside[name] })
	n.Reserve(name)
	return name
}

// freshImport returns an unused name for an import, which other files may have for theirs too.
func (n *Names) freshImport(name string) string {
	for n.isTaken(name) {
		name += "_"
	}
	n.Reserve(name)
	return name
}

func (n *Names) isTaken(name string) bool {
	return n.inFile[name] || n.declaredBeside[name] || n.local[name] || isSpecial(name) || types.Universe.Lookup(name) != nil
}

// Scope allocates the names within one function.
type Scope struct {
	// outer is nil for labels, which hide nothing.
	outer   *Names
	taken   map[string]bool
	numbers map[string]int
}

// NewScope returns the scope of a function's parameters, variables, constants and types.
func (n *Names) NewScope() *Scope {
	return &Scope{outer: n, taken: map[string]bool{}, numbers: map[string]int{}}
}

// NewLabels returns the scope of a function's labels.
func NewLabels() *Scope {
	return &Scope{taken: map[string]bool{}, numbers: map[string]int{}}
}

// Fresh returns a name that hides nothing that a body needs. It is the wanted one, or resembles it.
func (s *Scope) Fresh(wanted string) string {
	name := firstFree(Identifier(wanted), s.numbers, s.isTaken)
	s.taken[name] = true
	if s.outer != nil {
		s.outer.local[name] = true
	}
	return name
}

// Numbered is Fresh for a name that always ends in a number.
func (s *Scope) Numbered(stem string) string {
	s.numbers[stem]++
	for s.isTaken(stem + strconv.Itoa(s.numbers[stem])) {
		s.numbers[stem]++
	}
	return s.Fresh(stem + strconv.Itoa(s.numbers[stem]))
}

func (s *Scope) isTaken(name string) bool {
	if s.outer == nil {
		return s.taken[name] || isSpecial(name)
	}
	return s.taken[name] || isSpecial(name) || s.outer.inFile[name] || isNeededBuiltin(name)
}

// firstFree returns the wanted name, with a number after it if it is taken.
func firstFree(wanted string, numbers map[string]int, isTaken func(string) bool) string {
	stem := wanted
	if strings.TrimRight(wanted, "0123456789") != wanted {
		stem += "_"
	}
	name := wanted
	for isTaken(name) {
		numbers[stem]++
		name = stem + strconv.Itoa(numbers[stem])
	}
	return name
}

// isSpecial reports whether Go gives the name a meaning that no declaration can change.
func isSpecial(name string) bool {
	return token.IsKeyword(name) || name == "_" || name == "init" || name == "main"
}

// isNeededBuiltin reports whether a body may use the predeclared name. Locals may hide the
// others, so that a C variable named len keeps its name.
func isNeededBuiltin(name string) bool {
	_, isType := types.Universe.Lookup(name).(*types.TypeName)
	return isType && name != "error" || name == "copy" || name == "make" || name == "nil" || name == "panic"
}

// Identifier replaces what C allows in a name and Go does not.
func Identifier(name string) string {
	name = strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return c
		}
		return '_'
	}, name)
	if !token.IsIdentifier(name) && !token.IsKeyword(name) {
		return "_" + name
	}
	return name
}
