package optimize

// This pass sends an edge straight to where it is bound to go, when the block
// it enters only tests what the edge has just made constant, or compared. Inlining leaves
// many such tests. The block is copied for the edge, so all its effects stay.
// Loop headers are left alone: copying one would give the loop a second entry.

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxThreadedSize bounds the operations copied for one edge.
const maxThreadedSize = 4

func threadJumps(j *job) {
	const rounds = 3
	for range rounds {
		if !threadOnce(j) {
			return
		}
		j.f.Promote()
		j.f.Tidy()
	}
}

func threadOnce(j *job) bool {
	type shortcut struct{ from, via, to *ir.Block }
	var shortcuts []shortcut
	var blocks []*ir.Block
	dom := j.f.Dominators()
	involved := map[*ir.Block]bool{}
	for _, b := range j.f.Blocks {
		if len(b.Phis) == 0 || b.Control == nil || b.Exit == ir.Return || len(b.Values) > maxThreadedSize || !copyable(b) || involved[b] ||
			slices.ContainsFunc(b.Preds, func(p *ir.Block) bool { return dom.Rank(p) >= dom.Rank(b) }) {
			continue
		}
		before := len(shortcuts)
		for i, pred := range b.Preds {
			control := valueAlong(b, i, b.Control)
			switch {
			case control.Op == ir.OpConst && j.allow(b.Pos, func() string { return "skipped a test whose outcome is known" }):
				shortcuts = append(shortcuts, shortcut{pred, b, b.Taken(control)})
			case control.Op.IsCompare() && control.Block == pred && len(pred.Succs) == 1 && len(b.Values) <= 1 &&
				j.allow(b.Pos, func() string { return "branched on a comparison where it is made" }):
				shortcuts = append(shortcuts, shortcut{pred, b, nil})
			}
		}
		if len(shortcuts) > before {
			blocks = append(blocks, b)
			for _, s := range b.Succs {
				involved[s] = true
			}
		}
	}
	if len(blocks) == 0 {
		return false
	}
	isolate(j.f, blocks)
	for _, s := range shortcuts {
		if twin := copyFor(s.via, s.from); s.to != nil {
			twin.KeepOnly(s.to)
		}
	}
	return true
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
		return cmp.Or(foldWith(b.Func, v, func(a *ir.Value) *ir.Value { return valueAlong(b, i, a) }), v)
	}
	return v
}
