package sema

// This file is the arithmetic of constants. Its functions return nil for what has no constant value.

import (
	"cmp"
	"math"
	"math/big"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/ir"
)

// Value is a constant. Its type says which fields matter.
type Value struct {
	// Int is an integer, or the bytes by which an address lies past Base.
	Int   *big.Int
	Float float64
	// Base designates the static object or the function that an address is within.
	Base *Expr
	// Imaginary is that part of a complex number.
	Imaginary *Value
}

func integerValue(n int64) *Value { return &Value{Int: big.NewInt(n)} }

func truthValue(holds bool) *Value {
	if holds {
		return integerValue(1)
	}
	return integerValue(0)
}

// fits reports whether an integer or pointer type has the value n.
func fits(n *big.Int, t *ctypes.Type) bool {
	width := int(t.Width())
	switch {
	case !t.IsSigned():
		return n.Sign() >= 0 && n.BitLen() <= width
	case n.Sign() < 0:
		return new(big.Int).Not(n).BitLen() < width
	}
	return n.BitLen() < width
}

// wrap reduces n to the range of an integer or pointer type.
func wrap(n *big.Int, t *ctypes.Type) *big.Int {
	if fits(n, t) {
		return n
	}
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(t.Width()))
	n = new(big.Int).Mod(n, modulus)
	if !fits(n, t) {
		n.Sub(n, modulus)
	}
	return n
}

// Word returns the 64 bits of an integer that start at bit 64*i, in two's complement.
func (v *Value) Word(i int) uint64 {
	if i == 0 && v.Int.IsInt64() {
		return uint64(v.Int.Int64())
	}
	word := new(big.Int).Rsh(v.Int, uint(64*i))
	return word.And(word, new(big.Int).SetUint64(math.MaxUint64)).Uint64()
}

func floatValue(x float64, t *ctypes.Type) *Value {
	if t.Size() == 4 {
		x = float64(float32(x))
	}
	return &Value{Float: x}
}

// imaginaryOf returns the imaginary part of a number of any type.
func imaginaryOf(v *Value) *Value { return cmp.Or(v.Imaginary, integerValue(0)) }

func realOf(v *Value) *Value { return &Value{Int: v.Int, Float: v.Float} }

func complexValue(re, im *Value) *Value {
	if re == nil || im == nil {
		return nil
	}
	return &Value{Int: re.Int, Float: re.Float, Imaginary: im}
}

func isTrue(v *Value, t *ctypes.Type) bool {
	switch {
	case t.Kind == ctypes.Complex:
		return isTrue(v, t.Elem) || isTrue(v.Imaginary, t.Elem)
	case t.IsFloating():
		return v.Float != 0
	}
	return v.Base != nil || v.Int.Sign() != 0
}

func converted(v *Value, from, to *ctypes.Type) *Value {
	switch {
	case !to.IsScalar():
		return nil
	case to.Kind == ctypes.Bool:
		return truthValue(isTrue(v, from))
	case v.Base != nil && (to.Kind == ctypes.Pointer || to.IsInteger() && to.Width() == from.Width()):
		return v
	case v.Base != nil:
		return nil
	case to.Kind == ctypes.Complex:
		return complexValue(converted(realOf(v), from.Part(), to.Elem), converted(imaginaryOf(v), from.Part(), to.Elem))
	case from.Kind == ctypes.Complex:
		return converted(realOf(v), from.Elem, to)
	case from.IsFloating() && to.IsFloating():
		return floatValue(v.Float, to)
	case from.IsFloating():
		return &Value{Int: truncated(v.Float, to)}
	case to.IsFloating():
		return &Value{Float: rounded(new(big.Float).SetInt(v.Int), to)}
	case from.Kind == ctypes.Pointer && to.Width() > from.Width() && v.Int.BitLen() == int(from.Width()):
		// gcc extends the sign of a pointer.
		return &Value{Int: wrap(new(big.Int).Sub(v.Int, new(big.Int).Lsh(big.NewInt(1), uint(from.Width()))), to)}
	case fits(v.Int, to):
		return v
	}
	return &Value{Int: wrap(v.Int, to)}
}

func rounded(exact *big.Float, to *ctypes.Type) float64 {
	if to.Size() == 4 {
		x, _ := exact.Float32()
		return float64(x)
	}
	x, _ := exact.Float64()
	return x
}

