package optimize

// This pass drops a store that nothing can observe: on every path it is
// overwritten, or its object is freed or dies, before anything may read it; or
// nothing in the whole program reads it.
//
// The oracle counts as readers the code that runs when a call does not return
// (exit handlers, the continuation of setjmp), and other threads at
// synchronization. A path that redefines the address ends the search, since
// beyond that point the same SSA value is another pointer. Volatile stores stay.

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

func removeStores(j *job) {
	view := j.view()
	// Later stores go first, so none is judged by one that is then dropped for it.
	for _, b := range slices.Backward(j.f.Blocks) {
		for i, v := range slices.Backward(b.Values) {
			if v.Volatile || v.Op != ir.OpStore && v.Op != ir.OpMemZero && v.Op != ir.OpMemCopy {
				continue
			}
			search := storeSearch{job: j, view: view, access: view.Of(v), left: maxWalk, reason: "it is overwritten before it is read"}
			search.base = ir.Split(v.Args[0]).Base
			if view.NeverRead(search.access) {
				search.reason = "nothing reads it"
			} else if !search.deadFrom(b, i+1) {
				search.explain(v)
				continue
			}
			if j.allow(v.Pos, func() string { return "removed " + describeOperation(v) + ": " + search.reason }) {
				j.report.StoresRemoved++
				v.Remove()
			}
		}
	}
}

type storeSearch struct {
	*job
	view    *aliasoracle.View
	access  aliasoracle.Access
	base    *ir.Value
	left    int
	visited map[*ir.Block]bool
	reason  string
	reader  *ir.Value
}

// explain reports the reader of a store that a later one in its block repeats.
func (s *storeSearch) explain(store *ir.Value) {
	if !s.options.Remarks || s.reader == nil {
		return
	}
	later := store.Block.Values[slices.Index(store.Block.Values, store)+1:]
	if slices.ContainsFunc(later, func(v *ir.Value) bool { return v.Op == ir.OpStore && placeOf(s.view.Of(v)) == placeOf(s.access) }) {
		s.miss(store, s.reader, "it may be read by")
	}
}

func (s *storeSearch) deadFrom(b *ir.Block, index int) bool {
	for _, v := range b.Values[index:] {
		if v == s.base {
			return false
		}
		if v.Op != ir.OpLoad && !v.HasEffect() {
			continue
		}
		if s.left--; s.left < 0 {
			return false
		}
		if s.frees(v) {
			s.reason = "it is freed before it is read"
			return true
		}
		if s.view.Reads(v, s.access) != aliasoracle.No {
			s.reader = v
			return false
		}
		if s.view.Writes(v, s.access) == aliasoracle.Must {
			return true
		}
	}
	switch b.Exit {
	case ir.Return:
		s.reason = "it is never read again"
		return s.view.DiesAtReturn(s.access)
	case ir.Unreachable:
		return true
	}
	if s.visited == nil {
		s.visited = map[*ir.Block]bool{}
	}
	for _, next := range b.Succs {
		if !s.visited[next] {
			s.visited[next] = true
			if s.left--; s.base.Op == ir.OpPhi && s.base.Block == next || !s.deadFrom(next, 0) {
				return false
			}
		}
	}
	return true
}

// frees reports whether v gives the block that the store is in back to libc.
func (s *storeSearch) frees(v *ir.Value) bool {
	if v.Op != ir.OpCall {
		return false
	}
	m := s.oracle.World().Models.Of(v)
	return m != nil && m.Uses == string(libc.Frees) && !v.Callee().Canonical().Defined && ir.Split(v.Args[1]).Base == s.base
}
