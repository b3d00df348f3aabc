package memory

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass keeps a loop-invariant address that the loop writes in a variable:
// loaded before the loop, and stored at its exits.
//
// Nothing else in the loop may write the address, except a rare call, around
// which a named object is stored and loaded again. These loads must not be
// able to fault or race. The stores move to the exits only if nothing else in the loop
// may read the address, and no new store results that another thread could see:
// either every way out has stored, or the oracle shows the memory exclusive.
// Otherwise the stores stay and only the loads go.

const (
	// maxPromoted bounds the variables added to one loop, for want of registers.
	maxPromoted = 8
	// maxDisturbance is how often other operations may touch the address, for each of its own accesses.
	maxDisturbance = 0.25
)

// promotion is the accesses of one address in one loop.
type promotion struct {
	place    ir.Place
	accesses []*ir.Value
	// store is the first of them that writes.
	store *ir.Value
	share float64
	// readers and writers are the other operations that may touch the address.
	readers, writers []*ir.Value
	// promised is set when restrict has kept some operation off those lists.
	promised bool
}

// promoter is the work on one loop.
type promoter struct {
	job *job.Job
	*job.Loop
	// made holds the addresses of the locals that the pass has made, in any loop.
	made map[*ir.Value]bool
	// candidates holds those that are still to be tried, once started is set.
	candidates []*promotion
	started    bool
	promoted   int
}

// Promote is the pass promote.
func Promote(j *job.Job) {
	if !j.PrepareLoops() {
		return
	}
	made := map[*ir.Value]bool{}
	var unfinished []*promoter
	for _, loop := range j.Facts().Loops().Loops {
		unfinished = append(unfinished, &promoter{job: j, Loop: &job.Loop{Loop: loop}, made: made})
	}
	for len(unfinished) > 0 {
		unfinished = promoteOnceInEach(j.Facts(), unfinished)
	}
	if j.Changed() {
		j.Promote()
	}
}

// promoteOnceInEach returns the loops that need another round. A promotion outdates the facts about its
// own loop and those around it, but about no other, so one memory SSA serves a whole round. Inner loops come first.
func promoteOnceInEach(facts *job.Facts, loops []*promoter) (unfinished []*promoter) {
	waiting := map[*ir.Loop]bool{}
	for _, l := range loops {
		if waiting[l.Loop.Loop] || l.promoteNext(facts) {
			waiting[l.Parent] = true
			unfinished = append(unfinished, l)
		}
	}
	return unfinished
}

// promoteNext promotes the first candidate that it can, and reports whether there was one.
func (l *promoter) promoteNext(facts *job.Facts) bool {
	l.Loop = facts.Inspect(l.Loop.Loop)
	if !l.started {
		l.started = true
		l.candidates = l.findCandidates()
	}
	for len(l.candidates) > 0 && l.promoted < maxPromoted && !l.CallsOften() {
		p := l.candidates[0]
		l.candidates = l.candidates[1:]
		if l.try(p) {
			l.promoted++
			return true
		}
	}
	return false
}

// findCandidates returns the invariant addresses that the loop writes, busiest first.
func (l *promoter) findCandidates() []*promotion {
	var list []*promotion
	byPlace := map[ir.Place]*promotion{}
	for _, v := range l.Effects {
		if !v.IsScalarAccess() || !l.IsInvariant(v.Args[0]) || l.made[v.Args[0]] {
			continue
		}
		at := l.job.Func.PlaceOf(v)
		p := byPlace[at]
		if p == nil {
			p = &promotion{place: at}
			byPlace[at] = p
			list = append(list, p)
		}
		p.accesses = append(p.accesses, v)
		p.share += l.Share(v.Block)
		if p.store == nil && v.Op == ir.OpStore {
			p.store = v
		}
	}
	list = slices.DeleteFunc(list, func(p *promotion) bool { return p.share < job.MinShare || p.store == nil || p.hasMixedTypes() })
	slices.SortStableFunc(list, func(a, b *promotion) int { return cmp.Compare(b.share, a.share) })
	return list[:min(len(list), maxLoopCandidates)]
}

func (p *promotion) hasMixedTypes() bool {
	return slices.ContainsFunc(p.accesses, func(v *ir.Value) bool { return v.AccessKind() != p.store.AccessKind() || !v.Tag.Equal(p.store.Tag) })
}

func (p *promotion) isNamed() bool { return p.place.Base.Op == ir.OpAddr }

