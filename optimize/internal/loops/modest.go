package loops

// This part of widen serves a counter that may wrap for all that its loop's test shows, as in i <= n, or whose
// subscripts may, as in a[i+2]. It tests before the loop that the start and the bound are modest, and gives the other
// runs a copy. Each iteration tests the counter, which only moves towards the bound, so it stays between the two.

import (
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

const (
	// maxModest is the greatest start or bound that passes the test.
	maxModest = 1 << 30
	// maxGuardedSize bounds a loop that is copied, and minGuardedGain is the subscripts that the copy must serve.
	maxGuardedSize = 160
	minGuardedGain = 2
)

// modestRange is where the φ of a guarded counter stays. It may be one step past the bound.
func modestRange() induction.Range {
	return induction.Range{Low: -induction.MaxStep, High: maxModest + induction.MaxStep}
}

// guarded is a loop that gets the test.
type guarded struct {
	*ir.Loop
	counter induction.Counter
	// fallback leads to the header if the test fails.
	fallback *ir.Block
}

// guardCounters returns the counters that now stay in modestRange.
func (p *Widener) guardCounters(j *job.Job) map[*ir.Value]bool {
	var chosen []guarded
	facts := j.Facts()
	for _, loop := range facts.Loops().Loops {
		counter, pays := counterToGuard(loop, facts.Dominators())
		if pays && p.budget.Allows(j, loop.Size()) && j.Allow(counter.Phi.Pos, "copied the loop for a counter that cannot wrap") {
			p.budget.Spend(loop.Size())
			chosen = append(chosen, guarded{Loop: loop, counter: counter})
		}
	}
	if len(chosen) == 0 {
		return nil
	}
	var blocks []*ir.Block
	for i := range chosen {
		chosen[i].addTest()
		blocks = append(blocks, chosen[i].Blocks...)
	}
	edit.Isolate(j.Func, blocks)
	counters := map[*ir.Value]bool{}
	for _, g := range chosen {
		edit.CopyLoopFor(g.Loop, g.fallback)
		counters[g.counter.Phi] = true
	}
	j.Promote()
	j.Tidy()
	return counters
}

func counterToGuard(loop *ir.Loop, dom *ir.DomTree) (induction.Counter, bool) {
	isUnfit := func(b *ir.Block) bool {
		return !edit.IsCopyable(b) || slices.ContainsFunc(b.Values, (*ir.Value).IsCall)
	}
	if !loop.Innermost || loop.Size() > maxGuardedSize || len(loop.Entries()) != 1 || slices.ContainsFunc(loop.Blocks, isUnfit) {
		return induction.Counter{}, false
	}
	analysis := induction.In(loop, dom)
	counter, ok := analysis.Counter()
	if !ok || counter.Phi.Kind != ir.I32 || counter.Op == ir.OpNe || !counter.TestsOwnValue() {
		return counter, false
	}
	gain := widening{counter.Variable, loop, modestRange()}.subscripts()
	if unguarded, ok := wideningOf(analysis, counter.Phi, false); ok {
		gain -= unguarded.subscripts()
	}
	return counter, gain >= minGuardedGain && !isImmodest(analysis.Start(counter.Phi)) && !isImmodest(counter.Bound)
}

func isImmodest(v *ir.Value) bool { return v.Op == ir.OpConst && (v.Int < 0 || v.Int > maxModest) }

func (g *guarded) addTest() {
	b := edit.AtEnd(g.Entries()[0].SplitEdge(g.Header))
	start := edit.Entering(g.Header, b.Block)
	b.Block.KeepOnly(nil)
	g.fallback = b.Func.NewBlock()
	g.fallback.Pos = b.Pos
	for _, end := range []*ir.Value{start[g.counter.Phi], g.counter.Bound} {
		if end.Op != ir.OpConst {
			b.Require(b.WithConstant(ir.OpLe, b.Convert(end, ir.U32), maxModest), g.fallback)
		}
	}
	for _, entry := range []*ir.Block{b.Block, g.fallback} {
		entry.JumpTo(g.Header)
		start.ExtendPhis(g.Header)
	}
}
