// Package constant is the arithmetic of C's constants, as gcc folds it. Its functions return nil
// for what has no constant value.
package constant

import (
	"cmp"
	"math"
	"math/big"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// Int returns an integer.
func Int(n int64) *tree.Value { return &tree.Value{Int: big.NewInt(n)} }

// Truth returns 1 or 0.
func Truth(holds bool) *tree.Value {
	if holds {
		return Int(1)
	}
	return Int(0)
}

// Fits reports whether an integer or pointer type has the value n.
func Fits(n *big.Int, t *ctypes.Type) bool {
	width := int(t.Width())
	switch {
	case !t.IsSigned():
		return n.Sign() >= 0 && n.BitLen() <= width
	case n.Sign() < 0:
		return new(big.Int).Not(n).BitLen() < width
	}
	return n.BitLen() < width
}

// Wrap reduces n to the range of an integer or pointer type.
func Wrap(n *big.Int, t *ctypes.Type) *big.Int {
	if Fits(n, t) {
		return n
	}
	modulus := new(big.Int).Lsh(big.NewInt(1), uint(t.Width()))
	n = new(big.Int).Mod(n, modulus)
	if !Fits(n, t) {
		n.Sub(n, modulus)
	}
	return n
}

func floatValue(x float64, t *ctypes.Type) *tree.Value {
	if t.Size() == 4 {
		x = float64(float32(x))
	}
	return &tree.Value{Float: x}
}

// imaginaryOf returns the imaginary part of a number of any type.
func imaginaryOf(v *tree.Value) *tree.Value { return cmp.Or(v.Imaginary, Int(0)) }

// Real returns the real part of a number of any type.
func Real(v *tree.Value) *tree.Value { return &tree.Value{Int: v.Int, Float: v.Float} }

// Complex returns the number with those parts.
func Complex(re, im *tree.Value) *tree.Value {
	if re == nil || im == nil {
		return nil
	}
	return &tree.Value{Int: re.Int, Float: re.Float, Imaginary: im}
}

// IsTrue reports whether a scalar of type t is not zero.
func IsTrue(v *tree.Value, t *ctypes.Type) bool {
	switch {
	case t.Kind == ctypes.Complex:
		return IsTrue(v, t.Elem) || IsTrue(v.Imaginary, t.Elem)
	case t.IsFloating():
		return v.Float != 0
	}
	return v.Base != nil || v.Int.Sign() != 0
}

// Convert returns v as another type.
func Convert(v *tree.Value, from, to *ctypes.Type) *tree.Value {
	switch {
	case !to.IsScalar():
		return nil
	case to.Kind == ctypes.Bool:
		return Truth(IsTrue(v, from))
	case v.Base != nil && (to.Kind == ctypes.Pointer || to.IsInteger() && to.Width() == from.Width()):
		return v
	case v.Base != nil:
		return nil
	case to.Kind == ctypes.Complex:
		return Complex(Convert(Real(v), from.Part(), to.Elem), Convert(imaginaryOf(v), from.Part(), to.Elem))
	case from.Kind == ctypes.Complex:
		return Convert(Real(v), from.Elem, to)
	case from.IsFloating() && to.IsFloating():
		return floatValue(v.Float, to)
	case from.IsFloating():
		return &tree.Value{Int: truncated(v.Float, to)}
	case to.IsFloating():
		return &tree.Value{Float: rounded(new(big.Float).SetInt(v.Int), to)}
	case from.Kind == ctypes.Pointer && to.Width() > from.Width() && v.Int.BitLen() == int(from.Width()):
		// gcc extends the sign of a pointer.
		return &tree.Value{Int: Wrap(new(big.Int).Sub(v.Int, new(big.Int).Lsh(big.NewInt(1), uint(from.Width()))), to)}
	case Fits(v.Int, to):
		return v
	}
	return &tree.Value{Int: Wrap(v.Int, to)}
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
	if Fits(n, to) {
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

// Negate returns -v.
func Negate(v *tree.Value, t *ctypes.Type) *tree.Value {
	switch {
	case v.Base != nil:
		return nil
	case t.Kind == ctypes.Complex:
		return Complex(Negate(v, t.Elem), Negate(v.Imaginary, t.Elem))
	case t.IsFloating():
		return &tree.Value{Float: -v.Float}
	}
	return &tree.Value{Int: Wrap(new(big.Int).Neg(v.Int), t)}
}

// Complement returns ~v, which conjugates a complex number.
func Complement(v *tree.Value, t *ctypes.Type) *tree.Value {
	switch {
	case v.Base != nil:
		return nil
	case t.Kind == ctypes.Complex:
		return Complex(v, Negate(v.Imaginary, t.Elem))
	}
	return &tree.Value{Int: Wrap(new(big.Int).Not(v.Int), t)}
}

// Binary applies an operator to two values whose common type is t.
func Binary(op ir.Op, x, y *tree.Value, t *ctypes.Type) *tree.Value {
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
	n := Exact(op, x.Int, y.Int, t.Width())
	if n == nil {
		return nil
	}
	return &tree.Value{Int: Wrap(n, t)}
}

func compared(op ir.Op, order int) *tree.Value {
	holds := [...]bool{order == 0, order != 0, order < 0, order <= 0, order > 0, order >= 0}
	return Truth(holds[op-ir.OpEq])
}

// Exact applies an operator to two integers, and does not wrap. Only shifts need the width.
func Exact(op ir.Op, x, y *big.Int, width int64) *big.Int {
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

func combinedFloats(op ir.Op, x, y float64, t *ctypes.Type) *tree.Value {
	var result float64
	switch {
	case op.IsCompare() && (math.IsNaN(x) || math.IsNaN(y)):
		return Truth(op == ir.OpNe)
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
func combinedComplex(op ir.Op, x, y *tree.Value, part *ctypes.Type) *tree.Value {
	arithmetic := tree.Arithmetic[*tree.Value]{
		Apply:  func(op ir.Op, x, y *tree.Value) *tree.Value { return Binary(op, x, y, part) },
		Negate: func(v *tree.Value) *tree.Value { return Negate(v, part) },
	}
	if result, ok := arithmetic.ByParts(op, partsOf(x), partsOf(y)); ok {
		return Complex(result.Real, result.Imaginary)
	}
	a, b := Real(x), imaginaryOf(x)
	c, d := Real(y), imaginaryOf(y)
	switch {
	case op.IsCompare():
		equal := arithmetic.Apply(ir.OpEq, a, c).Int.Sign() != 0 && arithmetic.Apply(ir.OpEq, b, d).Int.Sign() != 0
		return Truth(equal == (op == ir.OpEq))
	case op == ir.OpMul && part.IsFloating() && isFinite(a.Float+b.Float+c.Float+d.Float):
		return Complex(sumOfProducts(a.Float, c.Float, -b.Float, d.Float, part), sumOfProducts(a.Float, d.Float, b.Float, c.Float, part))
	case op == ir.OpMul:
		product := arithmetic.Product(partsOf(x), partsOf(y))
		return Complex(product.Real, product.Imaginary)
	case part.IsFloating():
		quotient := complex(a.Float, b.Float) / complex(c.Float, d.Float)
		return Complex(floatValue(real(quotient), part), floatValue(imag(quotient), part))
	}
	return nil
}

func partsOf(v *tree.Value) tree.Parts[*tree.Value] {
	return tree.Parts[*tree.Value]{Real: Real(v), Imaginary: v.Imaginary}
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// sumOfProducts returns a*b + c*d rounded once, as gcc folds it.
func sumOfProducts(a, b, c, d float64, t *ctypes.Type) *tree.Value {
	// That is enough for the distance between any two products.
	const exactBits = 4400
	product := func(x, y float64) *big.Float {
		return new(big.Float).SetPrec(exactBits).Mul(big.NewFloat(x), big.NewFloat(y))
	}
	return &tree.Value{Float: rounded(new(big.Float).Add(product(a, b), product(c, d)), t)}
}

func isNull(v *tree.Value) bool { return v.Base == nil && v.Int.Sign() == 0 }

func sameObject(x, y *tree.Expr) bool {
	return x != nil && y != nil && x.Symbol == y.Symbol && x.Bytes == y.Bytes
}

func combinedAddresses(op ir.Op, x, y *tree.Value, t *ctypes.Type) *tree.Value {
	switch {
	case op == ir.OpAdd && (x.Base == nil || y.Base == nil):
		return &tree.Value{Int: new(big.Int).Add(x.Int, y.Int), Base: cmp.Or(x.Base, y.Base)}
	case op == ir.OpSub && y.Base == nil:
		return &tree.Value{Int: new(big.Int).Sub(x.Int, y.Int), Base: x.Base}
	case op == ir.OpSub && sameObject(x.Base, y.Base):
		return &tree.Value{Int: Wrap(new(big.Int).Sub(x.Int, y.Int), t)}
	case op.IsCompare() && sameObject(x.Base, y.Base):
		return compared(op, x.Int.Cmp(y.Int))
	case (op == ir.OpEq || op == ir.OpNe) && (x.Int.Sign() == 0 && y.Int.Sign() == 0 || isNull(x) || isNull(y)):
		return Truth(op == ir.OpNe)
	}
	return nil
}
