package values

// This part of select makes one store of two that a short branch in a loop chooses between, as in
// *p = a; if (b > a) *p = b. What is left of the branch only picks a number, which Go can do without a jump.
// Each path stores to the address as it did, and only arithmetic lies between the old place and the new.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// MergeStores is the pass select, for stores.
func MergeStores(j *job.Job) {
	facts := j.Facts()
	for _, b := range facts.Dominators().Order {
		if b.Exit != ir.If || b.Guess != ir.NoGuess || !facts.IsCyclic(b) {
			continue
		}
		join := beyondShortArm(b.Succs[0])
		if join != beyondShortArm(b.Succs[1]) || len(join.Phis) > goMoves || join == b {
			continue
		}
		ends := slices.Clone(b.Succs)
		if direct := slices.Index(ends, join); direct >= 0 {
			ends[direct] = b
		}
		first, second := finalStore(ends[0]), finalStore(ends[1])
		if first == nil || second == nil || first.Args[0] != second.Args[0] || first.AccessKind() != second.AccessKind() {
			continue
		}
		if j.Allow(first.Pos, "merged "+job.Describe(first)+" with the one at "+second.Pos.FileLine()) {
			storeAtJoin(join.Gather(ends), first, second)
		}
	}
}

// beyondShortArm looks past b if that only computes, and perhaps then stores.
func beyondShortArm(b *ir.Block) *ir.Block {
	store := finalStore(b)
	isSlow := func(v *ir.Value) bool { return v != store && !isQuick(v) }
	if b.Exit != ir.Jump || len(b.Preds) != 1 || len(b.Values) > goArmSize+1 || slices.ContainsFunc(b.Values, isSlow) {
		return b
	}
	return b.Succs[0]
}

// finalStore returns the store of a number that Go can move on a condition, if only arithmetic follows it in b.
func finalStore(b *ir.Block) *ir.Value {
	for _, v := range slices.Backward(b.Values) {
		switch {
		case v.Op == ir.OpStore && !v.Volatile && v.AccessKind().IsInt() && v.AccessKind().Bits() > 8:
			return v
		case !v.CannotTrap():
			return nil
		}
	}
	return nil
}

func storeAtJoin(join *ir.Block, first, second *ir.Value) {
	chosen := join.NewPhi(first.AccessKind(), second.Pos)
	chosen.Args = []*ir.Value{first.Args[1], second.Args[1]}
	merged := edit.AtStart(join).At(second.Pos).Op(ir.OpStore, ir.Void, first.Args[0], chosen)
	merged.Type = first.Type
	edit.Unlink(first)
	edit.Unlink(second)
}
