package values

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass sends an edge straight to where it is bound to go, when the block
// it enters only tests what the edge has just made constant, or compared, or what a test shortly before
// has decided. Inlining leaves many such tests. The block is copied for the edge, so all its effects stay.
// Loop headers are left alone: copying one would give the loop a second entry.

const (
	// maxThreadedSize bounds the operations copied for one edge.
	maxThreadedSize = 8
	// threadingRounds bounds the tests in a row that one run of the pass skips.
	threadingRounds = 3
)

// bypass is an edge that gets its own copy of the block via. The copy goes on to target, if that is known.
type bypass struct{ from, via, target *ir.Block }

// ThreadJumps is the pass thread.
func ThreadJumps(j *job.Job) {
	for range threadingRounds {
		blocks, bypasses := findBypasses(j)
		if len(blocks) == 0 {
			return
		}
		edit.Isolate(j.Func, blocks)
		for _, s := range bypasses {
			twin := edit.CopyFor(s.via, s.from)
			if s.target != nil {
				twin.KeepOnly(s.target)
			}
		}
		j.Promote()
		j.Tidy()
	}
}

// findBypasses returns those that the gate allows, and the blocks that they copy.
func findBypasses(j *job.Job) (blocks []*ir.Block, bypasses []bypass) {
	dom := j.Facts().Dominators()
	// A block whose predecessor is copied waits for the next round.
	waiting := map[*ir.Block]bool{}
	for _, b := range j.Func.Blocks {
		if waiting[b] || !isSmallTest(b) || slices.ContainsFunc(b.Preds, func(p *ir.Block) bool { return dom.Rank(p) >= dom.Rank(b) }) {
			continue
		}
		found := bypassesThrough(j, dom, b)
		if len(found) == 0 {
			continue
		}
		blocks = append(blocks, b)
		bypasses = append(bypasses, found...)
		for _, s := range b.Succs {
			waiting[s] = true
		}
	}
	return blocks, bypasses
}

func isSmallTest(b *ir.Block) bool {
	return len(b.Preds) > 1 && len(b.Succs) > 0 && b.Control != nil && len(b.Values) <= maxThreadedSize && edit.IsCopyable(b)
}

func bypassesThrough(j *job.Job, dom *ir.DomTree, b *ir.Block) []bypass {
	var bypasses []bypass
	for i, pred := range b.Preds {
		control := valueAlong(b, i, b.Control)
		control = cmp.Or(decidedBefore(dom, pred, b, control), control)
		comparedInPred := len(b.Phis) > 0 && control.Op.IsCompare() && control.Block == pred && len(pred.Succs) == 1 && len(b.Values) <= 1
		switch {
		case control.Op == ir.OpConst && j.Allow(b.Pos, "skipped a test whose outcome is known"):
			bypasses = append(bypasses, bypass{pred, b, b.Taken(control)})
		case comparedInPred && j.Allow(b.Pos, "branched on a comparison where it is made"):
			bypasses = append(bypasses, bypass{pred, b, nil})
		}
	}
	return bypasses
}

// valueAlong returns what v is when b is entered from its predecessor i.
func valueAlong(b *ir.Block, i int, v *ir.Value) *ir.Value {
	switch {
	case v.Block != b:
	case v.Op == ir.OpPhi:
		return v.Args[i]
	case v.Op.IsPure():
		if v.Op == ir.OpEq && v.Args[1].IsConst(0) && v == b.Control {
			// Only the kind of test matters here, not its sense.
			if tested := valueAlong(b, i, v.Args[0]); tested.Op.IsCompare() {
				return tested
			}
		}
		return cmp.Or(b.Func.FoldWith(v, func(a *ir.Value) *ir.Value { return valueAlong(b, i, a) }), v)
	}
	return v
}

// decidedBefore returns the constant that the control of b is on the edge from pred, if a test that leads there tells, or nil.
func decidedBefore(dom *ir.DomTree, pred, b *ir.Block, control *ir.Value) *ir.Value {
	if b.Exit != ir.If {
		return nil
	}
	holds, isKnown := induction.Outcome(dom, control, pred, b)
	switch {
	case !isKnown:
		return nil
	case holds:
		return b.Func.Const(ir.I32, 1)
	}
	return b.Func.Const(ir.I32, 0)
}
