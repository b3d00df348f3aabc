package sema

import (
	"math/big"
	"math/bits"
	"strings"

	"github.com/levcc/levcc/internal/cfront/constant"
	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// evaluator finds the values of constant expressions. Its methods return nil for any other.
type evaluator struct {
	*checker
	// lenient also takes what gcc folds where it must have a constant: const variables, above all.
	lenient bool
}

// strictConstant returns the value of e if that is a number which C calls constant.
func (c *checker) strictConstant(e *tree.Expr) *tree.Value {
	v := evaluator{checker: c}.evaluate(e)
	if v == nil || v.Base != nil {
		return nil
	}
	return v
}

// folded returns e as a constant if it is one. It serves where the machine would not get gcc's bits.
func (c *checker) folded(e *tree.Expr) *tree.Expr {
	value := c.strictConstant(e)
	if value == nil {
		return e
	}
	return constantOf(value, e.Type, e.Token)
}

// integerConstant returns the value of what must be one.
func (c *checker) integerConstant(e *tree.Expr, what string) *big.Int {
	v := evaluator{c, true}.evaluate(e)
	if v == nil || v.Base != nil || !e.Type.IsInteger() {
		c.fail(e.Token, what+" is not an integer constant")
	}
	return v.Int
}

func (c *checker) smallConstant(e *tree.Expr, what string) int64 {
	n := c.integerConstant(e, what)
	if !n.IsInt64() {
		c.fail(e.Token, what+" is too large")
	}
	return n.Int64()
}

func (v evaluator) evaluate(e *tree.Expr) *tree.Value {
	switch e.Op {
	case tree.Const:
		return e.Value
	case tree.Bound, tree.Once:
		return v.evaluate(e.X)
	case tree.Let:
		return v.evaluate(e.Y)
	case tree.Address, tree.Decay:
		return v.address(e.X)
	case tree.Load:
		return v.load(e)
	case tree.Comma:
		if !v.lenient || e.X.HasEffects {
			return nil
		}
		return v.evaluate(e.Y)
	case tree.Call:
		return v.libraryCall(e)
	case tree.Builtin:
		return v.builtin(e)
	case tree.Convert, tree.Negate, tree.Complement, tree.Not, tree.Binary, tree.PointerAdd, tree.PointerDiff, tree.And, tree.Or, tree.Conditional:
		x := v.evaluate(e.X)
		if x == nil {
			return nil
		}
		return v.operate(e, x)
	}
	return nil
}

// operate applies the operator of e, whose first operand has the value x.
func (v evaluator) operate(e *tree.Expr, x *tree.Value) *tree.Value {
	switch e.Op {
	case tree.Convert:
		return constant.Convert(x, e.X.Type, e.Type)
	case tree.Negate:
		return constant.Negate(x, e.Type)
	case tree.Complement:
		return constant.Complement(x, e.Type)
	case tree.Not:
		return constant.Truth(!constant.IsTrue(x, e.X.Type))
	case tree.PointerAdd:
		return v.advanced(x, e.Operator, e)
	case tree.PointerDiff:
		return constant.Binary(ir.OpDiv, constant.Binary(ir.OpSub, x, v.evaluate(e.Y), e.Type), v.evaluate(e.Z), e.Type)
	case tree.Conditional:
		if constant.IsTrue(x, e.X.Type) {
			return v.evaluate(e.Y)
		}
		return v.evaluate(e.Z)
	case tree.And, tree.Or:
		if constant.IsTrue(x, e.X.Type) == (e.Op == tree.Or) {
			return constant.Truth(e.Op == tree.Or)
		}
		return v.evaluate(node(tree.Convert, v.Target.Basic(ctypes.Bool), e.Token, e.Y))
	}
	common := e.X.Type
	if e.Y.Type.Kind == ctypes.Complex {
		common = e.Y.Type
	}
	return constant.Binary(e.Operator, x, v.evaluate(e.Y), common)
}

// advanced moves a pointer by e.Y elements of e.Z bytes.
func (v evaluator) advanced(pointer *tree.Value, op ir.Op, e *tree.Expr) *tree.Value {
	return constant.Binary(op, pointer, constant.Binary(ir.OpMul, v.evaluate(e.Y), v.evaluate(e.Z), v.Target.PtrDiffT), v.Target.SizeT)
}

// address returns that of what e designates.
func (v evaluator) address(e *tree.Expr) *tree.Value {
	switch e.Op {
	case tree.String:
		return &tree.Value{Int: new(big.Int), Base: e}
	case tree.Name, tree.Literal:
		if e.Symbol.IsStatic && !e.Symbol.IsThreadLocal || e.Symbol.IsFunction() {
			return &tree.Value{Int: new(big.Int), Base: e}
		}
	case tree.Deref:
		return v.evaluate(e.X)
	case tree.Index:
		return v.advanced(v.evaluate(e.X), ir.OpAdd, e)
	case tree.Member:
		return constant.Binary(ir.OpAdd, v.address(e.X), constant.Int(e.Field.Offset), v.Target.SizeT)
	case tree.Part:
		if e.Imaginary {
			return constant.Binary(ir.OpAdd, v.address(e.X), constant.Int(e.Type.Size()), v.Target.SizeT)
		}
		return v.address(e.X)
	}
	return nil
}

func (v evaluator) load(e *tree.Expr) *tree.Value {
	if !v.lenient || !e.Type.IsScalar() {
		return nil
	}
	if e.X.Op == tree.Part {
		whole := v.evaluate(v.rvalue(e.X.X))
		switch {
		case whole == nil:
			return nil
		case e.X.Imaginary:
			return whole.Imaginary
		}
		return constant.Real(whole)
	}
	known := v.initializerOf(e.X)
	switch {
	case known == nil || v.evaluating[known]:
		return nil
	case known.Value == nil:
		return constant.Convert(constant.Int(0), v.int, e.Type)
	}
	if v.evaluated[known.Value] == nil {
		// A variable may be initialized with itself.
		v.evaluating[known] = true
		v.evaluated[known.Value] = v.evaluate(known.Value)
		delete(v.evaluating, known)
	}
	value := v.evaluated[known.Value]
	if value == nil {
		return nil
	}
	return v.evaluate(v.convert(constantOf(value, known.Value.Type, known.Value.Token), e.Type))
}

// initializerOf returns that of what e designates, if that can never change.
func (v evaluator) initializerOf(e *tree.Expr) *tree.Initializer {
	switch {
	case e.Type.Is(ctypes.Volatile):
	case e.Op == tree.Literal || e.Op == tree.Name && e.Type.Is(ctypes.Const):
		return e.Symbol.Init
	case e.Op == tree.String:
		return &tree.Initializer{Type: e.Type, Value: e}
	case e.Op == tree.Member:
		return v.partOf(v.initializerOf(e.X), constant.Int(int64(e.Field.Index)))
	case e.Op == tree.Index && e.X.Op == tree.Decay:
		return v.partOf(v.initializerOf(e.X.X), v.evaluate(e.Y))
	case e.Op == tree.Deref && e.X.Op == tree.Decay && e.X.X.Type.Kind == ctypes.Array:
		return v.partOf(v.initializerOf(e.X.X), constant.Int(0))
	}
	return nil
}

func (v evaluator) partOf(whole *tree.Initializer, index *tree.Value) *tree.Initializer {
	if whole == nil || index == nil || index.Base != nil || !index.Int.IsInt64() {
		return nil
	}
	i := index.Int.Int64()
	switch {
	case i < 0 || i >= whole.Len():
		return nil
	case whole.Value != nil && whole.Value.Op == tree.String:
		return v.characterOf(whole, i)
	case whole.Value != nil:
		return nil
	}
	at, found := whole.Find(i)
	switch {
	case found:
		return whole.Parts[at]
	case whole.Type.Kind == ctypes.Union && len(whole.Parts) > 0:
		return nil
	}
	return whole.NewPart(i)
}

// operandsOf returns the values of the arguments of e, or nil.
func (v evaluator) operandsOf(e *tree.Expr) []*tree.Value {
	values := []*tree.Value{}
	for _, arg := range e.Args {
		value := v.evaluate(arg)
		if value == nil {
			return nil
		}
		values = append(values, value)
	}
	return values
}

func (v evaluator) builtin(e *tree.Expr) *tree.Value {
	if e.Builtin == tree.Overflows {
		return v.overflows(e)
	}
	args := v.operandsOf(e)
	switch {
	case len(args) == 2 && e.Builtin == tree.MakeComplex:
		return constant.Complex(args[0], args[1])
	case len(args) != 1 || args[0].Base != nil:
		return nil
	}
	spare := 64 - int(e.Args[0].Type.Width())
	n := args[0].Word(0)
	var result int
	switch e.Builtin {
	case tree.CountOnes:
		result = bits.OnesCount64(n)
	case tree.Parity:
		result = bits.OnesCount64(n) % 2
	case tree.LeadingZeros:
		result = bits.LeadingZeros64(n) - spare
	case tree.TrailingZeros:
		result = min(bits.TrailingZeros64(n), 64-spare)
	case tree.RedundantSignBits:
		result = bits.LeadingZeros64(n^uint64(int64(n)>>63)) - spare - 1
	case tree.FirstSet:
		result = (bits.TrailingZeros64(n) + 1) % 65
	default:
		return &tree.Value{Int: new(big.Int).SetUint64(bits.ReverseBytes64(n) >> spare)}
	}
	return constant.Int(int64(result))
}

// overflows folds the forms that store no result.
func (v evaluator) overflows(e *tree.Expr) *tree.Value {
	x := v.evaluate(e.Args[0])
	y := v.evaluate(e.Args[1])
	result := e.Args[2]
	if x == nil || y == nil || x.Base != nil || y.Base != nil || result.Op != tree.Name {
		return nil
	}
	return constant.Truth(!constant.Fits(constant.Exact(e.Operator, x.Int, y.Int, 0), result.Type))
}

// libraryCall folds the functions whose results are exact.
func (v evaluator) libraryCall(e *tree.Expr) *tree.Value {
	callee := e.Callee()
	if callee == nil || !isOurs(binding{symbol: callee}) || !v.lenient && !strings.HasPrefix(callee.Name, builtinPrefix) {
		return nil
	}
	name := libraryName(callee)
	args := v.operandsOf(e)
	switch {
	case args == nil:
	case e.Type.IsFloating():
		return constant.FloatingCall(name, args, e.Type)
	case len(args) != 1 || !e.Type.IsInteger():
	case name == "strlen":
		text, ok := constant.Text(args[0])
		if ok {
			return constant.Int(int64(len(text)))
		}
	case isAmong(name, "abs labs llabs") && args[0].Base == nil && args[0].Int != nil:
		return &tree.Value{Int: constant.Wrap(new(big.Int).Abs(args[0].Int), e.Type)}
	}
	return nil
}
