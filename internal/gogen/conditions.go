package gogen

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// compound is a test of two controls, the second of which runs only if the first does not decide.
type compound struct {
	first, second *ir.Value
	// The test holds if the first, or its opposite, does; or else if the second, or its opposite, does.
	negateFirst, negateSecond bool
}

// maxCompound bounds the tests in one condition.
const maxCompound = 8

// joinConditions merges into its predecessor each block that only tests, where the two have
// a successor in common. That is how && and || come back.
func (p *printer) joinConditions() {
	tests := map[*ir.Value]int{}
	for _, b := range slices.Backward(p.Blocks) {
		for side := 0; b.Exit == ir.If && side < 2; side++ {
			shared, next := b.Succs[side], b.Succs[1-side]
			if !p.onlyTests(next, b) || !slices.Contains(next.Succs, shared) || tests[b.Control]+tests[next.Control]+2 > maxCompound ||
				slices.ContainsFunc(shared.Phis, func(phi *ir.Value) bool { return phi.Args[shared.PredIndex(b)] != phi.Args[shared.PredIndex(next)] }) {
				continue
			}
			test := p.NewValue(ir.OpOr, ir.I32, b.Control.Pos, b.Control, next.Control)
			p.compound[test] = compound{b.Control, next.Control, side == 1, next.Succs[0] != shared}
			tests[test], p.folded, p.uses = tests[b.Control]+tests[next.Control]+1, append(p.folded, true), append(p.uses, 1)
			b.Insert(len(b.Values), append(next.Values, test)...)
			other := next.Succs[1-slices.Index(next.Succs, shared)]
			other.Preds[other.PredIndex(next)] = b
			next.Values, next.Preds, next.Succs = nil, nil, []*ir.Block{shared}
			next.KeepOnly(nil)
			b.Control, b.Succs, side = test, []*ir.Block{shared, other}, -1
		}
	}
	p.RemoveUnreachable()
}

func (p *printer) onlyTests(b, pred *ir.Block) bool {
	return b.Exit == ir.If && len(b.Preds) == 1 && len(b.Phis) == 0 && !slices.Contains(p.frame.starts, b) && b != p.frame.guard && !p.polls[b] && !slices.Contains(b.Succs, b) && b != pred &&
		!slices.ContainsFunc(b.Values, func(v *ir.Value) bool { return !p.folded[v.ID] })
}

func (p *printer) compoundCondition(c compound, negate bool) expr {
	first, second := p.condition(c.first, c.negateFirst != negate), p.condition(c.second, c.negateSecond != negate)
	joined := infix(first, map[bool]string{false: "||", true: "&&"}[negate], second)
	if second.precedence == joined.precedence {
		joined.text = joined.text[:len(joined.text)-len(second.text)-2] + second.text
	}
	return joined
}