// truncated saturates, as gcc does with constants.
func truncated(x float64, to *ctypes.Type) *big.Int {
	if math.IsNaN(x) {
		return new(big.Int)
	}
	n, _ := big.NewFloat(max(-math.MaxFloat64, min(x, math.MaxFloat64))).Int(nil)
	if fits(n, to) {
		return n
	}
	valueBits := uint(to.Width())
	if to.IsSigned() {
		valueBits--
	}
	least := new(big.Int).Lsh(big.NewInt(-1), valueBits)
	switch {
	case x > 0:
		return least.Not(least)
	case to.IsSigned():
		return least
	}
	return new(big.Int)
}

func negated(v *Value, t *ctypes.Type) *Value {
	switch {
	case v.Base != nil:
		return nil
	case t.Kind == ctypes.Complex:
		return complexValue(negated(v, t.Elem), negated(v.Imaginary, t.Elem))
	case t.IsFloating():
		return &Value{Float: -v.Float}
	}
	return &Value{Int: wrap(new(big.Int).Neg(v.Int), t)}
}

func complemented(v *Value, t *ctypes.Type) *Value {
	switch {
	case v.Base != nil:
		return nil
	case t.Kind == ctypes.Complex:
		return complexValue(v, negated(v.Imaginary, t.Elem))
	}
	return &Value{Int: wrap(new(big.Int).Not(v.Int), t)}
}

// combined applies an operator to two values whose common type is t.
func combined(op ir.Op, x, y *Value, t *ctypes.Type) *Value {
	switch {
	case x == nil || y == nil:
		return nil
	case t.Kind == ctypes.Complex:
		return combinedComplex(op, x, y, t.Elem)
	case x.Base != nil || y.Base != nil:
		return combinedAddresses(op, x, y, t)
	case t.IsFloating():
		return combinedFloats(op, x.Float, y.Float, t)
	case op.IsCompare():
		return compared(op, x.Int.Cmp(y.Int))
	}
	n := combinedIntegers(op, x.Int, y.Int, t.Width())
	if n == nil {
		return nil
	}
	return &Value{Int: wrap(n, t)}
}

func compared(op ir.Op, order int) *Value {
	holds := [...]bool{order == 0, order != 0, order < 0, order <= 0, order > 0, order >= 0}
	return truthValue(holds[op-ir.OpEq])
}

func combinedIntegers(op ir.Op, x, y *big.Int, width int64) *big.Int {
	n := new(big.Int)
	switch op {
	case ir.OpAdd:
		return n.Add(x, y)
	case ir.OpSub:
		return n.Sub(x, y)
	case ir.OpMul:
		return n.Mul(x, y)
	case ir.OpAnd:
		return n.And(x, y)
	case ir.OpOr:
		return n.Or(x, y)
	case ir.OpXor:
		return n.Xor(x, y)
	case ir.OpShl, ir.OpShr:
		return shifted(op, x, y, width)
	}
	switch {
	case y.Sign() == 0:
		return nil
	case op == ir.OpDiv:
		return n.Quo(x, y)
	}
	return n.Rem(x, y)
}

// shifted goes the other way for a negative count, as gcc does with constants.
func shifted(op ir.Op, x, count *big.Int, width int64) *big.Int {
	distance := width
	if count.CmpAbs(big.NewInt(width)) < 0 {
		distance = new(big.Int).Abs(count).Int64()
	}
	if op == ir.OpShl == (count.Sign() >= 0) {
		return new(big.Int).Lsh(x, uint(distance))
	}
	return new(big.Int).Rsh(x, uint(distance))
}

// quietNaN is the one that gcc makes. The machine's may have its sign set.
func quietNaN() float64 { return math.Float64frombits(0x7ff8 << 48) }

func combinedFloats(op ir.Op, x, y float64, t *ctypes.Type) *Value {
	var result float64
	switch {
	case op.IsCompare() && (math.IsNaN(x) || math.IsNaN(y)):
		return truthValue(op == ir.OpNe)
	case op.IsCompare():
		return compared(op, cmp.Compare(x, y))
	case math.IsNaN(x):
		result = x
	case math.IsNaN(y):
		result = y
	default:
		result = floatOperation(op, x, y)
	}
	return floatValue(result, t)
}

