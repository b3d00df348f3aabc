package aliasoracle

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
)

// This file says whether an operation is sure to overwrite an access, and whether it does so unread.

// covers reports whether op, if it completes, has overwritten a through the same pointer.
func (v *View) covers(op *ir.Value, a Access) bool {
	return modref.Cover(v.Overwritten(op), a.Place())
}

// sameLocation reports whether the analysis shows the store op to write the very bytes of a.
func (v *View) sameLocation(op *ir.Value, a Access) bool {
	if op.Op != ir.OpStore || v.result == nil || v.f.AccessSize(op) != a.Size {
		return false
	}
	id := v.Identity(v.Of(op))
	return id != Identity{} && id == v.Identity(a)
}

type unreadKey struct {
	callee *ir.Func
	write  modref.Write
}

// Overwritten returns what op has overwritten if it completes.
func (v *View) Overwritten(op *ir.Value) []ir.Place { return v.oracle.cache.mustMod.Overwritten(op) }

// Frees reports whether op, if it completes, has freed the block of a through the same pointer.
func (v *View) Frees(op *ir.Value, a Access) bool {
	return op.Op == ir.OpCall && slices.Contains(v.oracle.cache.mustMod.Freed(op), ir.Root(a.Addr))
}

// overwritesUnread reports whether op is a call that writes or frees all of a before anything
// may read it.
func (v *View) overwritesUnread(op *ir.Value, a Access) bool {
	callee := op.Body()
	if callee == nil || v.result == nil {
		return false
	}
	cache := &v.oracle.cache
	return slices.ContainsFunc(cache.mustMod.Of(callee), func(w modref.Write) bool {
		w, ok := inCallee(w, op, a.Place())
		if !ok {
			return false
		}
		key := unreadKey{callee, w}
		if _, known := cache.unread[key]; !known {
			// A recursive call may read it.
			cache.unread[key] = false
			cache.unread[key] = v.oracle.For(callee, v.pass).writesFirst(w)
		}
		return cache.unread[key]
	})
}

// WriteInCallee returns a place that a call is sure to overwrite, in the terms of its callee.
func (v *View) WriteInCallee(call *ir.Value, place ir.Place) (modref.Write, bool) {
	for _, w := range v.oracle.cache.mustMod.Of(call.Body()) {
		if part, ok := inCallee(w, call, place); ok && !w.Frees {
			return part, true
		}
	}
	return modref.Write{}, false
}

// inCallee returns the part of a callee's write that takes in a place of the caller, if it has one.
func inCallee(w modref.Write, call *ir.Value, place ir.Place) (modref.Write, bool) {
	at, ok := w.AtCall(call)
	switch {
	case !ok || !w.Frees && !at.Covers(place):
		return w, false
	case at.Base != place.Base:
		// The callee must read none of the block.
		w.Offset = -ir.Unbounded
		w.Size = 2 * ir.Unbounded
		return w, ir.Root(at.Base) == ir.Root(place.Base)
	}
	w.Offset += place.Offset - at.Offset
	w.Size = place.Size
	return w, true
}

// writesFirst reports whether every path through the function makes the write before anything may read those bytes.
func (v *View) writesFirst(w modref.Write) bool {
	base := w.Base(v.f)
	addr := &ir.Value{Op: ir.OpField, Kind: ir.Ptr, Int: w.Offset, Args: []*ir.Value{base}}
	a := Access{At: addr, Addr: addr, Size: w.Size, Write: true}
	// A store that covers the bytes gives them its targets. Without one they could be anywhere.
	for op := range v.f.Values() {
		if op.Op != ir.OpCall && v.covers(op, a) {
			a.At = op
		}
	}
	ends := v.f.FollowPathsUnlessNull(base, func(op *ir.Value) ir.PathEnds {
		switch {
		case mayRead(op) && v.reads(op, a) != No && !v.overwritesUnread(op, a):
			return ir.PathFails
		case v.covers(op, a) || v.Frees(op, a):
			return ir.PathMeets
		}
		return 0
	})
	return ends&(ir.PathFails|ir.PathReturns) == 0
}

// MustWrites names the memory that f overwrites on every path that returns.
func (o *Oracle) MustWrites(f *ir.Func) []string {
	var names []string
	for _, w := range o.cache.mustMod.Of(f) {
		if !w.Frees {
			names = append(names, w.Name(f))
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
