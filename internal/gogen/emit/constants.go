package emit

// A constant is written as a bare literal wherever its context gives it the right type. The left
// side of a shift may have no such context, and then is a typed constant of the function. Go
// evaluates an operation on constants exactly, and rejects an overflow or a division by zero,
// so there one operand is a variable.

import (
	"go/token"
	"go/types"
	"math"
	"math/bits"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

const (
	zero = gotree.Literal("0")
	one  = gotree.Literal("1")
	// minHexadecimal is the least number that may read better so, and minHexadecimalMask that for a mask.
	minHexadecimal     = 1 << 24
	minHexadecimalMask = 16
)

type constantKey struct {
	// keyword is token.CONST or token.VAR.
	keyword token.Token
	kind    ir.Kind
	bits    int64
}

// constantTable holds the constants that a function has names for.
type constantTable struct {
	names map[constantKey]gotree.Name
	// values holds the literal for each typed constant.
	values       map[gotree.Name]gotree.Expr
	declarations []gotree.Declaration
}

// literal returns a constant without a type, if it is a number.
func (f *function) literal(v *ir.Value) gotree.Expr {
	switch {
	case v.Kind == ir.Struct:
		return f.zeroOf(f.typeOf(v))
	case v.Kind.IsFloat():
		return f.float(v)
	}
	return f.integer(v.Kind, v.Int)
}

func (f *function) zeroOf(t types.Type) gotree.Expr {
	if gotypes.IsNumber(t) {
		return zero
	}
	return gotree.Composite{Type: f.localType(t)}
}

func (f *function) integer(kind ir.Kind, value int64) gotree.Expr {
	if kind.IsSigned() && value < 0 {
		return gotree.Int(value)
	}
	n := uint64(f.unsignedLike(kind).Wrap(value))
	if n >= minHexadecimal && (!kind.IsSigned() || bits.OnesCount64(n+1) == 1) && n%1000 != 0 {
		return gotree.Hex(n)
	}
	return gotree.Uint(n)
}

// unsignedLike returns the unsigned kind with the size of a scalar.
func (f *function) unsignedLike(kind ir.Kind) ir.Kind { return ir.IntKind(f.Target.Size(kind), false) }

func mask(n uint64) gotree.Expr {
	if n < minHexadecimalMask {
		return gotree.Uint(n)
	}
	return gotree.Hex(n)
}

// float has functions make the values that Go's constants lack.
func (f *function) float(v *ir.Value) gotree.Expr {
	x := v.Float()
	switch {
	case math.IsInf(x, 0):
		return conversion(gotree.Call(f.host.InPackage("math", "Inf"), gotree.Int(int64(math.Copysign(1, x)))), ir.F64, v.Kind)
	case x == 0 && math.Signbit(x):
		return conversion(gotree.Call(f.host.InPackage("math", "Copysign"), zero, gotree.Int(-1)), ir.F64, v.Kind)
	}
	return finiteFloat(x, f.Target.Size(v.Kind))
}

func finiteFloat(x float64, size int64) gotree.Expr {
	if x < 0 {
		return gotree.Prefix(token.SUB, finiteFloat(-x, size))
	}
	return gotree.Literal(floatDigits(x, size))
}

func floatDigits(x float64, size int64) string { return strconv.FormatFloat(x, 'g', -1, 8*int(size)) }

// nameConstant declares a constant or a variable with the value of v.
func (f *function) nameConstant(keyword token.Token, v *ir.Value, wanted string) gotree.Name {
	key := constantKey{keyword, v.Kind, v.Int}
	if f.constants.names[key] == "" {
		name := f.fresh(wanted)
		f.constants.names[key] = name
		declaration := gotree.Declaration{Keyword: keyword, Names: []gotree.Name{name}, Type: scalarType(v.Kind), Values: []gotree.Expr{f.literal(v)}}
		f.constants.declarations = append(f.constants.declarations, declaration)
	}
	return f.constants.names[key]
}

// typedInteger is value for a context that gives no type.
func (b block) typedInteger(v *ir.Value) gotree.Expr {
	if v.Op != ir.OpConst {
		return b.value(v)
	}
	digits := strings.Replace(strconv.FormatInt(v.Int, 10), "-", "minus", 1)
	name := b.nameConstant(token.CONST, v, v.Kind.String()+"_"+digits)
	b.constants.values[name] = b.literal(v)
	return name
}

// nonConstant is value through a variable if v is a constant.
func (b block) nonConstant(v *ir.Value) gotree.Expr {
	if v.Op != ir.OpConst {
		return b.value(v)
	}
	return b.nameConstant(token.VAR, v, "")
}

// inTypedContext returns x for a place that gives it its own type. Go hands that
// down through arithmetic, and to the left of a shift, so literals will do there.
func (f *function) inTypedContext(x gotree.Expr) gotree.Expr {
	switch e := x.(type) {
	case gotree.Name:
		if literal := f.constants.values[e]; literal != nil {
			return literal
		}
	case gotree.Binary:
		if len(f.constants.values) == 0 || e.Op.Precedence() < token.ADD.Precedence() {
			break
		}
		e.X = f.inTypedContext(e.X)
		if e.Op != token.SHL && e.Op != token.SHR {
			e.Y = f.inTypedContext(e.Y)
		}
		return e
	}
	return x
}

// hasTypedConstant reports whether inTypedContext would change x.
func (f *function) hasTypedConstant(x gotree.Expr) bool {
	return len(f.constants.values) > 0 && !gotree.Equal(f.inTypedContext(x), x)
}

// constantDeclarations declares the named constants that the body has kept.
func (f *function) constantDeclarations(reads map[gotree.Name]int) (out []gotree.Stmt) {
	for _, d := range f.constants.declarations {
		if reads[d.Names[0]] > 0 {
			out = append(out, d)
		}
	}
	return out
}
