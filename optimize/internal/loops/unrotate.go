package loops

// This part of rotate puts a loop's test back at its top, once the other passes are done. Only on a back edge without a
// test does Go compute the next values in the registers of the present ones; it then moves the test down by itself.
//
// The first iteration must be sure to pass the test. The test, and what follows its exit, may use no values
// of the loop but those that its φs get next, since the φs then stand in for them.

import (
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// maxUnrotatedSize is the size past which a loop's values seldom all have registers.
const maxUnrotatedSize = 60

// bottomTested is a loop with one entry and one latch, which leaves it.
type bottomTested struct {
	*ir.Loop
	dom                *ir.DomTree
	entry, latch, exit *ir.Block
	// phiFor holds the φ of the header that gets a value from the latch.
	phiFor edit.Mapping
	// later holds the operands that follow the exit, and are among those values.
	later []**ir.Value
}

// Unrotate is the pass rotate, at the end.
func Unrotate(j *job.Job) {
	facts := j.Facts()
	dom, uses := facts.Dominators(), edit.UsesIn(j.Func)
	var chosen []*bottomTested
	// A loop around one that changes waits for the next run.
	waits := map[*ir.Loop]bool{}
	for _, loop := range facts.Loops().Loops {
		l := asBottomTested(loop, dom)
		if !waits[loop] && l != nil && l.firstTurnPasses() && l.findLaterUses(uses) && j.Allow(l.latch.Pos, "moved the test of the loop back to its top") {
			chosen = append(chosen, l)
			waits[loop] = true
		}
		waits[loop.Parent] = waits[loop.Parent] || waits[loop]
	}
	// The test of one loop may be among the later uses of another.
	for _, l := range chosen {
		for _, operand := range l.later {
			*operand = l.phiFor[*operand]
		}
	}
	for _, l := range chosen {
		l.moveTest()
	}
}

func asBottomTested(loop *ir.Loop, dom *ir.DomTree) *bottomTested {
	latches := loop.Latches()
	if loop.Size() > maxUnrotatedSize || len(loop.Header.Preds) != 2 || len(latches) != 1 || latches[0].Exit != ir.If || !loop.IsLeftBy(latches[0]) {
		return nil
	}
	l := &bottomTested{Loop: loop, dom: dom, entry: loop.Entries()[0], latch: latches[0], phiFor: edit.Mapping{}}
	l.exit = l.latch.Succs[1-slices.Index(l.latch.Succs, l.Header)]
	edge := l.Header.PredIndex(l.latch)
	for _, phi := range l.Header.Phis {
		if next := phi.Args[edge]; l.Contains(next.Block) {
			l.phiFor[next] = phi
		}
	}
	test := l.latch.Control
	isLost := func(v *ir.Value) bool { return l.Contains(v.Block) && l.phiFor[v] == nil }
	if !test.Op.IsCompare() || test.Block != l.latch || slices.ContainsFunc(test.Args, isLost) {
		return nil
	}
	return l
}

// firstTurnPasses reports whether the test would let the values on entry go on.
func (l *bottomTested) firstTurnPasses() bool {
	test, start := l.latch.Control, edit.Entering(l.Header, l.entry)
	first := &ir.Value{Op: test.Op, Kind: ir.I32, Args: []*ir.Value{start.Of(l.phiFor.Of(test.Args[0])), start.Of(l.phiFor.Of(test.Args[1]))}}
	goesOnIf := l.latch.Succs[0] == l.Header
	if folded := l.Header.Func.Fold(first); folded != nil && folded.Op == ir.OpConst {
		return (folded.Int != 0) == goesOnIf
	}
	for _, form := range []*ir.Value{first, narrowed(l.Header.Func, first)} {
		if holds, isKnown := induction.Outcome(l.dom, form, l.entry, l.Header); isKnown {
			return holds == goesOnIf
		}
	}
	return false
}

// narrowed returns a comparison as it was before the pass widen, or else as it is.
func narrowed(f *ir.Func, test *ir.Value) *ir.Value {
	narrow := &ir.Value{Op: test.Op, Kind: test.Kind}
	for _, a := range test.Args {
		switch {
		case a.Kind != ir.I64:
			return test
		case a.Op == ir.OpConst && ir.I32.Wrap(a.Int) == a.Int:
			narrow.Args = append(narrow.Args, f.Const(ir.I32, a.Int))
		case a.Op == ir.OpConvert && a.Args[0].Kind == ir.I32:
			narrow.Args = append(narrow.Args, a.Args[0])
		default:
			return test
		}
	}
	return narrow
}

// findLaterUses reports whether each use outside the loop either follows another exit, or can take a φ.
func (l *bottomTested) findLaterUses(uses edit.Uses) bool {
	var others []*ir.Block
	for _, exit := range edit.Exits(l.Loop) {
		if exit.From != l.latch && len(exit.To.Preds) == 1 {
			others = append(others, exit.To)
		}
	}
	for _, b := range l.Blocks {
		for _, v := range slices.Concat(b.Phis, b.Values) {
			for _, use := range uses[v] {
				followsExit := use.Block == l.latch && use.To == l.exit || len(l.exit.Preds) == 1 && l.dom.Dominates(l.exit, use.Block)
				switch {
				case followsExit && l.phiFor[v] != nil:
					l.later = append(l.later, use.Operand)
				case followsExit:
					return false
				case !l.Contains(use.Block) && !slices.ContainsFunc(others, func(other *ir.Block) bool { return l.dom.Dominates(other, use.Block) }):
					return false
				}
			}
		}
	}
	return true
}

func (l *bottomTested) moveTest() {
	top, test := l.Header, l.latch.Control
	goesOnIf := l.latch.Succs[0] == top
	leaving := edit.Entering(l.exit, l.latch)
	l.latch.KeepOnly(top)
	body := top.SplitAt(0)
	moved := top.Append(edit.Clone(test, l.phiFor.Of))
	top.Pos = l.latch.Pos
	if goesOnIf {
		top.Branch(moved, body, l.exit)
	} else {
		top.Branch(moved, l.exit, body)
	}
	leaving.ExtendPhis(l.exit)
	l.dropGuard(moved)
}

// dropGuard removes the test before the loop, if it only does what the first test in it now does.
func (l *bottomTested) dropGuard(test *ir.Value) {
	guard := l.entry
	if !slices.Contains(l.Header.Preds, guard) || guard.Exit != ir.If || !slices.Contains(guard.Succs, l.exit) {
		return
	}
	start := edit.Entering(l.Header, guard)
	isSameTest := guard.Control.Op == test.Op && (guard.Succs[0] == l.exit) == (l.Header.Succs[0] == l.exit) &&
		guard.Control.Args[0] == start.Of(test.Args[0]) && guard.Control.Args[1] == start.Of(test.Args[1])
	skipping, leaving := edit.Entering(l.exit, guard), edit.Entering(l.exit, l.Header)
	if isSameTest && !slices.ContainsFunc(l.exit.Phis, func(phi *ir.Value) bool { return skipping[phi] != start.Of(leaving[phi]) }) {
		guard.KeepOnly(l.Header)
	}
}
