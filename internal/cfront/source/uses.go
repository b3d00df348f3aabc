package source

// To learn what macros come to, a unit ends with a use of each. The parser does not get those tokens.

import (
	"cmp"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/levcc/levcc/internal/ir"
)

// useMark comes before each use.
const useMark = "__levcc_use"

// Macro is a definition that holds at the end of a unit.
type Macro struct {
	Name           string
	Pos            ir.Pos
	TakesArguments bool
	// Varies is set if it leads to one like __LINE__.
	Varies bool
}

// Macros returns those that stand for any tokens, in the order of their places.
func (f *File) Macros() []Macro {
	var list []Macro
	for name, m := range f.macros {
		at := m.Name.Position()
		if slices.ContainsFunc(m.ReplacementList(), func(token cc.Token) bool { return !isSpace(token) }) {
			list = append(list, Macro{name, ir.MakePos(at.Filename, at.Line, at.Column), m.IsFnLike, f.varies(name, map[string]bool{})})
		}
	}
	slices.SortFunc(list, func(a, b Macro) int {
		return cmp.Or(cmp.Compare(a.Pos.File(), b.Pos.File()), cmp.Compare(a.Pos.Line, b.Pos.Line), cmp.Compare(a.Name, b.Name))
	})
	return list
}

func (f *File) varies(name string, seen map[string]bool) bool {
	if isDynamicMacro(name) || name == "_Pragma" {
		return true
	}
	if seen[name] || f.macros[name] == nil {
		return false
	}
	seen[name] = true
	return slices.ContainsFunc(f.macros[name].ReplacementList(), func(token cc.Token) bool { return f.varies(token.SrcStr(), seen) })
}

// UsesOf returns the text with which a unit ends to use the macros.
func UsesOf(macros []Macro) string {
	var text strings.Builder
	for _, m := range macros {
		text.WriteString(useMark + " " + m.Name + "\n")
	}
	return text.String()
}

// Uses returns the tokens that each of those has become.
func (f *File) Uses() []Span {
	var uses []Span
	for index := f.endOfDeclarations(); index < f.End(); index++ {
		if f.Text(index) == useMark {
			uses = append(uses, Span{Start: index + 1})
		}
		uses[len(uses)-1].End = index + 1
	}
	return uses
}

func (f *File) endOfDeclarations() int {
	for index := 0; f.HasUses && index < f.End(); index++ {
		if f.Text(index) == useMark {
			return index
		}
	}
	return f.End()
}
