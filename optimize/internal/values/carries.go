package values

// This pass finds the carries of additions of 64 bits, which C can only write as sum < operand, and the borrows
// of subtractions. Where one goes into another sum or difference, Go then uses the processor's flag.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// chain is the intrinsics for one of the two operations.
type chain struct{ flag, withFlag string }

// UseCarries is the pass carries.
func UseCarries(j *job.Job) {
	if j.Func.Target.PtrSize < 8 {
		return
	}
	uses := j.Func.UseCounts()
	for _, v := range j.Values() {
		if v.Op != ir.OpAdd && v.Op != ir.OpSub || v.Kind != ir.U64 {
			continue
		}
		v.ResolveArgs()
		rest, operands := v.Args[0], flagOperands(v.Op, v.Args[1])
		if operands == nil && v.Op == ir.OpAdd {
			rest, operands = v.Args[1], flagOperands(v.Op, v.Args[0])
		}
		if operands == nil || !j.Allow(v.Pos, "used the carry of the processor") {
			continue
		}
		c := chain{ir.Carry, ir.AddWithCarry}
		if v.Op == ir.OpSub {
			c = chain{ir.Borrow, ir.SubtractWithBorrow}
		}
		b := edit.Before(v)
		others := []*ir.Value{rest, j.Func.Const(ir.U64, 0)}
		if rest.Op == v.Op && int(rest.ID) < len(uses) && uses[rest.ID] == 1 {
			others = slices.Clone(rest.Args)
		}
		flag := b.Intrinsic(c.flag, ir.U64, operands...)
		v.Replace(b.Intrinsic(c.withFlag, ir.U64, others[0], others[1], flag))
	}
}

// flagOperands returns the two numbers whose carry v is, or for OpSub whose borrow. It returns nil if v is neither.
func flagOperands(op ir.Op, v *ir.Value) []*ir.Value {
	for v.Op == ir.OpConvert && v.Kind.IsInt() {
		v = v.Args[0].Resolved()
	}
	if v.Op != ir.OpLt && v.Op != ir.OpGt || v.Args[0].Kind != ir.U64 {
		return nil
	}
	less, greater := v.Args[0].Resolved(), v.Args[1].Resolved()
	if v.Op == ir.OpGt {
		less, greater = greater, less
	}
	if op == ir.OpSub {
		return []*ir.Value{less, greater}
	}
	if less.Op != ir.OpAdd {
		return nil
	}
	less.ResolveArgs()
	if !slices.Contains(less.Args, greater) {
		return nil
	}
	return slices.Clone(less.Args)
}
