package optimize

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// copyable reports whether a block's values can pass through scalar locals, and
// none of them must stay one operation.
func copyable(b *ir.Block) bool {
	return !slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
		return v.Kind == ir.Struct || v.Op == ir.OpVLA || v.Op == ir.OpCall && v.Sig.ReturnsTwice
	})
}

// isolate makes the blocks independent of SSA form, so that they can be copied:
// what they define reaches other blocks through locals, until Func.Promote.
func isolate(f *ir.Func, blocks []*ir.Block) {
	users := f.Users()
	controlled := map[*ir.Value][]*ir.Block{}
	for _, b := range f.Blocks {
		if b.Control != nil && b.Control.Block != b {
			controlled[b.Control] = append(controlled[b.Control], b)
		}
	}
	for _, b := range blocks {
		for _, v := range slices.Concat(b.Phis, b.Values) {
			if int(v.ID) >= len(users) {
				continue
			}
			outside := slices.DeleteFunc(users[v.ID], func(u *ir.Value) bool { return u == nil || u.Block == b && u.Op != ir.OpPhi })
			if len(outside)+len(controlled[v]) > 0 {
				f.Spill(v, outside, controlled[v])
			}
		}
	}
}

// copyValues copies the operations and the exit of b to c, but not the edges. copies
// says what b's φs stand for. It returns the map from b's values to c's.
func copyValues(b, c *ir.Block, copies map[*ir.Value]*ir.Value) func(*ir.Value) *ir.Value {
	copyOf := func(v *ir.Value) *ir.Value { return cmp.Or(copies[v], v) }
	for _, v := range b.Values {
		twin := c.Append(b.Func.Clone(v))
		for i, a := range twin.Args {
			twin.Args[i] = copyOf(a)
		}
		copies[v] = twin
	}
	c.Exit, c.Control, c.Cases, c.Pos = b.Exit, copyOf(b.Control), slices.Clone(b.Cases), b.Pos
	return copyOf
}

// copyFor gives pred, a predecessor of the isolated block b, a copy of b.
func copyFor(b, pred *ir.Block) *ir.Block {
	c, copies := b.Func.NewBlock(), map[*ir.Value]*ir.Value{}
	for _, phi := range b.Phis {
		copies[phi] = phi.Args[b.PredIndex(pred)]
	}
	copyOf := copyValues(b, c, copies)
	pred.Redirect(b, c)
	for _, s := range b.Succs {
		c.AddEdge(s)
		for _, phi := range s.Phis {
			phi.Args = append(phi.Args, copyOf(phi.Args[s.PredIndex(b)]))
		}
	}
	return c
}
