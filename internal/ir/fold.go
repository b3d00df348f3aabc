package ir

import (
	"cmp"
	"math"
)

// Fold returns a constant or an existing value that equals the pure value v,
// or nil.
func (f *Func) Fold(v *Value) *Value {
	if !v.Op.IsPure() {
		return nil
	}
	x := v.Args[0]
	switch v.Op {
	case OpConvert:
		return f.foldConvert(x, v.Kind)
	case OpBitcast:
		return f.foldBitcast(x, v.Kind)
	case OpNeg, OpNot:
		return f.foldUnary(v.Op, x)
	case OpField, OpArray:
		if x.Op == OpConst {
			return f.Const(Ptr, x.Int+v.Int)
		}
		return nil
	}
	y := v.Args[1]
	switch {
	case x.Op != OpConst || y.Op != OpConst:
		return f.foldIdentity(v, x, y)
	case v.Op == OpIndex:
		return f.Const(Ptr, x.Int+y.Int*v.Int)
	case v.Op == OpPtrDiff:
		return f.Const(v.Kind, x.Int-y.Int)
	case v.Op.IsCompare():
		return f.foldCompare(v.Op, x, y)
	case x.Kind.IsFloat():
		return f.foldFloat(v.Op, x, y)
	}
	return f.foldInt(v.Op, x, y)
}

func (f *Func) foldUnary(op Op, x *Value) *Value {
	switch {
	case x.Op != OpConst:
		return nil
	case x.Kind.IsFloat():
		return f.FloatConst(x.Kind, -x.Float())
	case op == OpNeg:
		return f.Const(x.Kind, -x.Int)
	}
	return f.Const(x.Kind, ^x.Int)
}

func (f *Func) foldConvert(x *Value, to Kind) *Value {
	switch {
	case x.Kind == to:
		return x
	case x.Op == OpConvert && x.Args[0].Kind == to && to.IsInt() && x.Kind.IsInt() && x.Kind.Bits() >= to.Bits():
		return x.Args[0]
	case x.Op != OpConst:
		return nil
	case x.Kind.IsFloat() && to.IsFloat():
		return f.FloatConst(to, x.Float())
	case x.Kind.IsFloat():
		// Out of range, the result is the machine's.
		if n := math.Trunc(x.Float()); math.Abs(n) < 1<<62 && to.Wrap(int64(n)) == int64(n) && (n >= 0 || to.IsSigned()) {
			return f.Const(to, int64(n))
		}
		return nil
	case to == F32 && x.Kind == U64:
		return f.FloatConst(to, float64(float32(uint64(x.Int))))
	case to == F32:
		return f.FloatConst(to, float64(float32(x.Int)))
	case to == F64 && x.Kind == U64:
		return f.FloatConst(to, float64(uint64(x.Int)))
	case to == F64:
		return f.FloatConst(to, float64(x.Int))
	case x.Kind == Ptr:
		return f.Const(to, IntKind(f.Target.PtrSize, false).Wrap(x.Int))
	}
	return f.Const(to, x.Int)
}

func (f *Func) foldBitcast(x *Value, to Kind) *Value {
	switch {
	case x.Op == OpBitcast:
		return x.Args[0]
	case x.Op == OpConst:
		return f.ConstWithBits(to, x.Bits())
	}
	return nil
}

func (f *Func) foldCompare(op Op, x, y *Value) *Value {
	order := cmp.Compare(uint64(x.Int), uint64(y.Int))
	if x.Kind.IsFloat() {
		order = cmp.Compare(x.Float(), y.Float())
	} else if x.Kind.IsSigned() {
		order = cmp.Compare(x.Int, y.Int)
	}
	if [...]bool{order == 0, order != 0, order < 0, order <= 0, order > 0, order >= 0}[op-OpEq] {
		return f.Const(I32, 1)
	}
	return f.Const(I32, 0)
}

// foldFloat never makes a NaN, so constants are always ordered.
func (f *Func) foldFloat(op Op, x, y *Value) *Value {
	a, b := x.Float(), y.Float()
	var r float64
	switch op {
	case OpAdd:
		r = a + b
	case OpSub:
		r = a - b
	case OpMul:
		r = a * b
	default:
		r = a / b
	}
	if math.IsNaN(r) {
		return nil
	}
	return f.FloatConst(x.Kind, r)
}

func (f *Func) foldInt(op Op, x, y *Value) *Value {
	a, b := x.Int, y.Int
	signed := x.Kind.IsSigned()
	if (op == OpDiv || op == OpRem) && b == 0 || (op == OpShl || op == OpShr) && b < 0 {
		return nil
	}
	var r int64
	switch {
	case op == OpAdd:
		r = a + b
	case op == OpSub:
		r = a - b
	case op == OpMul:
		r = a * b
	case op == OpAnd:
		r = a & b
	case op == OpOr:
		r = a | b
	case op == OpXor:
		r = a ^ b
	case op == OpShl:
		r = a << b
	case op == OpShr && signed:
		r = a >> b
	case op == OpShr:
		r = int64(uint64(a) >> b)
	case op == OpDiv && signed:
		r = a / b
	case op == OpDiv:
		r = int64(uint64(a) / uint64(b))
	case signed:
		r = a % b
	default:
		r = int64(uint64(a) % uint64(b))
	}
	return f.Const(x.Kind, r)
}

func (f *Func) foldIdentity(v, x, y *Value) *Value {
	switch v.Op {
	case OpIndex:
		if y.IsConst(0) {
			return x
		}
	case OpAdd, OpOr, OpXor:
		if x.IsConst(0) {
			return y
		}
		if y.IsConst(0) {
			return x
		}
	case OpSub:
		if y.IsConst(0) {
			return x
		}
	case OpShl, OpShr:
		if x.IsConst(0) || y.IsConst(0) {
			return x
		}
	case OpMul, OpAnd:
		neutral := int64(1)
		if v.Op == OpAnd {
			neutral = v.Kind.Wrap(-1)
		}
		if x.IsConst(0) || y.IsConst(neutral) {
			return x
		}
		if y.IsConst(0) || x.IsConst(neutral) {
			return y
		}
	case OpDiv:
		if y.IsConst(1) {
			return x
		}
	case OpLt:
		if y.IsConst(0) && x.Kind.IsInt() && !x.Kind.IsSigned() {
			return f.Const(I32, 0)
		}
	case OpEq, OpNe:
		if x == y && !x.Kind.IsFloat() {
			return f.Const(I32, int64(OpNe-v.Op))
		}
		if x.Op.IsCompare() && y.IsConst(0) && v.Op == OpNe {
			return x
		}
		if x.NeverNull() && y.IsConst(0) {
			return f.Const(I32, int64(v.Op-OpEq))
		}
	}
	return nil
}

// NeverNull reports whether v is the address of something sure to exist.
func (v *Value) NeverNull() bool {
	return v.Op == OpAddr && v.Obj.Defined && !v.Obj.Replaceable
}

// FoldWith returns what Fold makes of the pure value v with other operands, or nil.
func (f *Func) FoldWith(v *Value, operand func(*Value) *Value) *Value {
	probe := &Value{Op: v.Op, Kind: v.Kind, Int: v.Int}
	for _, a := range v.Args {
		probe.Args = append(probe.Args, operand(a))
	}
	return f.Fold(probe)
}
