package sema

import (
	"math"
	"math/big"
	"math/bits"
	"strconv"
	"strings"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/ir"
)

// evaluator finds the values of constant expressions. Its methods return nil for any other.
type evaluator struct {
	*checker
	// lenient also takes what gcc folds where it must have a constant: const variables, above all.
	lenient bool
}

// strictConstant returns the value of e if that is a number which C calls constant.
func (c *checker) strictConstant(e *Expr) *Value {
	v := evaluator{checker: c}.evaluate(e)
	if v == nil || v.Base != nil {
		return nil
	}
	return v
}

// folded returns e as a constant if it is one. It serves where the machine would not get gcc's bits.
func (c *checker) folded(e *Expr) *Expr {
	value := c.strictConstant(e)
	if value == nil {
		return e
	}
	return constantOf(value, e.Type, e.Token)
}

// integerConstant returns the value of what must be one.
func (c *checker) integerConstant(e *Expr, what string) *big.Int {
	v := evaluator{c, true}.evaluate(e)
	if v == nil || v.Base != nil || !e.Type.IsInteger() {
		c.fail(e.Token, what+" is not an integer constant")
	}
	return v.Int
}

func (c *checker) smallConstant(e *Expr, what string) int64 {
	n := c.integerConstant(e, what)
	if !n.IsInt64() {
		c.fail(e.Token, what+" is too large")
	}
	return n.Int64()
}

func (v evaluator) evaluate(e *Expr) *Value {
	switch e.Op {
	case Const:
		return e.Value
	case Bound, Once:
		return v.evaluate(e.X)
	case Let:
		return v.evaluate(e.Y)
	case Address, Decay:
		return v.address(e.X)
	case Load:
		return v.load(e)
	case Comma:
		if !v.lenient || e.X.HasEffects {
			return nil
		}
		return v.evaluate(e.Y)
	case Call:
		return v.libraryCall(e)
	case Builtin:
		return v.builtin(e)
	case Convert, Negate, Complement, Not, Binary, PointerAdd, PointerDiff, And, Or, Conditional:
		x := v.evaluate(e.X)
		if x == nil {
			return nil
		}
		return v.operate(e, x)
	}
	return nil
}

// operate applies the operator of e, whose first operand has the value x.
func (v evaluator) operate(e *Expr, x *Value) *Value {
	switch e.Op {
	case Convert:
		return converted(x, e.X.Type, e.Type)
	case Negate:
		return negated(x, e.Type)
	case Complement:
		return complemented(x, e.Type)
	case Not:
		return truthValue(!isTrue(x, e.X.Type))
	case PointerAdd:
		return v.advanced(x, e.Operator, e)
	case PointerDiff:
		return combined(ir.OpDiv, combined(ir.OpSub, x, v.evaluate(e.Y), e.Type), v.evaluate(e.Z), e.Type)
	case Conditional:
		if isTrue(x, e.X.Type) {
			return v.evaluate(e.Y)
		}
		return v.evaluate(e.Z)
	case And, Or:
		if isTrue(x, e.X.Type) == (e.Op == Or) {
			return truthValue(e.Op == Or)
		}
		return v.evaluate(node(Convert, v.Target.Basic(ctypes.Bool), e.Token, e.Y))
	}
	common := e.X.Type
	if e.Y.Type.Kind == ctypes.Complex {
		common = e.Y.Type
	}
	return combined(e.Operator, x, v.evaluate(e.Y), common)
}

// advanced moves a pointer by e.Y elements of e.Z bytes.
func (v evaluator) advanced(pointer *Value, op ir.Op, e *Expr) *Value {
	return combined(op, pointer, combined(ir.OpMul, v.evaluate(e.Y), v.evaluate(e.Z), v.Target.PtrDiffT), v.Target.SizeT)
}

