package emit

import (
	"go/token"
	"strconv"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

// intrinsic returns a call that Go has an operation or a function of its own for, or nil.
func (b block) intrinsic(v *ir.Value, t *plan.Target) gotree.Expr {
	args := v.Args[1:]
	inBits := func(name string) gotree.Expr {
		return gotree.Call(b.host.InPackage("math/bits", name), b.fixedArguments(v, t)...)
	}
	switch t.Name {
	case ir.MulHigh, ir.DivideWide, ir.ComplexDivide, ir.ComplexInfinity, ir.WideToDouble, ir.WideToFloat, ir.Fence, ir.Observe,
		ir.Carry, ir.AddWithCarry, ir.Borrow, ir.SubtractWithBorrow:
		return b.helpers.Call(t.Name, b.fixedArguments(v, t)...)
	case ir.BitLength:
		return convertTo(ir.I32, inBits(withWidth("Len", args[0].Kind)))
	case ir.TrailingZeros:
		return convertTo(ir.U64, inBits(withWidth("TrailingZeros", args[0].Kind)))
	case ir.CountOnes:
		return convertTo(ir.U64, inBits("OnesCount64"))
	case ir.ReverseBytes:
		return inBits(withWidth("ReverseBytes", args[0].Kind))
	case ir.RotateLeft:
		return b.rotation(v)
	case ir.Move:
		return b.helpers.Call(t.Name, b.accessed(args[0]), b.accessed(args[1]), b.converted(args[2], ir.Ptr))
	case ir.Fill:
		return b.helpers.Call(t.Name, b.accessed(args[0]), b.value(args[1]), b.converted(args[2], ir.Ptr))
	case ir.CompareAndSwap:
		return b.boolAs(ir.I32, b.compareAndSwap(v))
	case ir.StackAddress:
		return conversion(b.helpers.Call(t.Name, b.thread), ir.Ptr, v.Kind)
	case plan.PollIntrinsic, plan.ThreadLocalsIntrinsic:
		return b.helpers.Call(t.Name, b.thread)
	case ir.OwnsJump:
		return b.boolAs(ir.I32, b.helpers.Call(t.Name, b.value(args[0]), b.frameBase))
	case ir.HandlerNumber:
		return b.helpers.Call(t.Name, gotree.Infix(b.nonConstant(args[0]), token.SUB, b.addressOfVariable(b.handlerTable)))
	case ir.Environment:
		return gotree.Call(b.host.InLibc("Environ"))
	}
	if t.Math != "" {
		return b.mathCall(v, t)
	}
	return b.byteSearch(v, t)
}

func withWidth(stem string, kind ir.Kind) string { return stem + strconv.FormatInt(kind.Bits(), 10) }

func (b block) bitcast(v *ir.Value) gotree.Expr {
	operand := v.Args[0]
	name := withWidth("Float", operand.Kind) + "frombits"
	if operand.Kind.IsFloat() {
		name = withWidth("Float", v.Kind) + "bits"
	}
	return gotree.Call(b.host.InPackage("math", name), b.value(operand))
}

func (b block) rotation(v *ir.Value) gotree.Expr {
	rotate := b.host.InPackage("math/bits", withWidth("RotateLeft", v.Kind))
	x, count := v.Args[1], v.Args[2]
	if count.Op == ir.OpConst {
		return gotree.Call(rotate, b.value(x), gotree.Int(count.Int%v.Kind.Bits()))
	}
	return gotree.Call(rotate, b.value(x), gotree.Convert(gotree.Name("int"), b.value(count)))
}

// byteSearch returns memcmp and memchr as helpers that give the same results sooner, or nil.
func (b block) byteSearch(v *ir.Value, t *plan.Target) gotree.Expr {
	name := b.program.InLibc(t)
	suitsTarget := b.Target.Musl && b.Target.Unaligned && b.Target.LittleEndian
	if name != "memcmp" && name != "memchr" || !suitsTarget || len(v.Args) != 4 {
		return nil
	}
	params := t.Signature().Params
	return b.helpers.Call(name, b.as(v.Args[1], params[0]), b.as(v.Args[2], params[1]), b.converted(v.Args[3], ir.Ptr))
}

// mathCall computes in float64, which is exact for these functions.
func (b block) mathCall(v *ir.Value, t *plan.Target) gotree.Expr {
	kind := gotypes.KindOf(t.Signature().Result)
	argument := b.convertedConstant(v.Args[1], kind)
	var operand gotree.Expr
	if argument.Op == ir.OpConst {
		operand = b.converted(argument, ir.F64)
	} else {
		operand = conversion(b.converted(argument, kind), kind, ir.F64)
	}
	function := b.host.InPackage("math", t.Math)
	if b.DispatchAround(v.Block) != nil && !b.IsInstruction(v) {
		return conversion(b.helpers.Call("apart", function, operand), ir.F64, kind)
	}
	return conversion(gotree.Call(function, operand), ir.F64, kind)
}
