package verify

// This file checks the promises of -pta-api and -pta-allocator. The blocks of allocators are registered apart
// from the memory that they are carved from. A handle that Go forges, or passes as a buffer, fails the check of
// addresses. One that Go writes to has changed between two calls.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

func isCarved(o *pta.Object) bool {
	return o.Kind == pta.Heap && o.Site.Op == ir.OpCall && o.Site.Sig.Allocator != nil
}

// hasDeallocator reports whether the program's end of a block can be seen at all.
func (in *Instrumenter) hasDeallocator() bool {
	return slices.ContainsFunc(in.Calls, func(c *pta.Call) bool {
		return c.At.Op == ir.OpCall && c.At.Sig.Allocator != nil && c.At.Kind != ir.Ptr
	})
}

// beforeAllocator ends the blocks that the call v takes back.
func (e *emitter) beforeAllocator(v *ir.Value) {
	for _, i := range v.Sig.Allocator.Blocks {
		e.call("released", ir.Void, v.Args[i+1])
	}
	e.call("in_allocator", ir.Void, e.number(1))
}

// afterAllocator registers the block that the call v returns. Its size is among the numbers
// that the call passes, or is their product, so the least of them is a lower bound.
func (e *emitter) afterAllocator(v *ir.Value) {
	e.call("in_allocator", ir.Void, e.number(-1))
	row, ok := e.objects.rows[v.Original()]
	if !ok {
		return
	}
	size, count := e.f.Const(ir.U64, 0), 0
	for _, arg := range v.Args[1:] {
		if arg.Kind.IsInt() {
			size = e.call("least", ir.U64, size, e.converted(arg, ir.U64))
			count++
		}
	}
	e.call("carved", ir.Void, v, size, e.number(int(boolean(count == 1))), e.number(int(boolean(v.Sig.Allocator.IsImplied))), e.number(row))
}

// isEntry reports whether f may be called by code that has no checks.
func (in *Instrumenter) isEntry(f *ir.Func) bool {
	g := in.Graph()
	return slices.ContainsFunc(in.ProcsOf(f.Source()), func(p *pta.Proc) bool {
		return g.Entered[p.ID] || slices.ContainsFunc(g.Callers[p.ID], func(c *pta.Call) bool { return !instrumented(c.Caller.Func) })
	})
}

// arrive starts a function under -pta-api.
func (e *emitter) arrive() {
	file, line := e.number(e.tables.file(e.at.File())), e.number(int(e.at.Line))
	switch {
	case e.World.API == nil:
	case e.isEntry(e.f):
		e.call("arrive", ir.Void, file, line)
		for i, t := range e.f.Sig.Params[:min(len(e.f.Sig.Params), len(e.f.Params))] {
			e.hold(e.f.Params[i], t)
		}
	case e.f.Obj != nil && e.f.Obj.External():
		e.call("internal", ir.Void, file, line)
	}
}

// emitCall adds the call v. While it runs Go, no function outside the API may be called.
func (e *emitter) emitCall(v *ir.Value) {
	if !e.callsOut(v) {
		e.list = append(e.list, v)
		return
	}
	e.call("call_out", ir.Void, e.number(1))
	e.list = append(e.list, v)
	e.call("call_out", ir.Void, e.number(-1))
}

// callsOut reports whether v may run Go, and otherwise only entries. A longjmp could leave it unseen.
func (e *emitter) callsOut(v *ir.Value) bool {
	if e.World.API == nil || e.jumps || e.World.Models.Of(v) != nil {
		return false
	}
	g, runsGo := e.Graph(), false
	for _, p := range e.ProcsOf(e.f.Source()) {
		for _, c := range p.CallsAt(v.Original()) {
			if slices.ContainsFunc(g.Callees[c.ID], func(callee *pta.Proc) bool { return !e.isEntry(callee.Func) }) {
				return false
			}
			runsGo = runsGo || g.Unknown[c.ID]
		}
	}
	return runsGo
}

// depart ends such a function at a block that returns.
func (e *emitter) depart(b *ir.Block) {
	if e.World.API == nil || !e.isEntry(e.f) {
		return
	}
	if b.Control != nil {
		e.hold(b.Control, e.f.Sig.Result)
	}
	e.call("depart", ir.Void)
}

// holdSlot follows a load or a store of a handle in a place that Go may share.
func (e *emitter) holdSlot(v *ir.Value) {
	switch {
	case v.Op != ir.OpLoad && v.Op != ir.OpStore || e.World.API.SlotAt(e.f, v.Args[0]) == "":
	case v.Op == ir.OpLoad:
		e.hold(v, v.Type)
	default:
		e.hold(v.Args[1], v.Type)
	}
}

func (e *emitter) hold(v *ir.Value, t *ir.Type) {
	if v.Kind == ir.Ptr && e.World.API.HandleType(t) != "" {
		e.call("hold", ir.Void, v)
	}
}
