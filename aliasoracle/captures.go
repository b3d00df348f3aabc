package aliasoracle

// Until some operation has kept the address of a local, the only pointers to it are those
// that its own function computes, and those that a running callee has borrowed
// (lending.go). So the local escapes from that operation on, and not before. A parameter
// by itself never points to it. A caller of setjmp gets no such answers, since it lacks some edges.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// captures says where in a function each of its first locals may have been kept.
type captures struct {
	*tracing
	locals []*ir.Object
	// keptBefore is by value ID. Every entry that is filled in has the bit untraced.
	keptBefore []roots
}

func (c *captures) bit(o *ir.Object) roots {
	if i := slices.Index(c.locals, o); i >= 0 {
		return 1 << i
	}
	return untraced
}

func (v *View) findCaptures() {
	c := v.captures
	for _, o := range v.f.Locals {
		if v.taken[o] && len(c.locals) < maxRoots {
			c.locals = append(c.locals, o)
		}
	}
	c.tracing = v.lending.trace(v.f, func(leaf *ir.Value) roots { return c.bit(leaf.Obj) })
	c.keptBefore = make([]roots, v.f.NumValues())
	within, atEntry := make([]roots, v.f.NumBlocks()), make([]roots, v.f.NumBlocks())
	for _, b := range v.f.Blocks {
		within[b.ID] = untraced
		for _, op := range b.Values {
			c.keptBefore[op.ID] = within[b.ID]
			within[b.ID] |= c.keptBy(op) &^ others
		}
	}
	for work := slices.Clone(v.f.Blocks); len(work) > 0; work = work[1:] {
		for _, next := range work[0].Succs {
			if kept := atEntry[work[0].ID] | within[work[0].ID]; kept&^(atEntry[next.ID]|untraced) != 0 {
				atEntry[next.ID], work = atEntry[next.ID]|kept, append(work, next)
			}
		}
	}
	for _, b := range v.f.Blocks {
		for _, op := range b.Values {
			c.keptBefore[op.ID] |= atEntry[b.ID]
		}
	}
}

// capturedAt returns the bit of the local that a lies in, or 0, and whether it may have
// been kept by the time that op runs.
func (v *View) capturedAt(a Access, op *ir.Value) (local roots, kept bool) {
	o := ir.RootObject(a.Addr)
	if v.Result == nil || v.f.ReturnsTwice || !v.taken[o] || o.Kind != ir.Local {
		return 0, true
	}
	c := v.captures
	if c.tracing == nil {
		v.findCaptures()
	}
	local = c.bit(o) &^ untraced
	return local, int(op.ID) >= len(c.keptBefore) || c.keptBefore[op.ID] == 0 || c.keptBefore[op.ID]&local != 0
}

// missesLocal reports whether a lies in a local that the address of b cannot lead to.
func (v *View) missesLocal(a, b Access) bool {
	local, kept := v.capturedAt(a, b.At)
	if local == 0 {
		return false
	}
	if kept {
		local |= indexed | fetched
	}
	if load := ir.Root(b.Addr); kept && load.Op == ir.OpLoad {
		if _, keptThen := v.capturedAt(a, load); !keptThen {
			local &^= fetched
		}
	}
	return v.captures.of(b.Addr)&local == 0
}

// sparesLocal reports whether a lies in a local that nothing which op lets run can know of.
func (v *View) sparesLocal(op *ir.Value, a Access) bool {
	local, kept := v.capturedAt(a, op)
	return local != 0 && !kept && (op.Op != ir.OpCall || v.captures.ofArguments(op, allRoots)&local == 0)
}