// address returns that of what e designates.
func (v evaluator) address(e *Expr) *Value {
	switch e.Op {
	case String:
		return &Value{Int: new(big.Int), Base: e}
	case Name, Literal:
		if e.Symbol.IsStatic && !e.Symbol.IsThreadLocal || e.Symbol.IsFunction() {
			return &Value{Int: new(big.Int), Base: e}
		}
	case Deref:
		return v.evaluate(e.X)
	case Index:
		return v.advanced(v.evaluate(e.X), ir.OpAdd, e)
	case Member:
		return combined(ir.OpAdd, v.address(e.X), integerValue(e.Field.Offset), v.Target.SizeT)
	case Part:
		if e.Imaginary {
			return combined(ir.OpAdd, v.address(e.X), integerValue(e.Type.Size()), v.Target.SizeT)
		}
		return v.address(e.X)
	}
	return nil
}

func (v evaluator) load(e *Expr) *Value {
	if !v.lenient || !e.Type.IsScalar() {
		return nil
	}
	if e.X.Op == Part {
		whole := v.evaluate(v.rvalue(e.X.X))
		switch {
		case whole == nil:
			return nil
		case e.X.Imaginary:
			return whole.Imaginary
		}
		return realOf(whole)
	}
	known := v.initializerOf(e.X)
	switch {
	case known == nil || known.isEvaluated:
		return nil
	case known.Value == nil:
		return converted(integerValue(0), v.int, e.Type)
	}
	// A variable may be initialized with itself.
	known.isEvaluated = true
	defer func() { known.isEvaluated = false }()
	return v.evaluate(v.convert(known.Value, e.Type))
}

// initializerOf returns that of what e designates, if that can never change.
func (v evaluator) initializerOf(e *Expr) *Initializer {
	switch {
	case e.Type.Is(ctypes.Volatile):
	case e.Op == Literal || e.Op == Name && e.Type.Is(ctypes.Const):
		return e.Symbol.Init
	case e.Op == String:
		return &Initializer{Type: e.Type, Value: e}
	case e.Op == Member:
		return v.partOf(v.initializerOf(e.X), integerValue(int64(e.Field.Index)))
	case e.Op == Index && e.X.Op == Decay:
		return v.partOf(v.initializerOf(e.X.X), v.evaluate(e.Y))
	case e.Op == Deref && e.X.Op == Decay && e.X.X.Type.Kind == ctypes.Array:
		return v.partOf(v.initializerOf(e.X.X), integerValue(0))
	}
	return nil
}

func (v evaluator) partOf(whole *Initializer, index *Value) *Initializer {
	if whole == nil || index == nil || index.Base != nil || !index.Int.IsInt64() {
		return nil
	}
	i := index.Int.Int64()
	switch {
	case i < 0 || i >= whole.length():
		return nil
	case whole.Value != nil && whole.Value.Op == String:
		return v.characterOf(whole, i)
	case whole.Value != nil:
		return nil
	}
	at, found := whole.find(i)
	switch {
	case found:
		return whole.Parts[at]
	case whole.Type.Kind == ctypes.Union && len(whole.Parts) > 0:
		return nil
	}
	return whole.newPart(i)
}

// operandsOf returns the values of the arguments of e, or nil.
func (v evaluator) operandsOf(e *Expr) []*Value {
	values := []*Value{}
	for _, arg := range e.Args {
		value := v.evaluate(arg)
		if value == nil {
			return nil
		}
		values = append(values, value)
	}
	return values
}

