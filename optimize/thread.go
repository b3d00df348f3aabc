package optimize

// This pass sends an edge straight to where it is bound to go, when the block
// it enters only tests what the edge has just made constant. Inlining leaves
// many such tests. The block is copied for the edge, so all its effects stay.
// Loop headers are left alone: copying one would give the loop a second entry.

import (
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
			if control.Op == ir.OpConst && j.allow(b.Pos, func() string { return "skipped a test whose outcome is known" }) {
				shortcuts = append(shortcuts, shortcut{pred, b, b.Taken(control)})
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
		copyFor(s.via, s.from).KeepOnly(s.to)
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
		probe := &ir.Value{Op: v.Op, Kind: v.Kind, Int: v.Int}
		for _, a := range v.Args {
			probe.Args = append(probe.Args, valueAlong(b, i, a))
		}
		if folded := b.Func.Fold(probe); folded != nil {
			return folded
		}
	}
	return v
}
