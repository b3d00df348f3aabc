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
	loads, stores := map[*ir.Value][]position{}, map[*ir.Value][]position{}
	for _, b := range f.Blocks {
		for i, v := range b.Values {
			switch v.Op {
			case ir.OpLoad:
				loads[v.Args[0]] = append(loads[v.Args[0]], position{b, i})
			case ir.OpStore:
				stores[v.Args[0]] = append(stores[v.Args[0]], position{b, i})
			}
		}
	}
	captured := f.CapturedLocals()
	for _, o := range f.Locals {
		o.Pinned = captured[o] || !o.Type.Kind.IsScalar() || changesWhileLive(loads[f.Addr(o)], stores[f.Addr(o)])
	}
}

// position is the place of an operation in its block.
type position struct {
	block *ir.Block
	index int
}

// changesWhileLive reports whether a variable is live at some call of setjmp, and may be stored after it.
func changesWhileLive(loads, stores []position) bool {
	live := setjmpsBefore(loads, stores)
	if len(live) == 0 {
		return false
	}
	for call := range setjmpsBefore(stores, nil) {
		if live[call] {
			return true
		}
	}
	return false
}

// setjmpsBefore returns the calls after which one of the positions can run, with no barrier between.
func setjmpsBefore(positions, barriers []position) map[*ir.Value]bool {
	calls, seen := map[*ir.Value]bool{}, map[position]bool{}
	for _, barrier := range barriers {
		seen[barrier] = true
	}
	for work := slices.Clone(positions); len(work) > 0; work = work[1:] {
		at := work[0]
		if at.index > 0 {
			before := position{at.block, at.index - 1}
			if v := at.block.Values[before.index]; v.Op == ir.OpCall && v.Sig.ReturnsTwice {
				calls[v] = true
			}
			if !seen[before] {
				seen[before] = true
				work = append(work, before)
			}
			continue
		}
		for _, pred := range at.block.Preds {
			if end := (position{pred, len(pred.Values)}); !seen[end] {
				seen[end] = true
				work = append(work, end)
			}
		}
	}
	return calls
}
