package aliasoracle

import (
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
)

// sameActivation reports whether two operations come from one running of one
// function body, so that they share a calling context.
func sameActivation(a, b *ir.Value) bool {
	x, y := a.Original().Block, b.Original().Block
	return a.Activation == b.Activation && x != nil && y != nil && x.Func == y.Func
}

// Alias reports whether a and b overlap. Where they share an SSA value, it is
// taken to hold the same pointer in both.
func (v *View) Alias(a, b Access) Answer {
	q := Query{Kind: Overlaps, Access: a, Other: b}
	answer := v.answer(q)
	v.count(q, answer, v.answerLocally(q) == No)
	return answer
}

func (v *View) alias(a, b Access) Answer {
	if answer := v.aliasLocally(a, b); answer != May || v.result == nil {
		return answer
	}
	if apartByType(a, b) || apartByOffset(a, b) || apartByStride(a, b) || v.missesLocal(a, b) || v.missesLocal(b, a) {
		return No
	}
	xs, ys := v.oracle.targetsOf(a), v.oracle.targetsOf(b)
	if len(xs.each) == 0 || len(ys.each) == 0 {
		return May
	}
	if id := v.Identity(a); id != (Identity{}) && id == v.Identity(b) && a.Size == b.Size {
		return Must
	}
	together := sameActivation(a.At, b.At) && !v.mixesContexts
	if !v.meet(xs, ys, together) {
		return No
	}
	// No cloning parts two accesses through one pointer.
	if ir.Root(a.Addr) != ir.Root(b.Addr) {
		v.leavePairsOpen(xs, ys, together)
	}
	return May
}

// apartByType reports whether one access is a read that cannot get what the other wrote.
//
// C's type rule holds between a write and a read that comes after it. So a pass may not
// use these answers to move a write above a read. A value that a pass makes has no tag.
func apartByType(a, b Access) bool { return !(a.Write && b.Write) && !a.At.Tag.Admits(b.At.Tag) }

// Identity stands for one concrete address. The zero Identity is none.
type Identity struct {
	loc        pta.Loc
	activation int32
	known      bool
}

// Identity returns the address of a load or a store, if the analysis shows it to be one place.
func (v *View) Identity(a Access) Identity {
	origin, procs := v.oracle.procsOf(a.At)
	if len(procs) != 1 || a.At.Op != ir.OpLoad && a.At.Op != ir.OpStore {
		return Identity{}
	}
	accesses := procs[0].AccessesAt(origin)
	if len(accesses) != 1 || accesses[0].Size != a.Size {
		return Identity{}
	}
	l, ok := v.oracle.concrete(v.result.Sets[accesses[0].Addr])
	if !ok {
		return Identity{}
	}
	id := Identity{loc: l, known: true}
	if v.result.Objects[v.result.ObjectOf(l)].Kind == pta.Stack {
		// Each inlined copy of a function has its own locals.
		id.activation = a.At.Activation
	}
	return id
}

// concrete returns the location of a set that is one address at any time.
func (o *Oracle) concrete(set *pta.Set) (pta.Loc, bool) {
	r := o.Result
	l, ok := set.Only()
	if !ok || !r.Region(l).Exact() || !r.Unique(r.ObjectOf(l)) {
		return 0, false
	}
	object := r.Objects[r.ObjectOf(l)]
	return l, object.Kind != pta.Stack || !r.Graph().Reentrant[object.Proc.ID]
}
