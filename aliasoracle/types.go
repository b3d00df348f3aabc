package aliasoracle

// C's type rule holds between a write and a read that comes after it. So a pass may not
// use these answers to move a write above a read. A value that a pass makes has no tag.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// apartByType reports whether one access is a read that cannot get what the other wrote.
func apartByType(a, b Access) bool { return !(a.Write && b.Write) && !a.At.Tag.Admits(b.At.Tag) }

// sparedByType is the same for an access and all that the callees of op write, or read.
func (v *View) sparedByType(op *ir.Value, a Access, write bool) bool {
	if a.At.Tag == nil || a.Write && write {
		return false
	}
	origin, procs := v.procsOf(op)
	for _, p := range procs {
		for _, x := range v.facts(a).merged {
			if slices.ContainsFunc(p.CallsAt(origin), func(c *pta.Call) bool { return !v.Result.TypesSpare(c, x.targets, x.size, a.At.Tag, write) }) {
				return false
			}
		}
	}
	return true
}

// sparesAll reports whether a call writes, or reads, no memory at all that a could be.
func (v *View) sparesAll(call *ir.Value, procs []*pta.Proc, a Access, write bool) bool {
	tag := a.At.Tag
	if a.Write && write {
		tag = nil
	}
	return !slices.ContainsFunc(procs, func(p *pta.Proc) bool {
		calls := p.CallsAt(call)
		return len(p.AccessesAt(call)) > 0 || len(calls) != 1 || !v.Result.SparesAll(calls[0], tag, write)
	})
}
