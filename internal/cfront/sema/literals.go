package sema

import (
	"errors"
	"math/big"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/cfront/constant"
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/source"
	"github.com/levcc/levcc/internal/cfront/tree"
)

func constantOf(value *tree.Value, t *ctypes.Type, token int) *tree.Expr {
	return &tree.Expr{Op: tree.Const, Type: t, Token: token, Value: value}
}

func (c *checker) constant(n int64, t *ctypes.Type, token int) *tree.Expr {
	return constantOf(&tree.Value{Int: constant.Wrap(big.NewInt(n), t)}, t, token)
}

func (c *checker) truth(holds bool, token int) *tree.Expr {
	return constantOf(constant.Truth(holds), c.int, token)
}

// number checks an integer or a floating constant.
func (c *checker) number(text string, token int) *tree.Expr {
	small, err := strconv.ParseInt(text, 10, 32)
	if err == nil && (text[0] != '0' || small == 0) {
		return c.constant(small, c.int, token)
	}
	text = strings.ToLower(text)
	plain := strings.TrimRight(text, "ijulf")
	imaginary := strings.IndexAny(text[len(plain):], "ij")
	if imaginary >= 0 {
		at := len(plain) + imaginary
		part := c.number(text[:at]+text[at+1:], token)
		return constantOf(&tree.Value{Int: new(big.Int), Imaginary: part.Value}, ctypes.ComplexOf(part.Type), token)
	}
	isHex := strings.HasPrefix(text, "0x")
	if strings.Contains(text, ".") || isHex && strings.Contains(text, "p") || !isHex && strings.Contains(text, "e") {
		return c.floating(text, token)
	}
	return c.integer(text, token)
}

func (c *checker) integer(text string, token int) *tree.Expr {
	digits := strings.TrimRight(text, "ul")
	suffix := text[len(digits):]
	n, ok := new(big.Int).SetString(digits, 0)
	if !ok || strings.ContainsAny(digits, "_o") || suffix != "" && !isAmong(suffix, "u l ul lu ll ull llu") {
		c.fail(token, "invalid number "+c.Text(token))
	}
	isUnsigned := strings.Contains(suffix, "u")
	isDecimal := digits[0] != '0'
	n = constant.Wrap(n, c.Target.Basic(ctypes.UnsignedLongLong))
	for kind := ctypes.Int + 2*ctypes.Kind(strings.Count(suffix, "l")); kind <= ctypes.UnsignedLongLong; kind++ {
		t := c.Target.Basic(kind)
		allowed := t.IsSigned() != isUnsigned || !isUnsigned && !isDecimal
		if allowed && constant.Fits(n, t) {
			return constantOf(&tree.Value{Int: n}, t, token)
		}
	}
	// To gcc, a decimal constant stays signed for as long as it has a type for it.
	if c.Target.SizeT.Size() == 8 {
		return constantOf(&tree.Value{Int: n}, c.Target.Basic(ctypes.Int128), token)
	}
	return constantOf(&tree.Value{Int: n}, c.Target.Basic(ctypes.UnsignedLongLong), token)
}

func (c *checker) floating(text string, token int) *tree.Expr {
	t := c.Target.Basic(ctypes.Double)
	// The digits of a hexadecimal constant end before its exponent.
	start := strings.IndexByte(text, 'p') + 1
	at := strings.IndexAny(text[start:], "fldqw")
	if at >= 0 {
		t = c.floatingSuffix(text[start+at:], token)
		text = text[:start+at]
	}
	x, err := strconv.ParseFloat(text, int(t.Width()))
	if err != nil && !errors.Is(err, strconv.ErrRange) || strings.Contains(text, "_") {
		c.fail(token, "invalid number "+c.Text(token))
	}
	return constantOf(&tree.Value{Float: x}, t, token)
}

func (c *checker) floatingSuffix(suffix string, token int) *ctypes.Type {
	kinds := map[string]ctypes.Kind{
		"f": ctypes.Float, "d": ctypes.Double, "l": ctypes.LongDouble, "f32": ctypes.Float32, "f32x": ctypes.Float32x, "f64": ctypes.Float64,
	}
	kind, ok := kinds[suffix]
	if !ok {
		c.unsupported(token, tree.OtherFeature, "the suffix of "+c.Text(token))
	}
	return c.Target.Basic(kind)
}

// unitsAt returns the literal that starts at a token, the type of its characters, and those.
func (c *checker) unitsAt(token int) (source.Literal, *ctypes.Type, []uint32) {
	literal, err := c.File.Literal(token)
	if err != nil {
		c.fail(token, err.Error())
	}
	t := c.char
	switch literal.Prefix {
	case "L":
		t = c.wchar
	case "u":
		t = c.Target.Basic(ctypes.UnsignedShort)
	case "U":
		t = c.Target.Basic(ctypes.UnsignedInt)
	}
	units, err := literal.Units(t.Size())
	if err != nil {
		c.fail(token, err.Error())
	}
	return literal, t, units
}

func (c *checker) character(token int) *tree.Expr {
	literal, t, units := c.unitsAt(token)
	if len(units) == 0 {
		c.fail(token, "empty character constant")
	}
	last := c.constant(int64(units[len(units)-1]), t, token)
	if literal.Prefix != "" {
		return last
	}
	if len(units) == 1 {
		return constantOf(last.Value, c.int, token)
	}
	n := int64(0)
	for _, unit := range units {
		n = n<<8 | int64(unit)
	}
	return c.constant(n, c.int, token)
}

func (c *checker) stringLiteral(token int) *tree.Expr {
	literal, t, units := c.unitsAt(token)
	size := t.Size()
	bytes := make([]byte, int64(len(units)+1)*size)
	for i, unit := range units {
		c.Target.PutNumber(bytes[int64(i)*size:][:size], uint64(unit))
	}
	e := lvalue(tree.String, ctypes.ArrayOf(t, int64(len(units)+1)), token)
	e.Bytes = string(bytes)
	e.Text = literal.Prefix + `"` + strings.Join(literal.Pieces, "") + `"`
	return e
}
