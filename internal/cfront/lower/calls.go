package lower

import (
	"slices"

	"github.com/levcc/levcc/internal/cfront/ctypes"
	"github.com/levcc/levcc/internal/cfront/tree"
	"github.com/levcc/levcc/internal/ir"
)

// call evaluates the operands of a call, runs beforeCall, and makes the call.
func (b *body) call(e *tree.Expr, beforeCall func()) value {
	operands := b.operands(append([]*tree.Expr{e.X}, e.Args...)...)
	beforeCall()
	b.at(e.Token)
	t := calledType(e)
	args := []*ir.Value{operands[0].first}
	for i, arg := range e.Args {
		switch {
		case i < len(t.Params) && (t.Params[i].Type.IsRecord() || arg.Type.IsRecord()):
			args = append(args, b.passed(operands[i+1], arg.Type))
		case i < len(t.Params):
			args = append(args, b.passed(b.convert(operands[i+1], arg.Type, t.Params[i].Type), t.Params[i].Type))
		case t.Variadic || len(t.Params) == 0:
			args = append(args, b.passed(operands[i+1], arg.Type))
		}
	}
	name := libraryFunction(args[0])
	if (name == "llabs" || name == "imaxabs") && len(args) == 2 && args[1].Kind == ir.I64 && e.Type.IsInteger() {
		// Both gcc and ccgo pass over the program's own definition of these.
		sign := b.signOf(args[1])
		return single(b.cast(b.u64(ir.OpSub, b.u64(ir.OpXor, args[1], sign), sign), kindOf(e.Type)))
	}
	sig := b.SignatureOf(t)
	if len(e.Args) > 0 && isSetjmp(name) && !args[0].Obj.Defined && e.Callee() != nil && e.Callee().Body == nil {
		b.f.ReturnsTwice = true
		sig.ReturnsTwice = true
	}
	b.linker.MarkType(sig.Result)
	if e.Callee() == nil {
		// Go's calling convention depends on how ccgo spells a struct.
		for _, param := range sig.Params {
			b.linker.MarkType(param)
		}
	}
	v := b.op(ir.OpCall, sig.Result.Kind, args...)
	v.Sig = sig
	v.Type = sig.Result
	return b.received(v, e.Type)
}

// calledType returns the type through which a call goes. Where the unit defines the callee, that
// is its definition's, whose parameters may be narrower than C passes them.
func calledType(e *tree.Expr) *ctypes.Type {
	seen := e.X.Type.Elem
	callee := e.Callee()
	if callee == nil || callee.Body == nil {
		return seen
	}
	defined := callee.Body.Type
	if len(e.Args) < len(defined.Params) || kindOf(defined.Elem) != kindOf(seen.Elem) {
		return seen
	}
	for i, param := range defined.Params {
		arg := e.Args[i].Type
		if param.Type.IsRecord() != arg.IsRecord() || isPair(param.Type) != isPair(arg) || param.Type.IsFloating() != arg.IsFloating() {
			return seen
		}
	}
	return defined
}

// libraryFunction returns the name of an external function that no Go code replaces, or "".
func libraryFunction(callee *ir.Value) string {
	if callee.Op != ir.OpAddr || !callee.Obj.External() || callee.Obj.Replaceable {
		return ""
	}
	return callee.Obj.Name
}

func isSetjmp(name string) bool {
	return slices.Contains([]string{"setjmp", "_setjmp", "sigsetjmp", "__sigsetjmp", "__builtin_setjmp"}, name)
}

func (b *body) builtin(e *tree.Expr) value {
	var result *ir.Value
	switch e.Builtin {
	case tree.MakeComplex:
		parts := b.operands(e.Args...)
		return value{parts[0].first, parts[1].first}
	case tree.Fence:
		b.at(e.Token)
		b.intrinsic(ir.Fence, ir.Void)
		return value{}
	case tree.Observe:
		pointer := b.scalar(e.Args[0])
		b.at(e.Token)
		b.intrinsic(ir.Observe, ir.Void, pointer)
		return value{}
	case tree.Overflows:
		result = b.overflow(e)
	case tree.CompareExchange:
		result = b.compareExchange(e)
	case tree.FrameAddress:
		result = b.intrinsic(ir.StackAddress, b.target.Word())
	case tree.VariableArguments:
		result = b.op(ir.OpVaStart, ir.Ptr)
	default:
		operand := b.scalar(e.Args[0])
		b.at(e.Token)
		result = b.onBits(e.Builtin, operand)
	}
	return single(b.cast(result, kindOf(e.Type)))
}

// onBits lowers the builtins that count or reorder bits.
func (b *body) onBits(kind tree.BuiltinKind, operand *ir.Value) *ir.Value {
	if kind == tree.ReverseBytes {
		return b.intrinsic(ir.ReverseBytes, operand.Kind, operand)
	}
	v := b.cast(operand, ir.U64)
	// Go counts in 32 bits with fewer instructions.
	narrow := b.cast(v, ir.IntKind(max(operand.Kind.Bits(), 32)/8, false))
	count := func(intrinsic string, v *ir.Value) *ir.Value { return b.intrinsic(intrinsic, ir.U64, v) }
	zerosAbove := func(v *ir.Value, width int64) *ir.Value {
		return b.op(ir.OpSub, ir.I32, b.cast(b.bits(width), ir.I32), b.intrinsic(ir.BitLength, ir.I32, v))
	}
	switch kind {
	case tree.CountOnes:
		return count(ir.CountOnes, v)
	case tree.Parity:
		return b.u64(ir.OpAnd, count(ir.CountOnes, v), b.bits(1))
	case tree.LeadingZeros:
		return zerosAbove(narrow, operand.Kind.Bits())
	case tree.TrailingZeros:
		return count(ir.TrailingZeros, narrow)
	case tree.RedundantSignBits:
		return zerosAbove(b.u64(ir.OpXor, v, b.signOf(v)), operand.Kind.Bits()-1)
	}
	return b.u64(ir.OpMul, b.u64(ir.OpAdd, count(ir.TrailingZeros, v), b.bits(1)), b.isNonzero(v))
}
