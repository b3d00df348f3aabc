package aliasoracle

// This file finds what a call is sure to overwrite, and whether it does so unread.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxCertainWrites bounds the addresses of one function that are looked at.
const maxCertainWrites = 32

// calleeWrite is a store that every return of a function has made, at an offset
// from a parameter or a global.
type calleeWrite struct {
	param        int64
	global       *ir.Object
	offset, size int64
}

type sizedAddress struct {
	ir.Address
	size int64
}

func (w sizedAddress) covers(at sizedAddress) bool {
	return w.Base == at.Base && w.Offset <= at.Offset && at.Offset+at.size <= w.Offset+w.size
}

func covers(writes []sizedAddress, a Access) bool {
	at := sizedAddress{ir.Split(a.Addr), a.Size}
	return slices.ContainsFunc(writes, func(w sizedAddress) bool { return w.covers(at) })
}

// sameLocation reports whether the analysis shows the store op to write the very bytes of a.
func (v *View) sameLocation(op *ir.Value, a Access) bool {
	if op.Op != ir.OpStore || v.Result == nil || v.f.AccessSize(op) != a.Size {
		return false
	}
	id := v.Identity(v.Of(op))
	return id != Identity{} && id == v.Identity(a)
}

// onEveryPath reports whether f meets an operation at which it stops before it meets one
// that fails, or a return.
func onEveryPath(f *ir.Func, stops, fails func(*ir.Value) bool) bool {
	seen := make([]bool, f.NumBlocks())
	for work := []*ir.Block{f.Entry()}; len(work) > 0; work = work[1:] {
		b := work[0]
		if seen[b.ID] {
			continue
		}
		seen[b.ID] = true
		failed := false
		if slices.ContainsFunc(b.Values, func(op *ir.Value) bool { failed = fails(op); return failed || stops(op) }) {
			if failed {
				return false
			}
		} else if work = append(work, b.Succs...); b.Exit == ir.Return {
			return false
		}
	}
	return true
}

// certainWrites returns the must-mod set of f. Rewrites of f keep it valid: a
// store is dropped only when nothing can tell. Stores that a pass has added do not count.
// They may put back what f has loaded, and the analysis knows nothing of that load.
func (o *Oracle) certainWrites(f *ir.Func) []calleeWrite {
	writes, ok := o.mustWrites[f]
	if ok || f.Blocks == nil || f.ReturnsTwice {
		return writes
	}
	o.mustWrites[f] = nil
	var candidates []sizedAddress
	byOp := make([][]sizedAddress, f.NumValues())
	returning := f.Returning()
	for op := range f.Values() {
		if op.Speculative {
			continue
		}
		byOp[op.ID] = o.certainAccesses(f, op)
		for _, w := range byOp[op.ID] {
			outer := w.Base.Op == ir.OpParam || w.Base.Op == ir.OpAddr && w.Base.Obj.Kind == ir.Global
			if outer && returning[op.Block.ID] && len(candidates) < maxCertainWrites && !slices.Contains(candidates, w) {
				candidates = append(candidates, w)
			}
		}
	}
	for _, w := range candidates {
		overwrites := func(op *ir.Value) bool {
			return slices.ContainsFunc(byOp[op.ID], func(other sizedAddress) bool { return other.covers(w) })
		}
		if onEveryPath(f, overwrites, func(*ir.Value) bool { return false }) {
			writes = append(writes, calleeWrite{w.Base.Int, w.Base.Obj, w.Offset, w.size})
		}
	}
	o.mustWrites[f] = writes
	return writes
}

// inCaller returns the address of w at a call in f.
func (w calleeWrite) inCaller(f *ir.Func, call *ir.Value) (at sizedAddress, ok bool) {
	switch {
	case w.global != nil:
		at.Base = f.Addr(w.global)
	case int(w.param)+1 < len(call.Args):
		at.Address = ir.Split(call.Args[w.param+1])
	default:
		return at, false
	}
	at.Offset, at.size = at.Offset+w.offset, w.size
	return at, true
}

// certainAccesses returns what op has overwritten if it completes.
func (o *Oracle) certainAccesses(f *ir.Func, op *ir.Value) []sizedAddress {
	switch op.Op {
	case ir.OpStore, ir.OpMemCopy, ir.OpMemZero:
		return []sizedAddress{{ir.Split(op.Args[0]), f.AccessSize(op)}}
	case ir.OpCall:
	default:
		return nil
	}
	callee := op.Callee().Body()
	if callee == nil || o.Result == nil {
		return nil
	}
	var list []sizedAddress
	for _, w := range o.certainWrites(callee) {
		if at, ok := w.inCaller(f, op); ok {
			list = append(list, at)
		}
	}
	return list
}

type unreadKey struct {
	callee *ir.Func
	calleeWrite
}

// overwritesUnread reports whether op is a call that writes all of a before anything
// may read it.
func (v *View) overwritesUnread(op *ir.Value, a Access) bool {
	if op.Op != ir.OpCall || op.Callee().Body() == nil || v.Result == nil {
		return false
	}
	callee := op.Callee().Body()
	return slices.ContainsFunc(v.certainWrites(callee), func(w calleeWrite) bool {
		at, ok := w.inCaller(v.f, op)
		if !ok || !covers([]sizedAddress{at}, a) {
			return false
		}
		unread, key := v.memory().unread, unreadKey{callee, w}
		if _, known := unread[key]; !known {
			unread[key] = false
			unread[key] = v.For(callee, v.pass).writesFirst(w)
		}
		return unread[key]
	})
}

func (v *View) writesFirst(w calleeWrite) bool {
	a := Access{Addr: &ir.Value{Op: ir.OpField, Kind: ir.Ptr, Int: w.offset}, Size: w.size, Write: true}
	if w.global != nil {
		a.Addr.Args = []*ir.Value{v.f.Addr(w.global)}
	} else {
		a.Addr.Args = []*ir.Value{v.f.Params[w.param]}
	}
	overwrites := func(op *ir.Value) bool { return covers(v.certainAccesses(v.f, op), a) }
	// A store that covers the bytes lends them its targets. Without one they could be anywhere.
	a.At = a.Addr
	for op := range v.f.Values() {
		if op.Op != ir.OpCall && overwrites(op) {
			a.At = op
		}
	}
	return onEveryPath(v.f, overwrites, func(op *ir.Value) bool {
		return mayRead(op) && v.reads(op, a) != No && !v.overwritesUnread(op, a)
	})
}

// MustWrites names the memory that f overwrites on every path that returns.
func (o *Oracle) MustWrites(f *ir.Func) []string {
	var names []string
	for _, w := range o.certainWrites(f) {
		if w.global != nil {
			names = append(names, w.global.Name+w.global.Type.ScalarAt(w.offset))
		} else {
			names = append(names, "*"+f.Params[w.param].String()+(*ir.Type)(nil).ScalarAt(w.offset))
		}
	}
	slices.Sort(names)
	return slices.Compact(names)
}
