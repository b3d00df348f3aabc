package sema

import (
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
	isLvalue          bool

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

// node returns an expression with up to three operands.
func node(op Op, t *ctypes.Type, token int, operands ...*Expr) *Expr {
	e := &Expr{Op: op, Type: t, Token: token}
	e.HasEffects = op == Assign || op == Update || op == Call || op == Builtin || op == VaArg || op == Block || op == Literal
	slots := [...]**Expr{&e.X, &e.Y, &e.Z}
	for i, operand := range operands {
		*slots[i] = operand
		e.HasEffects = e.HasEffects || operand != nil && operand.HasEffects
	}
	return e
}

func lvalue(op Op, t *ctypes.Type, token int, operands ...*Expr) *Expr {
	e := node(op, t, token, operands...)
	e.isLvalue = true
	return e
}

func nameOf(symbol *Symbol, token int) *Expr {
	e := lvalue(Name, symbol.Type, token)
	e.Symbol = symbol
	return e
}

// bound returns what stands for the value of e, which has that type.
func bound(e *Expr, t *ctypes.Type) *Expr { return &Expr{Op: Bound, Type: t, Token: e.Token, X: e} }

// after returns value, with the effects before it.
func after(effects []*Expr, value *Expr) *Expr {
	for i := len(effects) - 1; i >= 0; i-- {
		if effects[i].HasEffects {
			value = node(Comma, value.Type, value.Token, effects[i], value)
		}
	}
	return value
}

func builtin(kind BuiltinKind, t *ctypes.Type, token int, args ...*Expr) *Expr {
	e := node(Builtin, t, token)
	e.Builtin = kind
	e.Args = args
	return e
}
