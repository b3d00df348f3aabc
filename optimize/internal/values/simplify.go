package values

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass folds constants, applies identities of wrapping arithmetic, and
// merges equal pure operations, which is what lets the memory passes see that
// two addresses are the same. It never reorders floating-point arithmetic.

// expression identifies what a pure operation computes.
type expression struct {
	op       ir.Op
	kind     ir.Kind
	inBounds bool
	guarded  bool
	spelling ir.Spelling
	x, y     *ir.Value
	n        int64
	typ      *ir.Type
}

func expressionOf(v *ir.Value, operand func(*ir.Value) *ir.Value) expression {
	e := expression{op: v.Op, kind: v.Kind, inBounds: v.InBounds, guarded: v.Guarded, spelling: v.Spelling, x: operand(v.Args[0]), n: v.Int, typ: v.Type}
	if len(v.Args) > 1 {
		e.y = operand(v.Args[1])
	}
	return e
}

// Simplify is the pass simplify.
func Simplify(j *job.Job) {
	const what = "simplified expressions"
	dom := j.Facts().Dominators()
	known := make(map[expression][]*ir.Value, j.Func.Size()/2)
	for _, b := range dom.Order {
		for _, v := range b.Values {
			v.ResolveArgs()
			if !v.Op.IsPure() {
				continue
			}
			for simpler := simplerForm(j.Func, v); simpler != nil && j.AllowOnce(what); simpler = simplerForm(j.Func, v) {
				v.Op = simpler.op
				v.Args = simpler.args
			}
			same := j.Func.Fold(v)
			if same == nil {
				same = earlierTwin(known, dom, v)
			}
			if same != nil && j.AllowOnce(what) {
				v.Replace(same)
			}
		}
	}
}

// earlierTwin returns an operation that has computed the same as v on every path, or else adds v to the known ones.
func earlierTwin(known map[expression][]*ir.Value, dom *ir.DomTree, v *ir.Value) *ir.Value {
	key := expressionOf(v, (*ir.Value).Resolved)
	twins := known[key]
	for _, twin := range slices.Backward(twins) {
		// A comparison is cheaper to repeat than to keep as a number.
		if twin.Block == v.Block || !v.Op.IsCompare() && dom.Dominates(twin.Block, v.Block) {
			return twin
		}
	}
	// Blocks come in reverse postorder, so old entries rarely dominate again.
	const kept = 8
	known[key] = append(twins[max(0, len(twins)-kept):], v)
	return nil
}

// form is an operator with its operands.
type form struct {
	op   ir.Op
	args []*ir.Value
}

func newForm(op ir.Op, args ...*ir.Value) *form { return &form{op, args} }

// simplerForm returns another way to compute v, or nil.
func simplerForm(f *ir.Func, v *ir.Value) *form {
	x := v.Args[0]
	if v.Op == ir.OpConvert {
		betweenIntegers := x.Op == ir.OpConvert && v.Kind.IsInt() && x.Kind.IsInt() && x.Args[0].Kind.IsInt()
		if betweenIntegers && (x.Widens() || v.Kind.Bits() <= x.Kind.Bits()) {
			return newForm(v.Op, x.Args[0])
		}
		return nil
	}
	if len(v.Args) < 2 || x.Kind.IsFloat() {
		return nil
	}
	y := v.Args[1]
	switch v.Op {
	case ir.OpIndex:
		if y.Widens() || y.Op == ir.OpConvert && y.Args[0].Kind.IsInt() && f.Target.Size(y.Kind) >= f.Target.PtrSize {
			return newForm(v.Op, x, y.Args[0])
		}
	case ir.OpSub:
		if y.Op == ir.OpConst && v.Kind.IsSigned() {
			return newForm(ir.OpAdd, x, f.Const(v.Kind, -y.Int))
		}
		if x.Op == ir.OpConst && y.Op == ir.OpSub && y.Args[0].Op == ir.OpConst {
			return newForm(ir.OpAdd, y.Args[1], f.Const(v.Kind, x.Int-y.Args[0].Int))
		}
	case ir.OpAdd, ir.OpMul, ir.OpAnd, ir.OpOr, ir.OpXor:
		if x.Op == ir.OpConst && y.Op != ir.OpConst {
			return newForm(v.Op, y, x)
		}
		if y.Op == ir.OpConst && x.Op == v.Op && x.Args[1].Op == ir.OpConst {
			both := f.Fold(&ir.Value{Op: v.Op, Kind: v.Kind, Args: []*ir.Value{x.Args[1], y}})
			return newForm(v.Op, x.Args[0], both)
		}
	case ir.OpGt:
		if x.Op.IsCompare() && y.IsConst(0) {
			return newForm(ir.OpNe, x, y)
		}
	case ir.OpLe:
		if x.Op.IsCompare() && y.IsConst(0) {
			return newForm(ir.OpEq, x, y)
		}
	case ir.OpEq, ir.OpNe:
		switch {
		case !y.IsConst(0):
		case x.Widens() || x.Op == ir.OpConvert && x.Args[0].Op.IsCompare() && x.Kind.IsInt():
			return newForm(v.Op, x.Args[0], f.Const(x.Args[0].Kind, 0))
		case v.Op == ir.OpEq && x.Op.IsCompare() && !x.Args[0].Kind.IsFloat():
			return newForm(x.Op.Negated(), x.Args[0], x.Args[1])
		}
	}
	return nil
}