func (v evaluator) builtin(e *Expr) *Value {
	if e.Builtin == Overflows {
		return v.overflows(e)
	}
	args := v.operandsOf(e)
	switch {
	case len(args) == 2 && e.Builtin == MakeComplex:
		return complexValue(args[0], args[1])
	case len(args) != 1 || args[0].Base != nil:
		return nil
	}
	spare := 64 - int(e.Args[0].Type.Width())
	n := args[0].Word(0)
	var result int
	switch e.Builtin {
	case CountOnes:
		result = bits.OnesCount64(n)
	case Parity:
		result = bits.OnesCount64(n) % 2
	case LeadingZeros:
		result = bits.LeadingZeros64(n) - spare
	case TrailingZeros:
		result = min(bits.TrailingZeros64(n), 64-spare)
	case RedundantSignBits:
		result = bits.LeadingZeros64(n^uint64(int64(n)>>63)) - spare - 1
	case FirstSet:
		result = (bits.TrailingZeros64(n) + 1) % 65
	default:
		return &Value{Int: new(big.Int).SetUint64(bits.ReverseBytes64(n) >> spare)}
	}
	return integerValue(int64(result))
}

// overflows folds the forms that store no result.
func (v evaluator) overflows(e *Expr) *Value {
	x := v.evaluate(e.Args[0])
	y := v.evaluate(e.Args[1])
	result := e.Args[2]
	if x == nil || y == nil || x.Base != nil || y.Base != nil || result.Op != Name {
		return nil
	}
	return truthValue(!fits(combinedIntegers(e.Operator, x.Int, y.Int, 0), result.Type))
}

// libraryCall folds the functions whose results are exact.
func (v evaluator) libraryCall(e *Expr) *Value {
	callee := e.Callee()
	if callee == nil || !isOurs(binding{symbol: callee}) || !v.lenient && !strings.HasPrefix(callee.Name, builtinPrefix) {
		return nil
	}
	name := libraryName(callee)
	args := v.operandsOf(e)
	switch {
	case args == nil:
	case e.Type.IsFloating():
		return floatingCall(name, args, e.Type)
	case len(args) != 1 || !e.Type.IsInteger():
	case name == "strlen":
		text, ok := textOf(args[0])
		if ok {
			return integerValue(int64(len(text)))
		}
	case isAmong(name, "abs labs llabs") && args[0].Base == nil && args[0].Int != nil:
		return &Value{Int: wrap(new(big.Int).Abs(args[0].Int), e.Type)}
	}
	return nil
}

// textOf returns the string that starts at an address within a literal.
func textOf(address *Value) (string, bool) {
	if address.Base == nil || !address.Int.IsUint64() || address.Int.Uint64() >= uint64(len(address.Base.Bytes)) {
		return "", false
	}
	text, _, _ := strings.Cut(address.Base.Bytes[address.Int.Uint64():], "\x00")
	return text, true
}

func floatingCall(name string, args []*Value, t *ctypes.Type) *Value {
	is := func(function string, count int) bool {
		return len(args) == count && (name == function || name == function+"f" || name == function+"l")
	}
	switch {
	case is("inf", 0) || is("huge_val", 0):
		return floatValue(math.Inf(1), t)
	case is("nan", 1):
		return notANumber(args[0], t)
	case is("copysign", 2):
		return floatValue(math.Copysign(args[0].Float, args[1].Float), t)
	}
	if is("sqrt", 1) && args[0].Float < 0 {
		// That sets errno.
		return nil
	}
	exact := map[string]func(float64) float64{"fabs": math.Abs, "sqrt": math.Sqrt, "floor": math.Floor, "ceil": math.Ceil, "trunc": math.Trunc, "round": math.Round}
	for function, apply := range exact {
		if is(function, 1) {
			return floatValue(apply(args[0].Float), t)
		}
	}
	return nil
}

func notANumber(operand *Value, t *ctypes.Type) *Value {
	text, ok := textOf(operand)
	payload, err := strconv.ParseUint(text, 0, 64)
	if !ok || text != "" && err != nil {
		return nil
	}
	const doubleFraction, floatFraction = 52, 23
	if t.Size() == 4 {
		payload <<= doubleFraction - floatFraction
	}
	return &Value{Float: math.Float64frombits(math.Float64bits(quietNaN()) | payload&(1<<doubleFraction-1))}
}
