package bind

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/cfront/constant"
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
)

// Constants have no type, since C passes enumerators and macros for any kind of number.

func (g *generator) writeMacros() {
	for _, m := range g.Headers.Macros {
		// A macro of an enumerator's name only tells the preprocessor of it.
		if g.Headers.Enumerators[m.Name].AtFileScope {
			continue
		}
		if err := g.writeMacro(m); err != nil {
			g.omit(m.Pos, m.Name, err.Error())
		}
	}
	g.printf("\n")
}

func (g *generator) writeMacro(m source.Macro) error {
	c, isConstant := g.Headers.Constants[m.Name]
	if m.TakesArguments {
		return errors.New("it is a macro with parameters")
	}
	if !isConstant {
		return errors.New("it is a macro, and no constant expression")
	}
	keyword := "const"
	if c.Type.Kind == ctypes.Pointer && c.Value.Base == nil {
		keyword = "var"
	}
	value, err := g.literal(c)
	if err != nil {
		return err
	}
	g.printf("%s%s %s = %s\n\n", comment(g.comments.of(m.Pos, m.Pos)), keyword, g.names.fresh(constantName(m.Name)), value)
	return nil
}

// literal names no type of the package. Macros are evaluated in another reading of the headers, which has its own structs.
func (g *generator) literal(c tree.Constant) (string, error) {
	t, v := c.Type, c.Value
	switch {
	case v.Base != nil && v.Base.Op == tree.String && v.Base.Type.Elem.Size() == 1 && v.Int.Sign() == 0 && t.Kind == ctypes.Pointer:
		return strconv.Quote(strings.TrimSuffix(v.Base.Bytes, "\x00")), nil
	case v.Base != nil:
		return "", errors.New("it is an address, or a wide string")
	case t.IsInteger():
		return v.Int.String(), nil
	case t.IsFloating():
		return floatLiteral(v.Float)
	case t.Kind == ctypes.Pointer && (t.Elem.Kind == ctypes.Void || t.Elem.Kind == ctypes.Function || t.Elem.IsCharacter()):
		return fmt.Sprintf("%s{%#x}", bytePointer, constant.Wrap(v.Int, g.Headers.Target.SizeT)), nil
	}
	return "", fmt.Errorf("it is a constant of the type %s", t)
}

func floatLiteral(x float64) (string, error) {
	if math.IsInf(x, 0) || math.IsNaN(x) || x == 0 && math.Signbit(x) {
		return "", fmt.Errorf("no constant of Go's is %v", x)
	}
	text := strconv.FormatFloat(x, 'g', -1, 64)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text, nil
}

func (g *generator) writeEnumerators(enum *ctypes.Enum, d *tree.Declaration) {
	// A declaration of the tag alone has none.
	if len(enum.Enumerators) == 0 || enum.Token < d.Span.Start || enum.Token >= d.Span.End {
		return
	}
	doc := g.commentOf(d)
	if name := g.typeNames[tagged{enum: enum}]; name != "" {
		doc = "The values of " + name + "."
	}
	g.printf("%sconst (\n", comment(doc))
	for _, e := range enum.Enumerators {
		g.printf("%s%s = %s\n", comment(g.commentAt(e.Token, enum.Token)), g.nameOf(e.Name, constantName(e.Name)), e.Value)
	}
	g.printf(")\n\n")
}
