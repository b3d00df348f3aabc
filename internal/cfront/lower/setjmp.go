package lower

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// pinLocals keeps in memory the locals whose value may reach the second return of
// setjmp along an edge that the graph does not have. C promises that of volatile ones
// only, but programs expect the latest value of all.
func pinLocals(f *ir.Func) {
	f.RemoveUnreachable()
	calls := slices.DeleteFunc(slices.Collect(f.Values()), func(v *ir.Value) bool { return v.Op != ir.OpCall || !v.Sig.ReturnsTwice })
	captured := f.CapturedLocals()
	for _, o := range f.Locals {
		addr := f.Addr(o)
		stores := func(v *ir.Value) bool { return v.Op == ir.OpStore && v.Args[0] == addr }
		reads := func(v *ir.Value) bool { return v.Op == ir.OpLoad && v.Args[0] == addr }
		o.Pinned = captured[o] || !o.Type.Kind.IsScalar() || slices.ContainsFunc(calls, func(call *ir.Value) bool {
			return reaches(call, reads, stores) && reaches(call, stores, nil)
		})
	}
}

// reaches reports whether a wanted operation can run after from, with no barrier between.
func reaches(from *ir.Value, wanted, barrier func(*ir.Value) bool) bool {
	seen := map[*ir.Block]bool{}
	var search func(b *ir.Block, start int) bool
	search = func(b *ir.Block, start int) bool {
		for _, v := range b.Values[start:] {
			if wanted(v) || barrier != nil && barrier(v) {
				return wanted(v)
			}
		}
		return slices.ContainsFunc(b.Succs, func(next *ir.Block) bool {
			visited := seen[next]
			seen[next] = true
			return !visited && search(next, 0)
		})
	}
	return search(from.Block, slices.Index(from.Block.Values, from)+1)
}
