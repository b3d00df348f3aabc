package bind

// An inline function of a header has no symbol. So the translation gets one more unit, with a function that calls it.

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/cfront"
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
)

const wrapperPrefix = "levcc_inline_"

// InlineWrappers returns the names of those functions, and the C that defines them after the headers.
func InlineWrappers(headers *cfront.Headers) (wrappers []string, text string) {
	for _, d := range ownDeclarations(headers) {
		for _, symbol := range d.Symbols {
			if symbol.Definition == d && canWrap(symbol) {
				wrappers = append(wrappers, wrapperPrefix+symbol.Name)
				text += wrapperOf(symbol)
			}
		}
	}
	return wrappers, text
}

func canWrap(symbol *tree.Symbol) bool {
	hasNoSymbol := symbol.IsInline && symbol.Linkage == tree.Internal || symbol.IsInlineOnly()
	return hasNoSymbol && symbol.Body != nil && symbol.Body.Unsupported == nil && !symbol.Type.Variadic && !strings.Contains(symbol.Type.String(), "<anonymous>")
}

func wrapperOf(symbol *tree.Symbol) string {
	t := symbol.Type.Copy()
	t.Typedef = nil
	t.Params = slices.Clone(t.Params)
	var arguments []string
	for i := range t.Params {
		t.Params[i].Name = "levcc_" + strconv.Itoa(i)
		arguments = append(arguments, t.Params[i].Name)
	}
	call := "(" + symbol.Name + ")(" + strings.Join(arguments, ", ") + ")"
	if t.Elem.Kind != ctypes.Void {
		call = "return " + call
	}
	printer := ctypes.Printer{Specifier: (*ctypes.Type).Specifier, Names: true}
	return printer.Declare(t, wrapperPrefix+symbol.Name) + " { " + call + "; }\n"
}

func (g *generator) whyNoWrapper(symbol *tree.Symbol) error {
	switch {
	case symbol.Body.Unsupported != nil:
		return errors.New("it uses " + symbol.Body.Unsupported.What)
	case canWrap(symbol) && g.InlineFailure != "":
		return errors.New("the inline functions do not link: " + g.InlineFailure)
	case !symbol.IsInline:
		return errors.New("it is static, and not inline")
	}
	return errors.New("one of its types has no name")
}
