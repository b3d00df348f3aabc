package aliasoracle

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
)

// Until some operation has captured the address of a local, the only pointers to it are those
// that its own function computes, and those that a running callee has been passed. So the local
// escapes from that operation on, and not before. A parameter by itself never points to it. A
// caller of setjmp gets no such answers, since it lacks some edges.

// localCaptures says where in a function each of its first locals may have been captured.
type localCaptures struct {
	trace *modref.Trace
	bits  map[*ir.Object]modref.Roots
	// before is by value ID. Every entry that is filled in has the bit Untraced.
	before []modref.Roots
}

func (v *View) findCaptures() {
	c := v.captures
	c.bits = map[*ir.Object]modref.Roots{}
	for _, o := range v.f.Locals {
		if v.taken[o] && len(c.bits) < modref.MaxRoots {
			c.bits[o] = 1 << len(c.bits)
		}
	}
	c.trace = v.oracle.captures.Trace(v.f, func(leaf *ir.Value) modref.Roots { return cmp.Or(c.bits[leaf.Obj], modref.Untraced) })
	c.before = make([]modref.Roots, v.f.NumValues())
	within := make([]modref.Roots, v.f.NumBlocks())
	for _, b := range v.f.Blocks {
		for _, op := range b.Values {
			c.before[op.ID] = within[b.ID] | modref.Untraced
			within[b.ID] |= c.trace.CapturedBy(op)
		}
	}
	atStart := capturedAtStart(v.f, within)
	for _, b := range v.f.Blocks {
		for _, op := range b.Values {
			c.before[op.ID] |= atStart[b.ID]
		}
	}
}

// capturedAtStart returns, by block ID, what some path has captured before the block, given what each captures itself.
func capturedAtStart(f *ir.Func, within []modref.Roots) []modref.Roots {
	atStart := make([]modref.Roots, f.NumBlocks())
	for work := slices.Clone(f.Blocks); len(work) > 0; work = work[1:] {
		atEnd := atStart[work[0].ID] | within[work[0].ID]
		for _, next := range work[0].Succs {
			if atEnd&^atStart[next.ID] != 0 {
				atStart[next.ID] |= atEnd
				work = append(work, next)
			}
		}
	}
	return atStart
}

// capturedAt returns the bit of the local that a lies in, or 0, and whether it may have
// been captured by the time that op runs.
func (v *View) capturedAt(a Access, op *ir.Value) (local modref.Roots, captured bool) {
	o := ir.RootObject(a.Addr)
	if v.result == nil || v.f.ReturnsTwice || !v.taken[o] || o.Kind != ir.Local {
		return 0, true
	}
	c := v.captures
	if c.trace == nil {
		v.findCaptures()
	}
	local = c.bits[o]
	return local, int(op.ID) >= len(c.before) || c.before[op.ID] == 0 || c.before[op.ID]&local != 0
}

// missesLocal reports whether a lies in a local that the address of b cannot lead to.
func (v *View) missesLocal(a, b Access) bool {
	leading, captured := v.capturedAt(a, b.At)
	if leading == 0 {
		return false
	}
	if captured {
		leading |= modref.Indexed | modref.Loaded
	}
	if load := ir.Root(b.Addr); captured && load.Op == ir.OpLoad {
		if _, capturedThen := v.capturedAt(a, load); !capturedThen {
			leading &^= modref.Loaded
		}
	}
	return v.captures.trace.Of(b.Addr)&leading == 0
}

// sparesLocal reports whether a lies in a local that nothing which op lets run can know of.
func (v *View) sparesLocal(op *ir.Value, a Access) bool {
	local, captured := v.capturedAt(a, op)
	return local != 0 && !captured && (op.Op != ir.OpCall || v.captures.trace.OfArguments(op, modref.AllRoots)&local == 0)
}
