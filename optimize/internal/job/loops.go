package job

// This file has the facts about one loop that the passes which move accesses out of it share.

import (
	"iter"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
)

const (
	// MinShare is the share of iterations in which an operation must run to be worth a register.
	MinShare = 0.2
	// maxCallShare is the number of calls per iteration past which keeping a
	// value is no gain, since Go saves and reloads it around each.
	maxCallShare = 0.5
	// maxLookBack bounds the operations before a loop that are searched for an access.
	maxLookBack = 400
)

// PrepareLoops gives each loop a preheader and exits of its own, and reports whether there is a loop.
// The blocks that stay empty go again after the pass.
func (j *Job) PrepareLoops() bool {
	loops := j.Facts().Loops().Loops
	if len(loops) == 0 {
		return false
	}
	j.Reshape()
	for _, loop := range loops {
		loop.Header.Gather(loop.Entries())
	}
	nest := j.Facts().Loops()
	j.Reshape()
	for _, b := range slices.Clone(j.Func.Blocks) {
		loop := nest.Of(b)
		for _, s := range slices.Clone(b.Succs) {
			if loop != nil && !loop.Contains(s) && len(s.Preds) > 1 {
				b.SplitEdge(s)
			}
		}
	}
	j.Func.RemoveUnreachable()
	return true
}

// Loop is a loop that has been prepared.
type Loop struct {
	*ir.Loop
	Facts     *Facts
	Preheader *ir.Block
	// Exiting lists the blocks with an edge that leaves the loop.
	Exiting []*ir.Block
	// Effects lists the operations that may touch memory.
	Effects []*ir.Value
	// Certain lists the accesses that the first iteration is sure to reach.
	Certain []*ir.Value
	// FirstStop is the call or volatile access that follows those, if the first iteration is sure to reach that too.
	FirstStop *ir.Value
	// callShare is the expected number of calls in an iteration.
	callShare float64
	// last is the last block that every iteration passes, whether it repeats or leaves.
	last *ir.Block
}

// Inspect returns the facts about a loop, as its blocks now are.
func (f *Facts) Inspect(loop *ir.Loop) *Loop {
	dom := f.Dominators()
	l := &Loop{Loop: loop, Facts: f, Preheader: dom.Idom(loop.Header)}
	for _, b := range loop.Blocks {
		if loop.IsLeftBy(b) {
			l.Exiting = append(l.Exiting, b)
		}
		for _, v := range b.Values {
			if v.Op == ir.OpLoad || v.HasEffect() {
				l.Effects = append(l.Effects, v)
			}
			if l.isRealCall(v) {
				l.callShare += l.Share(b)
			}
		}
	}
	l.last = dom.CommonOf(slices.Concat(l.Exiting, l.Latches()))
	l.findCertain()
	return l
}

// Conflicts yields the operations of the loop that may write what op accesses, and those that may read it if op
// writes. It leaves out those that skip, if set, picks.
func (l *Loop) Conflicts(op *ir.Value, skip func(*ir.Value) bool) iter.Seq[aliasoracle.Conflict] {
	return l.Facts.Memory().Conflicts(l.Loop, l.Facts.View().Of(op), skip)
}

func (l *Loop) isRealCall(v *ir.Value) bool {
	return v.Op == ir.OpCall && !l.Facts.job.World.Models.IsInert(v)
}

// mayStop reports whether a run may end, or wait for another thread, at v.
func (l *Loop) mayStop(v *ir.Value) bool { return v.Volatile || l.isRealCall(v) }

// findCertain collects the accesses that come before every way to end or stop an iteration.
// The order of the blocks does not tell: the body of an inner loop may stand after its exit.
func (l *Loop) findCertain() {
	ends := []*ir.Block{l.last}
	for _, v := range l.Effects {
		if l.mayStop(v) {
			ends = append(ends, v.Block)
		}
	}
	dom := l.Facts.Dominators()
	last := dom.CommonOf(ends)
	for _, v := range l.Effects {
		if !dom.Dominates(v.Block, last) {
			continue
		}
		if l.mayStop(v) {
			l.FirstStop = v
			return
		}
		if v.IsScalarAccess() {
			l.Certain = append(l.Certain, v)
		}
	}
}

// CallsOften reports whether calls would cost the loop whatever it keeps in registers.
func (l *Loop) CallsOften() bool { return l.callShare > maxCallShare }

// AlwaysRuns reports whether every iteration that ends has passed b.
func (l *Loop) AlwaysRuns(b *ir.Block) bool { return l.Facts.Dominators().Dominates(b, l.last) }

// Share returns the expected runs of b in one iteration.
func (l *Loop) Share(b *ir.Block) float64 { return l.Facts.Frequency(b) / l.Facts.Frequency(l.Header) }

// IsInvariant reports whether v is computed before the loop, constant steps aside.
func (l *Loop) IsInvariant(v *ir.Value) bool { return !l.Contains(ir.Split(v).Base.Block) }

// CanLoadBefore reports whether a load, in the preheader, of what the access touches can neither fault nor race.
func (l *Loop) CanLoadBefore(access *ir.Value) bool {
	view := l.Facts.View()
	at := l.Header.Func.PlaceOf(access)
	mayLoadEarly := view.MayLoadEarly(view.Of(access))
	if mayLoadEarly && at.InNamedObject() {
		return true
	}
	vouches := func(v *ir.Value) bool {
		if !v.IsScalarAccess() {
			return false
		}
		other := l.Header.Func.PlaceOf(v)
		return other == at || mayLoadEarly && structUpTo(v, other).Covers(at)
	}
	return slices.ContainsFunc(l.Certain, vouches) || l.justFollows(vouches)
}

// structUpTo returns the bytes that exist because an access is made: a struct does, from its start
// up to any member that is accessed. Without a struct it returns the zero Place.
func structUpTo(access *ir.Value, at ir.Place) ir.Place {
	member := access.Args[0]
	if member.Op != ir.OpField || member.Type == nil {
		return ir.Place{}
	}
	at.Offset -= member.Int
	at.Size += member.Int
	return at
}

// justFollows reports whether the only path to the loop has such an operation, and nothing since that could free memory.
func (l *Loop) justFollows(wanted func(*ir.Value) bool) bool {
	left := maxLookBack
	for b := l.Preheader; left > 0; b = b.Preds[0] {
		for _, v := range slices.Backward(b.Values) {
			if wanted(v) {
				return true
			}
			if v.Op == ir.OpCall || v.Volatile {
				return false
			}
		}
		if len(b.Preds) != 1 {
			return false
		}
		left -= 1 + len(b.Values)
	}
	return false
}
