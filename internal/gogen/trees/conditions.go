package trees

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxCompound bounds the tests in one condition.
const maxCompound = 8

// Compound is a test of two controls, the second of which runs only if the first does not decide.
type Compound struct {
	First, Second *ir.Value
	// The test holds if the first, or its opposite, does; or else if the second, or its opposite, does.
	NegateFirst, NegateSecond bool
	// operators counts the && and || in it.
	operators int
}

// CompoundOf returns the two tests that v stands for, if it does.
func (f *Forest) CompoundOf(v *ir.Value) (Compound, bool) {
	c, ok := f.compound[v]
	return c, ok
}

// joinConditions merges into its predecessor each block that only tests, where the two have
// a successor in common. That is how && and || come back.
func (f *Forest) joinConditions() {
	for _, b := range slices.Backward(f.Blocks) {
		for side := f.joinableSide(b); side >= 0; side = f.joinableSide(b) {
			f.join(b, side)
		}
	}
	f.RemoveUnreachable()
}

// joinableSide returns the index of the successor that b shares with its other one, or -1.
func (f *Forest) joinableSide(b *ir.Block) int {
	if b.Exit != ir.If {
		return -1
	}
	for side, shared := range b.Succs {
		next := b.Succs[1-side]
		if next != b && f.onlyTests(next) && slices.Contains(next.Succs, shared) &&
			f.operatorsOfJoin(b, next) < maxCompound && shared.GetsSameFrom(b, next) {
			return side
		}
	}
	return -1
}

func (f *Forest) onlyTests(b *ir.Block) bool {
	return b.Exit == ir.If && len(b.Preds) == 1 && len(b.Phis) == 0 && !slices.Contains(b.Succs, b) && !f.HasStatements(b)
}

func (f *Forest) operatorsOfJoin(a, b *ir.Block) int {
	return f.compound[a.Control].operators + f.compound[b.Control].operators + 1
}

func (f *Forest) join(b *ir.Block, side int) {
	shared, next := b.Succs[side], b.Succs[1-side]
	test := f.NewValue(ir.OpOr, ir.I32, b.Control.Pos, b.Control, next.Control)
	f.compound[test] = Compound{
		First: b.Control, NegateFirst: side == 1, Second: next.Control, NegateSecond: next.Succs[0] != shared,
		operators: f.operatorsOfJoin(b, next),
	}
	f.folded = append(f.folded, true)
	f.uses = append(f.uses, 1)
	b.Insert(len(b.Values), append(next.Values, test)...)

	other := next.Succs[1-slices.Index(next.Succs, shared)]
	other.Preds[other.PredIndex(next)] = b
	b.Control = test
	b.Succs = []*ir.Block{shared, other}
	next.Values = nil
	next.Preds = nil
	next.Succs = []*ir.Block{shared}
	next.KeepOnly(nil)
}
