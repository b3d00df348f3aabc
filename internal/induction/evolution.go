package induction

import "github.com/levcc/levcc/internal/ir"

// Evolution is how a value changes from one iteration to the next. The zero Evolution knows nothing.
type Evolution struct {
	// Linear is set if each iteration adds the same amount, as long as no narrow number wraps.
	Linear bool
	// Constant is set if that amount is Stride, in bytes for a pointer.
	Constant bool
	Stride   int64
	// Extensions counts the places where a number that moves gets wider. Only there does a wrap show.
	Extensions int
}

func (e Evolution) moves() bool { return !e.Constant || e.Stride != 0 }

func constantStride(stride int64) Evolution {
	if !isSmall(stride) {
		return Evolution{Linear: true}
	}
	return Evolution{Linear: true, Constant: true, Stride: stride}
}

func (e Evolution) times(factor int64) Evolution {
	if !e.Linear || !e.moves() {
		return e
	}
	product := Evolution{Linear: true}
	if e.Constant && isSmall(factor) {
		product = constantStride(e.Stride * factor)
	}
	product.Extensions = e.Extensions
	return product
}

// maxExtensions keeps the count from doubling at each step where operands are shared.
const maxExtensions = 1 << 10

func (e Evolution) plus(other Evolution) Evolution {
	if !e.Linear || !other.Linear {
		return Evolution{}
	}
	sum := Evolution{Linear: true}
	if e.Constant && other.Constant {
		sum = constantStride(e.Stride + other.Stride)
	}
	sum.Extensions = min(e.Extensions+other.Extensions, maxExtensions)
	return sum
}

// Evolution returns how v changes.
func (l *Loop) Evolution(v *ir.Value) Evolution {
	switch {
	case v.Kind.IsFloat():
		return Evolution{}
	case l.isInvariant(v):
		return constantStride(0)
	case !canCount(v.Kind):
		return Evolution{}
	}
	e, known := l.evolutions[v]
	if known {
		return e
	}
	e = l.findEvolution(v)
	if l.evolutions == nil {
		l.evolutions = map[*ir.Value]Evolution{}
	}
	l.evolutions[v] = e
	return e
}

func (l *Loop) findEvolution(v *ir.Value) Evolution {
	switch v.Op {
	case ir.OpPhi:
		variable, ok := l.Variable(v)
		if ok && variable.Amount == nil {
			return constantStride(variable.Step)
		}
		return Evolution{Linear: ok}
	case ir.OpField, ir.OpArray, ir.OpConvert:
		return l.operand(v, 0)
	case ir.OpNeg:
		return l.operand(v, 0).times(-1)
	case ir.OpAdd:
		return l.operand(v, 0).plus(l.operand(v, 1))
	case ir.OpSub:
		return l.operand(v, 0).plus(l.operand(v, 1).times(-1))
	case ir.OpIndex:
		return l.operand(v, 0).plus(l.operand(v, 1).times(v.Int))
	case ir.OpMul:
		if l.isInvariant(v.Args[0]) {
			return l.scaled(v.Args[1], v.Args[0])
		}
		return l.scaled(v.Args[0], v.Args[1])
	case ir.OpShl:
		return l.shifted(v.Args[0], v.Args[1])
	}
	return Evolution{}
}

// operand returns the evolution of an operand of v, at the width of v.
func (l *Loop) operand(v *ir.Value, i int) Evolution {
	e := l.Evolution(v.Args[i])
	target := l.Header.Func.Target
	if e.Linear && e.moves() && target.Size(v.Args[i].Kind) < target.Size(v.Kind) {
		e.Extensions++
	}
	return e
}

func (l *Loop) scaled(v, factor *ir.Value) Evolution {
	switch {
	case !l.isInvariant(factor):
		return Evolution{}
	case factor.Op == ir.OpConst:
		return l.Evolution(v).times(factor.Int)
	}
	return l.Evolution(v).times(unknownFactor)
}

func (l *Loop) shifted(v, count *ir.Value) Evolution {
	switch {
	case !l.isInvariant(count):
		return Evolution{}
	case count.Op == ir.OpConst && 0 <= count.Int && count.Int < 32:
		return l.Evolution(v).times(1 << count.Int)
	}
	return l.Evolution(v).times(unknownFactor)
}

// unknownFactor is too large for any stride that it scales to count as constant.
const unknownFactor = MaxStep