func (l *promoter) try(p *promotion) bool {
	l.job.BeginCandidate()
	if blocker := l.findConflicts(p); blocker != nil {
		l.job.Miss(p.store, blocker, "in the loop it may also be written by")
		return false
	}
	// What restrict promises of a store that is never made says nothing of the loads.
	if p.promised && !slices.Contains(l.Certain, p.store) {
		l.job.Miss(p.store, nil, "restrict covers it only where it is made")
		return false
	}
	sinks := l.canSink(p)
	if !sinks && !slices.ContainsFunc(p.accesses, func(v *ir.Value) bool { return v.Op == ir.OpLoad }) {
		return false
	}
	view := l.Facts.View()
	if !l.CanLoadBefore(p.store) || len(p.writers) > 0 && !view.MayLoadEarly(view.Of(p.store)) {
		l.job.Miss(p.store, nil, "a load of it before the loop might fault or race")
		return false
	}
	text := "kept " + ir.Describe(p.store.Args[0]) + " in a variable through the loop"
	if !sinks {
		text += ", whose stores stay"
	}
	if !l.job.Allow(p.store.Pos, text) {
		return false
	}
	l.promote(p, sinks)
	return true
}

// findConflicts fills in the readers and writers, up to a writer that rules the promotion out. It returns that one, or nil.
func (l *promoter) findConflicts(p *promotion) *ir.Value {
	own := map[*ir.Value]bool{}
	for _, v := range p.accesses {
		own[v] = true
	}
	disturbance := 0.0
	for c := range l.Conflicts(p.store, func(v *ir.Value) bool { return own[v] }) {
		if c.Writes {
			disturbance += l.Share(c.At.Block)
			// A call could free anything but a named object.
			if !p.isNamed() || c.At.Op != ir.OpCall || disturbance > maxDisturbance*p.share {
				return c.At
			}
			p.writers = append(p.writers, c.At)
		}
		if c.Reads {
			p.readers = append(p.readers, c.At)
		}
		p.promised = p.promised || c.Promised
	}
	return nil
}

// canSink reports whether the stores can move to the exits.
func (l *promoter) canSink(p *promotion) bool {
	others := 0.0
	for _, v := range slices.Concat(p.readers, p.writers) {
		others += l.Share(v.Block)
	}
	// The variable is stored before each other reader and writer.
	if others > maxDisturbance*p.share || others > 0 && !p.isNamed() || len(l.Exiting) == 0 {
		return false
	}
	dom := l.Facts.Dominators()
	lastBeforeExits := dom.CommonOf(l.Exiting)
	alwaysStored := slices.ContainsFunc(p.accesses, func(v *ir.Value) bool { return v.Op == ir.OpStore && dom.Dominates(v.Block, lastBeforeExits) })
	// Memory that is sometimes written may be read-only when it is not.
	view := l.Facts.View()
	return others == 0 && alwaysStored || view.Exclusive(view.Of(p.store))
}

// variable is a local that stands in for the memory at addr, which store writes.
type variable struct{ local, addr, store *ir.Value }

// fill loads the variable from memory.
func (v variable) fill(b *edit.Builder) {
	load := b.At(v.store.Pos).Derived(v.store, ir.OpLoad, v.store.AccessKind(), v.addr)
	load.Type = v.store.Type
	load.Flipped = true
	b.Op(ir.OpStore, ir.Void, v.local, load)
}

// flush stores the variable to memory.
func (v variable) flush(b *edit.Builder) {
	content := b.At(v.store.Pos).Op(ir.OpLoad, v.store.AccessKind(), v.local)
	store := b.Derived(v.store, ir.OpStore, ir.Void, v.addr, content)
	store.Type = v.store.Type
	store.Speculative = true
}

func (l *promoter) promote(p *promotion, sinks bool) {
	f := l.job.Func
	v := variable{addr: addressBefore(l.Loop, p.store.Args[0]), store: p.store}
	v.local = f.Addr(f.NewLocal(ir.NameFor(v.addr), f.ScalarType(p.store.AccessKind()), p.store.Pos))
	l.made[v.local] = true
	v.fill(edit.AtEnd(l.Preheader))
	for _, writer := range p.writers {
		v.fill(edit.After(writer))
	}
	if sinks {
		for _, other := range slices.Concat(p.readers, p.writers) {
			v.flush(edit.Before(other))
		}
		for _, exit := range edit.Exits(l.Loop.Loop) {
			v.flush(edit.AtStart(exit.To))
		}
	}
	for _, access := range p.accesses {
		if access.Op == ir.OpLoad {
			access.Replace(edit.Before(access).Op(ir.OpLoad, access.Kind, v.local))
			continue
		}
		edit.Before(access).Op(ir.OpStore, ir.Void, v.local, access.Args[1])
		if sinks {
			access.Remove()
		}
	}
}
