package trees

import (
	"slices"

	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/ir"
)

const (
	// maxTreeDepth keeps expressions within what parsers and readers can take.
	maxTreeDepth = 24
	// minSplitBlock is the size from which the order within a block decides whether Go spills.
	minSplitBlock = 40
)

// Forest is a function whose values are grouped into trees.
type Forest struct {
	*plan.Function
	Dom   *ir.DomTree
	Loops *ir.LoopNest
	// Polls holds the blocks that start with a poll for signals.
	Polls map[*ir.Block]bool
	// Frequency guesses, by block ID, how often each block runs. It is nil where registers are left to Go.
	Frequency []float64

	// uses and folded are by value ID.
	uses     []int32
	folded   []bool
	compound map[*ir.Value]Compound
	// guesses is by the controls of the blocks as they were before any was merged.
	guesses map[*ir.Value]ir.Guess
	// endsBlock holds the values that Go must not move later.
	endsBlock map[*ir.Value]bool
	// dispatchHeader holds, by block ID, the header of the interpreter's loop that dominates the block.
	dispatchHeader []*ir.Block
}

// Form finds the trees of fn. It merges the blocks that && and || can stand for.
func Form(program *plan.Program, fn *plan.Function) *Forest {
	f := &Forest{
		Function: fn, uses: fn.UseCounts(), folded: make([]bool, fn.NumValues()),
		compound: map[*ir.Value]Compound{}, endsBlock: map[*ir.Value]bool{},
	}
	f.noteGuesses()
	f.analyzeFlow()
	f.Polls = program.PollingBlocks(fn, f.Dom, f.Loops)
	if program.Registers.Integer > 0 && len(f.Loops.Loops) > 0 && !fn.ReturnsTwice {
		f.Frequency = fn.Frequencies()
		f.findDispatches()
	}
	sites := make([]useSite, fn.NumValues())
	for _, b := range fn.Blocks {
		if program.Registers.Float > 0 {
			f.findBlockEnds(b)
		}
		f.foldBlock(b, sites)
	}
	f.joinConditions()
	if len(f.compound) > 0 {
		f.analyzeFlow()
	}
	return f
}

func (f *Forest) noteGuesses() {
	f.guesses = map[*ir.Value]ir.Guess{}
	for _, b := range f.Blocks {
		if f.ShowsGuesses && b.Exit == ir.If {
			f.guesses[b.Control] = b.Guess
		}
	}
}

// GuessOf returns what is expected of a control.
func (f *Forest) GuessOf(control *ir.Value) ir.Guess { return f.guesses[control] }

func (f *Forest) analyzeFlow() {
	f.Dom = f.Dominators()
	f.Loops = f.Dom.FindLoops()
}

// IsFolded reports whether v is written where it is used.
func (f *Forest) IsFolded(v *ir.Value) bool { return int(v.ID) < len(f.folded) && f.folded[v.ID] }

// IsUsed reports whether anything reads the result of an operation.
func (f *Forest) IsUsed(v *ir.Value) bool { return f.uses[v.ID] > 0 }

// EndsBlock reports whether a test must follow v. Go orders a block by source position, so it puts
// math.Sqrt, which is in another file, after all else that it can, and spills what that leaves waiting.
func (f *Forest) EndsBlock(v *ir.Value) bool { return f.endsBlock[v] }

func (f *Forest) findBlockEnds(b *ir.Block) {
	if f.Loops.Of(b) == nil || b.Size() < minSplitBlock {
		return
	}
	for _, v := range b.Values {
		if t := f.Targets[v]; t != nil && t.Math == "Sqrt" && v.Kind.IsFloat() && f.IsUsed(v) {
			f.endsBlock[v] = true
		}
	}
}

// HasStatements reports whether b does anything before its exit.
func (f *Forest) HasStatements(b *ir.Block) bool {
	return f.Frame.StartsIn(b) || f.Frame.GuardsIn(b) || f.Polls[b] ||
		slices.ContainsFunc(b.Values, func(v *ir.Value) bool { return !f.IsFolded(v) })
}

// EachLeaf calls visit for each variable that the expression for v reads.
func (f *Forest) EachLeaf(v *ir.Value, visit func(*ir.Value)) {
	switch {
	case f.IsFolded(v):
		for _, a := range v.Args {
			f.EachLeaf(a, visit)
		}
	case v.Block != nil || v.Op == ir.OpParam:
		visit(v)
	}
}

// AnyPart reports whether v, or a value in the expression for it, matches.
func (f *Forest) AnyPart(v *ir.Value, matches func(*ir.Value) bool) bool {
	return matches(v) || f.IsFolded(v) && slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return f.AnyPart(a, matches) })
}

// Clobbers reports whether the Go for v may make a call, which no register survives.
func (f *Forest) Clobbers(v *ir.Value) bool {
	if v.Op == ir.OpMemCopy {
		return !v.Disjoint && !f.Apart(v.Args[0], v.Args[1])
	}
	return v.Op == ir.OpCall && !f.IsInstruction(v)
}

// IsVolatileBlock reports whether v is a volatile access of an aggregate, which barriers surround.
func IsVolatileBlock(v *ir.Value) bool {
	switch v.Op {
	case ir.OpLoad, ir.OpStore:
		return v.Volatile && v.AccessKind() == ir.Struct
	case ir.OpMemCopy, ir.OpMemZero:
		return v.Volatile
	}
	return false
}
