package gogen

import (
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// identifier replaces what C allows in a name and Go does not.
func identifier(name string) string {
	return strings.Map(func(c rune) rune {
		if unicode.IsLetter(c) || unicode.IsDigit(c) {
			return c
		}
		return '_'
	}, name)
}

// isTaken reports whether a name has a meaning in all of the file.
func (g *generator) isTaken(name string) bool {
	return g.own[name] || g.file.Declares(name) || token.IsKeyword(name) || name == "_" || isNeededBuiltin(name)
}

// isNeededBuiltin reports whether a body may use the predeclared name.
func isNeededBuiltin(name string) bool {
	_, isType := types.Universe.Lookup(name).(*types.TypeName)
	return isType && name != "error" || slices.Contains([]string{"copy", "nil", "panic", "init", "main"}, name)
}

// nameOf returns the Go for a function or a variable of static storage.
func (g *generator) nameOf(o *ir.Object) string {
	if fn := g.of[o.Body()]; fn != nil {
		return fn.entry().name
	}
	if isLongjmp(o) {
		return longjmpHelper
	}
	name := g.file.Name(o.Mark)
	if g.isMoved(o.Canonical()) {
		return "(*" + name + ")"
	}
	if name != "" && !strings.HasPrefix(name, stub.Undefined) {
		return name
	}
	if inLibc := g.file.LibcName(o.Name); inLibc != "" && !o.Replaceable && o.Kind == ir.Function {
		return inLibc
	}
	if o.Defined && !o.Replaceable {
		panic("the stubs do not name " + o.Name)
	}
	return stub.Undefined + o.Name
}

// fresh returns an unused identifier for the function that is name or resembles it.
func (p *printer) fresh(name string) string {
	name = identifier(name)
	stem := name
	if name == "" {
		stem = "t"
	} else if unicode.IsDigit(rune(name[len(name)-1])) {
		stem += "_"
	}
	for name == "" || p.taken[name] || p.isTaken(name) {
		p.suffix[stem]++
		name = stem + strconv.Itoa(p.suffix[stem])
	}
	p.taken[name] = true
	return name
}

// reserveNames keeps source names from those that the function's own machinery has.
func (p *printer) reserveNames() {
	p.taken = map[string]bool{
		"tls": true, "bp": len(p.frame.starts) > 0, "va": p.Sig.Variadic, "mark": p.frame.hasArrays,
		"armed": p.ReturnsTwice, "frames": p.ReturnsTwice,
	}
}
