package language

import (
	"fmt"
	"math"
)

// expressions writes arithmetic without knowing its types, which are what is under test.
// So that nothing overflows, operators that could get only small operands.
type expressions struct {
	*generator
	// operands may have any value, and smallOperands are from -100 to 100.
	operands, smallOperands []string
	// bitFields are apart, since sizeof and typeof refuse them until they are promoted.
	bitFields []string
	enumTypes []string
	// constant restricts the expressions to what a static initializer may hold.
	constant bool
}

// integerLiteral returns a number at the edge of some type, in any base and with any suffix.
func (g *generator) integerLiteral() string {
	value := uint64(1)<<pick(g, []int{0, 1, 3, 7, 8, 15, 16, 31, 32, 40, 63}) - uint64(g.IntN(2))
	suffix := g.one("", "", "", "u", "l", "UL", "ll", "uLL")
	if value > math.MaxInt64 {
		// No signed type holds it, so it cannot be a plain decimal.
		return fmt.Sprintf("%#x%s", value, suffix)
	}
	return fmt.Sprintf(g.one("%d%s", "%d%s", "%#x%s", "%#o%s"), value, suffix)
}

func (g *generator) literal() string {
	switch {
	case g.sometimes("wide characters", 5):
		return g.one(`L'a'`, `u'b'`, `U'c'`, `L'\xff'`, `u'\xffff'`)
	case g.chance(10):
		return g.one(`'a'`, `'\0'`, `'\377'`, `'\x80'`)
	case g.chance(25):
		return "(-" + g.integerLiteral() + ")"
	}
	return g.integerLiteral()
}

// floatingLiteral returns a number that every arithmetic type can take.
func (g *generator) floatingLiteral() string {
	return g.one("0.5", "0.25f", "2.75", "1e2f", "0x1.8p3", "0.1", "0.1f", "0.0", "99.9")
}

func (e expressions) leaf() string {
	if len(e.operands) > 0 && e.chance(70) {
		return pick(e.generator, e.operands)
	}
	return e.literal()
}

// promoted returns an operand for an operator that promotes it.
func (e expressions) promoted(depth int) string {
	if len(e.bitFields) > 0 && e.chance(30) {
		return pick(e.generator, e.bitFields)
	}
	return e.integer(depth)
}

// small returns an integer from -100 to 100.
func (e expressions) small(depth int) string {
	switch {
	case len(e.smallOperands) > 0 && e.chance(60):
		return pick(e.generator, e.smallOperands)
	case e.chance(50):
		return fmt.Sprint(e.IntN(100), e.one("", "", "u", "l", "ull"))
	}
	return fmt.Sprintf("(%s %% 100)", e.promoted(depth))
}

func (e expressions) castType() string {
	if len(e.enumTypes) > 0 && e.chance(20) {
		return pick(e.generator, e.enumTypes)
	}
	return e.integerType().name
}

// integer returns an expression of some integer type, with operators at most that deep.
func (e expressions) integer(depth int) string {
	if depth == 0 {
		return e.leaf()
	}
	depth = e.IntN(depth)
	switch e.IntN(11) {
	case 0:
		return fmt.Sprintf("(%s%s)", e.one("+", "~", "~", "!"), e.promoted(depth))
	case 1:
		return fmt.Sprintf("(-%s)", e.small(depth))
	case 2:
		return fmt.Sprintf("(%s %s %s)", e.small(depth), e.one("+", "-", "-", "*"), e.small(depth))
	case 3:
		return fmt.Sprintf("(%s %s %s)", e.promoted(depth), e.one("&", "|", "^"), e.promoted(depth))
	case 4:
		return fmt.Sprintf("(%s %s %s)", e.promoted(depth), e.one("<", ">=", "==", "&&", "||"), e.promoted(depth))
	case 5:
		return fmt.Sprintf("(%s %s %s)", e.promoted(depth), e.one("/", "%", ">>"), e.one("3", "7u", "5l", "9ull"))
	case 6:
		return fmt.Sprintf("((%s & 63) << %s)", e.promoted(depth), e.one("1", "20", "9u", "4ll"))
	case 7:
		return fmt.Sprintf("((%s)%s)", e.castType(), e.promoted(depth))
	case 8:
		return e.unusual(depth)
	}
	return fmt.Sprintf("(%s ? %s : %s)", e.promoted(0), e.promoted(depth), e.promoted(depth))
}

// unusual returns one of the forms that have a rule of their own for their type.
func (e expressions) unusual(depth int) string {
	switch {
	case e.sometimes("omitted operands", 40):
		return fmt.Sprintf("(%s ?: %s)", e.promoted(depth), e.promoted(depth))
	case e.sometimes("selections", 40):
		return fmt.Sprintf("_Generic(%s, int: %s, unsigned: %s, default: %s)", e.integer(depth), e.leaf(), e.leaf(), e.leaf())
	case e.sometimes("selections", 30):
		return fmt.Sprintf("__builtin_choose_expr(%d, %s, %s)", e.IntN(2), e.integer(depth), e.leaf())
	case e.chance(20):
		return fmt.Sprintf("((%s)%s)", e.castType(), e.floatingLiteral())
	case e.constant || e.chance(20):
		return fmt.Sprintf("sizeof(%s)", e.integer(depth))
	case e.sometimes("statement expressions", 40):
		return fmt.Sprintf("({ %s; })", e.integer(depth))
	case e.chance(30):
		return fmt.Sprintf("((%s){%s})", e.castType(), e.promoted(depth))
	}
	return fmt.Sprintf("(%s, %s)", e.leaf(), e.integer(depth))
}

// floating returns an expression of type float or double.
func (e expressions) floating(depth int) string {
	if depth == 0 {
		return e.floatingLiteral()
	}
	depth = e.IntN(depth)
	switch e.IntN(4) {
	case 0:
		return fmt.Sprintf("((%s)%s)", e.floatingType().name, e.promoted(depth))
	case 1:
		return fmt.Sprintf("(%s ? %s : %s)", e.promoted(0), e.promoted(depth), e.floating(depth))
	case 2:
		return fmt.Sprintf("(%s %s %s)", e.small(depth), e.one("+", "*"), e.floating(depth))
	}
	return fmt.Sprintf("(%s - %s)", e.floating(depth), e.floating(depth))
}
