package optimize

// This pass folds constants, applies identities of wrapping arithmetic, and
// merges equal pure operations, which is what lets the memory passes see that
// two addresses are the same. It never reorders floating-point arithmetic.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// expression identifies what a pure operation computes.
type expression struct {
	op       ir.Op
	kind     ir.Kind
	inBounds bool
	x, y     *ir.Value
	n        int64
	typ      *ir.Type
}

func simplifyValues(j *job) {
	const what = "simplified expressions"
	dom := j.f.Dominators()
	known := make(map[expression][]*ir.Value, j.f.Size()/2)
	for _, b := range dom.Order {
		for _, v := range b.Values {
			v.ResolveArgs()
			if !v.Op.IsPure() {
				continue
			}
			for shorter := rewritten(j.f, v); shorter != nil && j.allowOnce(what); shorter = rewritten(j.f, v) {
				v.Op, v.Args = shorter.op, []*ir.Value{shorter.x, shorter.y}[:shorter.n]
			}
			same := j.f.Fold(v)
			if same == nil {
				same = earlierTwin(known, dom, v)
			}
			if same != nil && j.allowOnce(what) {
				v.Replace(same)
			}
		}
	}
}

func earlierTwin(known map[expression][]*ir.Value, dom *ir.DomTree, v *ir.Value) *ir.Value {
	key := expression{op: v.Op, kind: v.Kind, inBounds: v.InBounds, x: v.Args[0], n: v.Int, typ: v.Type}
	if len(v.Args) > 1 {
		key.y = v.Args[1]
	}
	for _, twin := range slices.Backward(known[key]) {
		// A comparison is cheaper to repeat than to keep as a number.
		if twin.Block == v.Block || !v.Op.IsCompare() && dom.Dominates(twin.Block, v.Block) {
			return twin
		}
	}
	// Blocks come in reverse postorder, so old entries rarely dominate again.
	const kept = 8
	list := known[key]
	known[key] = append(list[max(0, len(list)-kept):], v)
	return nil
}

// widens reports whether the conversion v keeps every value of its operand.
func widens(v *ir.Value) bool {
	if v.Op != ir.OpConvert {
		return false
	}
	from, to := v.Args[0].Kind, v.Kind
	return from.IsInt() && to.IsInt() && to.Bits() > from.Bits() && (to.IsSigned() || !from.IsSigned())
}

// rewritten returns a simpler operation, with n operands, for the same value as v.
func rewritten(f *ir.Func, v *ir.Value) *expression {
	x := v.Args[0]
	if v.Op == ir.OpConvert {
		if x.Op == ir.OpConvert && v.Kind.IsInt() && x.Kind.IsInt() && x.Args[0].Kind.IsInt() && (widens(x) || v.Kind.Bits() <= x.Kind.Bits()) {
			return &expression{op: v.Op, x: x.Args[0], n: 1}
		}
		return nil
	}
	if len(v.Args) < 2 || x.Kind.IsFloat() {
		return nil
	}
	y := v.Args[1]
	binary := func(op ir.Op, x, y *ir.Value) *expression { return &expression{op: op, x: x, y: y, n: 2} }
	switch v.Op {
	case ir.OpIndex:
		if widens(y) || y.Op == ir.OpConvert && y.Args[0].Kind.IsInt() && f.Target.Size(y.Kind) >= f.Target.PtrSize {
			return binary(v.Op, x, y.Args[0])
		}
	case ir.OpSub:
		if y.Op == ir.OpConst && v.Kind.IsSigned() {
			return binary(ir.OpAdd, x, f.Const(v.Kind, -y.Int))
		}
	case ir.OpAdd, ir.OpMul, ir.OpAnd, ir.OpOr, ir.OpXor:
		if x.Op == ir.OpConst && y.Op != ir.OpConst {
			return binary(v.Op, y, x)
		}
		if y.Op == ir.OpConst && x.Op == v.Op && x.Args[1].Op == ir.OpConst {
			return binary(v.Op, x.Args[0], f.Fold(&ir.Value{Op: v.Op, Kind: v.Kind, Args: []*ir.Value{x.Args[1], y}}))
		}
	case ir.OpEq, ir.OpNe:
		switch {
		case !y.IsConst(0):
		case widens(x) || x.Op == ir.OpConvert && x.Args[0].Op.IsCompare() && x.Kind.IsInt():
			return binary(v.Op, x.Args[0], f.Const(x.Args[0].Kind, 0))
		case v.Op == ir.OpEq && x.Op.IsCompare() && !x.Args[0].Kind.IsFloat():
			return binary(x.Op.Negated(), x.Args[0], x.Args[1])
		}
	}
	return nil
}

// foldWith returns what Fold makes of the pure value v with other operands, or nil.
func foldWith(f *ir.Func, v *ir.Value, operand func(*ir.Value) *ir.Value) *ir.Value {
	probe := &ir.Value{Op: v.Op, Kind: v.Kind, Int: v.Int}
	for _, a := range v.Args {
		probe.Args = append(probe.Args, operand(a))
	}
	return f.Fold(probe)
}
