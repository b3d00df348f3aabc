package loops

// This part of rotate puts a loop's test back at its top, once the other passes are done. Only on a back edge without a
// test does Go compute the next values in the registers of the present ones; it then moves the test down by itself.
//
// The first iteration must be sure to pass the test. The test, and what follows its exit, may use no values
// of the loop but those that its φs get next, since the φs then stand in for them.

import (
	"slices"
	"sync"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// maxUnrotatedSize is the size past which the copies that it saves hardly count.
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
	// isGuarded is set if the entry goes to the exit only where the first test would.
	isGuarded bool
}

// Unrotate is the pass rotate, at the end.
func Unrotate(j *job.Job) {
	facts := j.Facts()
	dom := facts.Dominators()
	uses := sync.OnceValue(func() edit.Uses { return edit.UsesIn(j.Func) })
	var chosen []*bottomTested
	// Inner loops come first, and a loop around one that changes waits for the next run.
	waits := map[*ir.Loop]bool{}
	for _, loop := range facts.Loops().Loops {
		l := asBottomTested(loop, dom)
		if !waits[loop] && l != nil && l.firstTestLeads(l.Header) && l.findLaterUses(uses()) && j.Allow(l.latch.Pos, "moved the test of the loop back to its top") {
			l.isGuarded = slices.Contains(l.entry.Succs, l.exit) && l.firstTestLeads(l.exit)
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
	// Go picks the registers with the header in mind only in the latch.
	if !slices.ContainsFunc(l.latch.Values, func(v *ir.Value) bool { return l.phiFor[v] != nil }) {
		return nil
	}
	test := l.latch.Control
	isLost := func(v *ir.Value) bool { return l.Contains(v.Block) && l.phiFor[v] == nil }
	if !test.Op.IsCompare() || test.Block != l.latch || slices.ContainsFunc(test.Args, isLost) {
		return nil
	}
	return l
}

// firstTestLeads reports whether the loop's test, of the values on entry, is sure to pick a block wherever the entry goes there.
func (l *bottomTested) firstTestLeads(to *ir.Block) bool {
	test, start := l.latch.Control, edit.Entering(l.Header, l.entry)
	first := &ir.Value{Op: test.Op, Kind: ir.I32, Args: []*ir.Value{start.Of(l.phiFor.Of(test.Args[0])), start.Of(l.phiFor.Of(test.Args[1]))}}
	mustHold := l.latch.Succs[0] == to
	if folded := l.Header.Func.Fold(first); folded != nil && folded.Op == ir.OpConst {
		return (folded.Int != 0) == mustHold
	}
	for _, form := range []*ir.Value{first, narrowed(l.Header.Func, first)} {
		if holds, isKnown := induction.Outcome(l.dom, form, l.entry, to); isKnown {
			return holds == mustHold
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
	// Another loop's test may have left the entry since.
	if l.isGuarded && slices.Contains(top.Preds, l.entry) && slices.Contains(l.exit.Preds, l.entry) {
		l.dropGuard()
	}
}

// dropGuard removes the test before the loop, if the exit gets the same from the first test in it.
func (l *bottomTested) dropGuard() {
	start := edit.Entering(l.Header, l.entry)
	skipping, leaving := edit.Entering(l.exit, l.entry), edit.Entering(l.exit, l.Header)
	if !slices.ContainsFunc(l.exit.Phis, func(phi *ir.Value) bool { return skipping[phi] != start.Of(leaving[phi]) }) {
		l.entry.KeepOnly(l.Header)
	}
}
