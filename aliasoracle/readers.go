package aliasoracle

// A call that only reads is a load of all that it reads. That may lie in no region of the caller, so
// its edges are those of the region for unknown accesses, of which every write has a χ.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/modref"
	"github.com/levcc/levcc/memssa"
)

// Reading says whether op is a call that only reads.
func (v *View) Reading(op *ir.Value) modref.Reading { return v.oracle.cache.readers.Of(op) }

// mayRepeatReading reports whether some call that reads memory, and does nothing else, may run twice.
func (m *Memory) mayRepeatReading(sites []*site) bool {
	called := map[*ir.Object]bool{}
	for _, s := range sites {
		reading := m.view.Reading(s.At)
		if reading.Restraint == modref.Unrestrained || reading.IsConstant() {
			continue
		}
		if called[s.At.Callee()] || m.isCyclic(s.At.Block) {
			return true
		}
		called[s.At.Callee()] = true
	}
	return false
}

// BeforeCall returns the version that reaches such a call, if it may run twice.
func (m *Memory) BeforeCall(call *ir.Value) (memssa.Version, bool) {
	for v := range m.anywhere.all() {
		if mu := m.sites[call.ID].MuOf(v); mu != nil {
			return mu.Version, true
		}
	}
	return 0, false
}

// DisturbedIn returns an operation of the loop that may write what such a call reads, or nil.
func (m *Memory) DisturbedIn(loop *ir.Loop, call *ir.Value) *ir.Value {
	if m.view.Reading(call).IsConstant() {
		return nil
	}
	if _, isLinked := m.BeforeCall(call); !isLinked {
		return call
	}
	for _, s := range m.linkedIn(loop, m.anywhere) {
		if m.disturbs(s.At, call, loop) {
			return s.At
		}
	}
	return nil
}

// Disturbs reports whether op may write what such a call reads.
func (m *Memory) Disturbs(op, call *ir.Value) bool { return m.disturbs(op, call, nil) }

// disturbs takes a loop as ask does.
func (m *Memory) disturbs(op, call *ir.Value, loop *ir.Loop) bool {
	view := m.view
	if !op.HasEffect() || view.Reading(op).Restraint != modref.Unrestrained {
		return false
	}
	_, written := view.ownAccesses(op)
	if written.At != nil && m.callReads(call, written, loop) {
		return true
	}
	if written.At != nil && !op.Volatile {
		return false
	}
	reading := view.Reading(call)
	return reading.Anything || slices.ContainsFunc(reading.Reads, func(read modref.Read) bool { return view.callTouches(op, accessOf(read), true) })
}

func (m *Memory) callReads(call *ir.Value, written Access, loop *ir.Loop) bool {
	q := touches(call, written, false)
	answer := m.view.answer(q)
	isPromised := answer != No && !written.At.Volatile && m.promisedApart(written, call, false, loop)
	if isPromised {
		answer = No
	}
	m.view.count(q, answer, isPromised || m.view.answerLocally(q) == No)
	return answer != No
}

// accessOf returns a read as one in an activation of its own.
func accessOf(read modref.Read) Access {
	a := Access{At: &ir.Value{Op: ir.OpLoad, Origin: read.Op, Activation: -1}, Addr: &ir.Value{Op: ir.OpLoad, Kind: ir.Ptr}}
	if read.Place.Base != nil {
		return a.Narrowed(read.Place)
	}
	return a
}

// readsElsewhere reports whether the addresses show that op is a call which only reads, and not a.
func (v *View) readsElsewhere(op *ir.Value, a Access) bool {
	reading := v.Reading(op)
	return reading.Restraint >= modref.OnlyReads && !reading.Anything && !slices.ContainsFunc(reading.Reads, func(read modref.Read) bool {
		return read.Place.Base == nil || v.aliasLocally(accessOf(read), a) != No
	})
}
