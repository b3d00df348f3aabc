package values

// This pass computes both arms of a branch on data before it, so that Go makes conditional moves
// of what is left. Go does that by itself only for arms of two operations. The arms are pure and
// cannot trap. Go keeps the branch where it picks an address, and rightly: a heap sort then takes
// twice as long, since its cache misses no longer overlap.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/job"
)

const (
	// goArmSize and goMoves are the most operations in an arm, and φs after it, that Go takes on.
	goArmSize, goMoves = 2, 2
	// maxSpeculated bounds the operations of both arms.
	maxSpeculated = 6
	// maxTestDepth bounds the operations between a test and the data that it looks at.
	maxTestDepth = 4
)

// SpeculateArms is the pass select.
func SpeculateArms(j *job.Job) {
	for _, b := range j.Func.Blocks {
		if b.Exit != ir.If || beyondArm(b.Succs[0]) != beyondArm(b.Succs[1]) || !testsData(b.Control, maxTestDepth) {
			continue
		}
		join := beyondArm(b.Succs[0])
		arms := slices.DeleteFunc(slices.Clone(b.Succs), func(arm *ir.Block) bool { return arm == join })
		if !becomesMoves(arms, join) || !j.Allow(b.Pos, "computed both arms of the branch, for a conditional move") {
			continue
		}
		for _, arm := range arms {
			b.Insert(len(b.Values), arm.Values...)
			arm.Values = nil
		}
	}
}

// becomesMoves reports whether Go would make conditional moves once the arms are empty, and not before.
func becomesMoves(arms []*ir.Block, join *ir.Block) bool {
	total, longest := 0, 0
	for _, arm := range arms {
		total += len(arm.Values)
		longest = max(longest, len(arm.Values))
	}
	return longest > goArmSize && total <= maxSpeculated && len(join.Preds) == 2 && len(join.Phis) <= goMoves &&
		!slices.ContainsFunc(join.Phis, func(phi *ir.Value) bool { return !phi.Kind.IsInt() })
}

// testsData reports whether v orders two numbers, or picks a bit. Tests against a constant are mostly guessed right.
func testsData(v *ir.Value, depth int) bool {
	switch {
	case depth == 0:
		return false
	case v.Op == ir.OpEq || v.Op == ir.OpNe || v.Op == ir.OpConvert:
		return testsData(v.Args[0], depth-1)
	case v.Op.IsCompare():
		return !slices.ContainsFunc(v.Args, (*ir.Value).IsConstant)
	}
	return v.Op == ir.OpAnd && v.Args[1].Op == ir.OpConst && v.Args[1].Int&(v.Args[1].Int-1) == 0
}

// beyondArm looks past b if that only computes.
func beyondArm(b *ir.Block) *ir.Block {
	if b.Exit != ir.Jump || len(b.Preds) != 1 || slices.ContainsFunc(b.Values, func(v *ir.Value) bool { return !isQuick(v) }) {
		return b
	}
	return b.Succs[0]
}

// isQuick reports whether v is arithmetic that takes a few cycles, and may run where the source would not run it.
func isQuick(v *ir.Value) bool { return v.CannotTrap() && v.Op != ir.OpDiv && v.Op != ir.OpRem }
