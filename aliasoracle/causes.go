package aliasoracle

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/internal/pta"
)

// Cause is why an answer is "may". The zero Cause is none.
type Cause struct {
	Kind CauseKind
	// Object is set for SameObject, EscapedObject and UnknownCode, and Pointer for UnknownPointer.
	Object  pta.ObjID
	Pointer pta.Node
}

// CauseKind says what two operations have in common.
type CauseKind uint8

// The kinds.
const (
	// NoTargets is an access of which the analysis knows nothing.
	NoTargets CauseKind = iota + 1
	// SamePointer is two accesses from one pointer or variable, at offsets that may meet.
	SamePointer
	SameObject
	// EscapedObject is one that a pointer of unknown origin, or unknown code, may reach.
	EscapedObject
	// UnknownPointer is one that may point into any escaped object.
	UnknownPointer
	// UnknownCode may run during a call or a volatile access, and reach an object that has not escaped through the program's own functions.
	UnknownCode
	// Unordered is a call or a volatile access, during which a jump or another thread may come.
	Unordered
)

// maxSuspects bounds the targets that are tried one by one.
const maxSuspects = 64

// CauseOf returns why the answer to a query is "may".
func (o *Oracle) CauseOf(q Query) Cause {
	a, op, write := q.Access, q.Other.At, q.Kind == Modifies
	if q.Kind == Overlaps {
		write = q.Other.originWrites()
	}
	if op.Op != ir.OpCall && len(op.Args) > 0 && a.Addr != nil && ir.Root(op.Args[0]) == ir.Root(a.Addr) {
		return Cause{Kind: SamePointer}
	}
	key := pairKey{a: o.targetsOf(a), b: o.targetsAt(op, write), call: op.Original(), write: write}
	if o.cache.causes[key] == (Cause{}) {
		o.cache.causes[key] = o.findCause(key.a, key.b, o.calleesOf(op), write)
	}
	return o.cache.causes[key]
}

// Blocking returns why an operation stands in the way of a rewrite of a load or a store.
func (o *Oracle) Blocking(access, blocker *ir.Value) Cause {
	if access.Op != ir.OpLoad && access.Op != ir.OpStore {
		return Cause{}
	}
	a := Access{At: access, Addr: access.Args[0], Write: access.Op == ir.OpStore}
	return o.CauseOf(touches(blocker, a, !a.Write || blocker.Op == ir.OpStore))
}

func (o *Oracle) findCause(mine, theirs *targets, callees modref.Callees, write bool) Cause {
	if len(mine.each) == 0 || len(callees.Procs) == 0 {
		return Cause{Kind: NoTargets}
	}
	r := o.Result
	escaped := Cause{}
	for _, x := range mine.merged {
		tried := 0
		for l := range x.targets.All() {
			if tried == maxSuspects {
				break
			}
			tried++
			byName, otherwise := o.touchesLocation(l, x.size, theirs, callees, write)
			if byName {
				return Cause{Kind: SameObject, Object: r.ObjectOf(l)}
			}
			if otherwise && escaped == (Cause{}) {
				escaped = Cause{Kind: UnknownCode, Object: r.ObjectOf(l)}
				if r.Escaped[escaped.Object] {
					escaped.Kind = EscapedObject
				}
			}
		}
	}
	for _, x := range slices.Concat(mine.each, theirs.each) {
		if r.Sets[x.Addr].Unknown() && escaped == (Cause{}) {
			return Cause{Kind: UnknownPointer, Pointer: x.Addr}
		}
	}
	switch {
	case escaped != Cause{}:
		return escaped
	case len(theirs.each) == 0:
		return Cause{Kind: Unordered}
	}
	return Cause{Kind: NoTargets}
}

// touchesLocation reports whether an operation's own accesses or callees touch l through a known pointer, or else in some other way.
func (o *Oracle) touchesLocation(l pta.Loc, size int64, own *targets, callees modref.Callees, write bool) (byName, otherwise bool) {
	r := o.Result
	single := r.Single(l)
	for _, y := range own.merged {
		byName = byName || r.Effects().Overlap(single, size, r.WithUnknown(y.targets, false), y.size)
		otherwise = otherwise || y.targets.Unknown() && r.Escaped[r.ObjectOf(l)]
	}
	for c := range callees.All() {
		direct, outside := r.CalleesTouch(c, single, size, write)
		isVague := func(callee *pta.Proc) bool { return r.Effects().Of(callee).Footprint(write).IsUnknown() }
		byName = byName || direct && (!r.Escaped[r.ObjectOf(l)] || !slices.ContainsFunc(r.Graph().Callees[c.ID], isVague))
		otherwise = otherwise || direct || outside
	}
	return byName, otherwise
}
