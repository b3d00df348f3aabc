package tree

import (
	"math"
	"math/big"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/ir"
)

// Op is what an expression does.
type Op uint8

// The operations. Those up to Part designate an object or a function, and read nothing.
const (
	Name    Op = iota // Symbol
	String            // an array that holds Bytes, and is written as Text
	Literal           // the compound literal Symbol
	Deref             // *X
	Index             // X[Y], for a pointer X and elements of Z bytes
	Member            // X.Field
	Part              // the real part of X, or if Imaginary the other

	Const       // Value
	Load        // what X holds
	Address     // &X
	Decay       // the pointer that the array or function X becomes
	Convert     // X as Type
	Negate      // -X
	Complement  // ~X, which conjugates a complex number
	Not         // !X
	Binary      // X Operator Y; the two have one type, but for a shift count and a real beside a complex
	PointerAdd  // X + Y*Z bytes, or X - Y*Z if Operator says so
	PointerDiff // (X - Y) / Z bytes
	And         // X && Y
	Or          // X || Y
	Conditional // X ? Y : Z
	Comma       // X, Y
	Assign      // X = Y
	Update      // stores Z in X; within Z, Bound stands for Y and for what X held
	Let         // Y, within which Bound stands for X
	Bound       // the value that X has had in the Let or Update around it
	Once        // X, which an initializer has several times and evaluates once
	Call        // X(Args...)
	Builtin     // Builtin(Args...)
	VaArg       // the next argument in the list X
	Block       // the statements of Body, and then X if that is set
)

// Expr is an expression.
type Expr struct {
	Op       Op
	Operator ir.Op
	Builtin  BuiltinKind
	// HasEffects is set if it calls or assigns.
	HasEffects bool
	// IsCast marks a Convert that the source spells.
	IsCast    bool
	Imaginary bool
	// YieldsOld marks an Update whose value is what X held, and IsStep one by ++ or --.
	YieldsOld, IsStep bool
	IsLvalue          bool
	// Guess is what __builtin_expect says of its truth.
	Guess ir.Guess

	Token   int
	Type    *ctypes.Type
	X, Y, Z *Expr
	Args    []*Expr

	Value       *Value
	Symbol      *Symbol
	Field       *ctypes.Field
	Body        *Stmt
	Bytes, Text string
}

// BuiltinKind names an operation of gcc's that other nodes cannot express.
type BuiltinKind uint8

// The builtins. Those on bits take one operand of the right width.
const (
	CountOnes BuiltinKind = iota
	Parity
	LeadingZeros
	TrailingZeros
	RedundantSignBits
	FirstSet
	ReverseBytes
	// Overflows takes two integers, and an lvalue for the result of Operator on them.
	Overflows
	// CompareExchange takes an atomic lvalue, an lvalue with what it should hold, and a new value.
	CompareExchange
	// MakeComplex takes the two parts.
	MakeComplex
	Fence
	// Observe shows a pointer to unknown code.
	Observe
	FrameAddress
	// VariableArguments is a va_list at the first of them.
	VariableArguments
)

// Designates reports whether e stands for an object or a function, and not for a value.
func (e *Expr) Designates() bool { return e.Op <= Part }

// BitField returns the bit-field that e designates, or nil.
func (e *Expr) BitField() *ctypes.Field {
	if e.Op == Member && e.Field.IsBitField {
		return e.Field
	}
	return nil
}

// Callee returns the function that a call names, or nil.
func (e *Expr) Callee() *Symbol {
	if e.Op == Call && e.X.Op == Decay && e.X.X.Op == Name {
		return e.X.X.Symbol
	}
	return nil
}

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

// Word returns the 64 bits of an integer that start at bit 64*i, in two's complement.
func (v *Value) Word(i int) uint64 {
	if i == 0 && v.Int.IsInt64() {
		return uint64(v.Int.Int64())
	}
	word := new(big.Int).Rsh(v.Int, uint(64*i))
	return word.And(word, new(big.Int).SetUint64(math.MaxUint64)).Uint64()
}
