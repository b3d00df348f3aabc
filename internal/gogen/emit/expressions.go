package emit

import (
	"cmp"
	"go/token"
	"go/types"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

// maxSubtracted bounds the negative constants that read better subtracted or cleared.
const maxSubtracted = 1 << 24

func operatorOf(op ir.Op) token.Token {
	return [...]token.Token{
		ir.OpAdd: token.ADD, ir.OpSub: token.SUB, ir.OpMul: token.MUL, ir.OpDiv: token.QUO, ir.OpRem: token.REM,
		ir.OpAnd: token.AND, ir.OpOr: token.OR, ir.OpXor: token.XOR, ir.OpShl: token.SHL, ir.OpShr: token.SHR,
		ir.OpEq: token.EQL, ir.OpNe: token.NEQ, ir.OpLt: token.LSS, ir.OpLe: token.LEQ, ir.OpGt: token.GTR, ir.OpGe: token.GEQ,
	}[op]
}

// value returns v as an operand.
func (b block) value(v *ir.Value) gotree.Expr {
	switch {
	case v.Op == ir.OpConst:
		return b.literal(v)
	case v.Op == ir.OpAddr:
		return b.number(sum{base: v})
	case b.IsFolded(v):
		return b.operation(v)
	}
	return b.variable(v)
}

func convertTo(kind ir.Kind, x gotree.Expr) gotree.Expr { return gotree.Convert(scalarType(kind), x) }

func conversion(x gotree.Expr, from, to ir.Kind) gotree.Expr {
	if from == to {
		return x
	}
	return convertTo(to, x)
}

// convertedConstant returns the constant that v converts to, or else v.
func (f *function) convertedConstant(v *ir.Value, to ir.Kind) *ir.Value {
	if v.Op != ir.OpConst {
		return v
	}
	return cmp.Or(f.Fold(&ir.Value{Op: ir.OpConvert, Kind: to, Args: []*ir.Value{v}}), v)
}

// converted returns the scalar v as one of the kind.
func (b block) converted(v *ir.Value, to ir.Kind) gotree.Expr {
	v = b.convertedConstant(v, to)
	switch {
	case v.Kind == to:
		return b.value(v)
	case v.Op.IsCompare() && b.IsFolded(v) && to.IsInt():
		return b.boolAs(to, b.comparison(v, false))
	case b.Target.Size(to) == 8 && !to.IsFloat() && b.extendsByZeros(v):
		return convertTo(to, convertTo(ir.U32, b.value(v)))
	}
	return convertTo(to, b.nonConstant(v))
}

// extendsByZeros reports whether v is an int that is never negative here. On amd64 its upper bits are
// mostly zero already, where extending the sign takes an instruction.
func (b block) extendsByZeros(v *ir.Value) bool {
	if v.Kind != ir.I32 || v.Op == ir.OpConst || !b.program.Flat {
		return false
	}
	_, isNatural := b.subscripts.Highest(v, b.in)
	return isNatural
}

// boolAs returns 0 or 1.
func (f *File) boolAs(kind ir.Kind, condition gotree.Expr) gotree.Expr {
	return gotree.Call(f.host.InLibc("Bool"+exported(kind)), condition)
}

// as returns v for a place of the Go type.
func (b block) as(v *ir.Value, t types.Type) gotree.Expr {
	switch {
	case t == gotypes.Pointer():
		return b.pointer(v, nil)
	case v.Kind != ir.Struct:
		return b.inTypedContext(b.converted(v, gotypes.KindOf(t)))
	case v.Op == ir.OpConst:
		return b.zeroOf(t)
	case types.Identical(b.typeOf(v), t):
		return b.value(v)
	case b.IsFolded(v) && v.Op == ir.OpLoad:
		return b.place(v.Args[0], t)
	}
	return b.callGeneric("as", b.localType(t), b.value(v))
}

// operation returns what v computes.
func (b block) operation(v *ir.Value) gotree.Expr {
	switch v.Op {
	case ir.OpNeg:
		return gotree.Prefix(token.SUB, b.nonConstant(v.Args[0]))
	case ir.OpNot:
		return gotree.Prefix(token.XOR, b.nonConstant(v.Args[0]))
	case ir.OpConvert:
		if operand := v.Args[0]; operand.Op == ir.OpConst {
			return conversion(b.nonConstant(operand), operand.Kind, v.Kind)
		}
		return b.converted(v.Args[0], v.Kind)
	case ir.OpBitcast:
		return b.bitcast(v)
	case ir.OpField, ir.OpArray, ir.OpIndex:
		return b.number(b.withStep(v))
	case ir.OpPtrDiff:
		return conversion(gotree.Infix(b.nonConstant(v.Args[0]), token.SUB, b.value(v.Args[1])), ir.Ptr, v.Kind)
	case ir.OpLoad:
		return b.load(v)
	case ir.OpAtomicAdd:
		return b.atomicAdd(v)
	case ir.OpCall:
		if v.Kind == ir.Struct || !b.IsUsed(v) {
			return b.call(v)
		}
		return conversion(b.call(v), gotypes.KindOf(b.Targets[v].Signature().Result), v.Kind)
	case ir.OpVaStart:
		return b.varargs
	case ir.OpVaArg:
		return b.vaArg(v)
	case ir.OpVLA:
		return b.alloc(b.arraySize(v.Args[0]))
	case ir.OpShl, ir.OpShr:
		return b.shift(v)
	}
	if v.Op.IsCompare() {
		return b.boolAs(ir.I32, b.comparison(v, false))
	}
	result := b.arithmetic(v)
	if v.Op == ir.OpMul && v.Kind.IsFloat() {
		// The conversion rounds, which keeps Go from fusing the product with a sum.
		return convertTo(v.Kind, result)
	}
	return result
}

func (b block) shift(v *ir.Value) gotree.Expr {
	x, count := v.Args[0], v.Args[1]
	width := x.Kind.Bits()
	if count.Op == ir.OpConst && x.Op != ir.OpConst && count.Int >= 0 && count.Int < width {
		return gotree.Infix(b.value(x), operatorOf(v.Op), b.value(count))
	}
	// C leaves larger counts undefined. Go defines them, and pays for that
	// on every shift unless it sees the count is small.
	return gotree.Infix(b.typedInteger(x), operatorOf(v.Op), gotree.Infix(b.nonConstant(count), token.AND, gotree.Int(width-1)))
}

func (b block) arithmetic(v *ir.Value) gotree.Expr {
	x, y := v.Args[0], v.Args[1]
	operator := operatorOf(v.Op)
	divides := v.Op == ir.OpDiv || v.Op == ir.OpRem
	switch {
	case y.Op != ir.OpConst:
		return b.infix(x, operator, y)
	case x.Op == ir.OpConst || divides && y.Int == 0:
		return gotree.Infix(b.value(x), operator, b.nonConstant(y))
	case !y.Kind.IsInt():
		return b.infix(x, operator, y)
	}
	signed := ir.IntKind(b.Target.Size(y.Kind), true).Wrap(y.Int)
	isSmallNegative := signed < 0 && signed > -maxSubtracted
	switch {
	case v.Op == ir.OpAdd && isSmallNegative:
		return offsetBy(b.value(x), signed)
	case v.Op == ir.OpAnd && isSmallNegative:
		return gotree.Infix(b.value(x), token.AND_NOT, mask(uint64(^signed)))
	case (v.Op == ir.OpAnd || v.Op == ir.OpOr || v.Op == ir.OpXor) && y.Int >= 0:
		return gotree.Infix(b.value(x), operator, mask(uint64(y.Int)))
	}
	return b.infix(x, operator, y)
}

// infix joins two operands of one type, of which one at least is no constant and gives it to the other.
func (b block) infix(x *ir.Value, operator token.Token, y *ir.Value) gotree.Expr {
	left := b.value(x)
	right := b.value(y)
	switch {
	case x.Op == ir.OpConst || y.Op == ir.OpConst:
	case b.hasTypedConstant(right):
		right = b.inTypedContext(right)
	default:
		left = b.inTypedContext(left)
	}
	return gotree.Infix(left, operator, right)
}