func floatOperation(op ir.Op, x, y float64) float64 {
	results := [...]float64{x + y, x - y, x * y, x / y}
	result := results[op-ir.OpAdd]
	switch {
	case !math.IsNaN(result):
		return result
	case op >= ir.OpMul && math.Signbit(x) != math.Signbit(y):
		return -quietNaN()
	}
	return quietNaN()
}

// combinedComplex takes a real operand as one without an imaginary part.
func combinedComplex(op ir.Op, x, y *Value, part *ctypes.Type) *Value {
	apply := func(op ir.Op, x, y *Value) *Value { return combined(op, x, y, part) }
	a := realOf(x)
	b := imaginaryOf(x)
	c := realOf(y)
	d := imaginaryOf(y)
	switch {
	case op.IsCompare():
		equal := apply(ir.OpEq, a, c).Int.Sign() != 0 && apply(ir.OpEq, b, d).Int.Sign() != 0
		return truthValue(equal == (op == ir.OpEq))
	case op <= ir.OpSub && y.Imaginary == nil:
		return complexValue(apply(op, a, c), b)
	case op == ir.OpAdd && x.Imaginary == nil:
		return complexValue(apply(op, a, c), d)
	case op == ir.OpSub && x.Imaginary == nil:
		return complexValue(apply(op, a, c), negated(d, part))
	case op <= ir.OpSub:
		return complexValue(apply(op, a, c), apply(op, b, d))
	case y.Imaginary == nil:
		return complexValue(apply(op, a, c), apply(op, b, c))
	case op == ir.OpMul && x.Imaginary == nil:
		return complexValue(apply(op, a, c), apply(op, a, d))
	case op == ir.OpMul && part.IsFloating() && isFinite(a.Float+b.Float+c.Float+d.Float):
		return complexValue(sumOfProducts(a.Float, c.Float, -b.Float, d.Float, part), sumOfProducts(a.Float, d.Float, b.Float, c.Float, part))
	case op == ir.OpMul:
		return complexValue(apply(ir.OpSub, apply(op, a, c), apply(op, b, d)), apply(ir.OpAdd, apply(op, a, d), apply(op, b, c)))
	case part.IsFloating():
		quotient := complex(a.Float, b.Float) / complex(c.Float, d.Float)
		return complexValue(floatValue(real(quotient), part), floatValue(imag(quotient), part))
	}
	return nil
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// sumOfProducts returns a*b + c*d rounded once, as gcc folds it.
func sumOfProducts(a, b, c, d float64, t *ctypes.Type) *Value {
	// That is enough for the distance between any two products.
	const exactBits = 4400
	product := func(x, y float64) *big.Float {
		return new(big.Float).SetPrec(exactBits).Mul(big.NewFloat(x), big.NewFloat(y))
	}
	return &Value{Float: rounded(new(big.Float).Add(product(a, b), product(c, d)), t)}
}

func isNull(v *Value) bool { return v.Base == nil && v.Int.Sign() == 0 }

func sameObject(x, y *Expr) bool {
	return x != nil && y != nil && x.Symbol == y.Symbol && x.Bytes == y.Bytes
}

func combinedAddresses(op ir.Op, x, y *Value, t *ctypes.Type) *Value {
	switch {
	case op == ir.OpAdd && (x.Base == nil || y.Base == nil):
		return &Value{Int: new(big.Int).Add(x.Int, y.Int), Base: cmp.Or(x.Base, y.Base)}
	case op == ir.OpSub && y.Base == nil:
		return &Value{Int: new(big.Int).Sub(x.Int, y.Int), Base: x.Base}
	case op == ir.OpSub && sameObject(x.Base, y.Base):
		return &Value{Int: wrap(new(big.Int).Sub(x.Int, y.Int), t)}
	case op.IsCompare() && sameObject(x.Base, y.Base):
		return compared(op, x.Int.Cmp(y.Int))
	case (op == ir.OpEq || op == ir.OpNe) && (x.Int.Sign() == 0 && y.Int.Sign() == 0 || isNull(x) || isNull(y)):
		return truthValue(op == ir.OpNe)
	}
	return nil
}
