package optimize

// This pass keeps a loop-invariant address that the loop writes in a variable:
// loaded before the loop, and stored at its exits.
//
// Nothing else in the loop may write the address, except a rare call, around
// which a named object is stored and loaded again. These loads must not be
// able to fault or race. The stores move to the exits only if nothing else in the loop
// may read the address, and no new store results that another thread could see:
// either every way out has stored, or the oracle shows the memory exclusive.
// Otherwise the stores stay and only the loads go.

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
)

// maxPromoted bounds the variables added to one loop, for want of registers.
const maxPromoted = 8

// promotion is the accesses of one address in one loop.
type promotion struct {
	place    place
	accesses []*ir.Value
	share    float64
	// readers and writers are the other operations that may touch the address.
	readers, writers []*ir.Value
	// promised is set when restrict has kept some operation off those lists.
	promised bool
}

func promoteInLoops(j *job) {
	c := newLoopContext(j)
	if c == nil {
		return
	}
	for _, loop := range c.nest.Loops {
		l := c.inspect(loop)
		promoted := 0
		for _, p := range l.candidates() {
			if promoted < maxPromoted && l.callShare <= maxCallShare && l.tryPromotion(p) {
				promoted++
				c.form = j.currentForm()
				l = c.inspect(loop)
			}
		}
	}
	if j.changed {
		j.f.ResolveCopies()
		j.f.Promote()
	}
}

// candidates returns the invariant addresses that the loop writes, busiest first.
func (l *loopInfo) candidates() []*promotion {
	var list []*promotion
	byPlace := map[place]*promotion{}
	for _, v := range l.effects {
		if !isScalarAccess(v) || !l.invariant(v.Args[0]) || l.isRegister(v) {
			continue
		}
		at := placeOf(l.view.Of(v))
		if byPlace[at] == nil {
			byPlace[at] = &promotion{place: at}
			list = append(list, byPlace[at])
		}
		byPlace[at].accesses, byPlace[at].share = append(byPlace[at].accesses, v), byPlace[at].share+l.share(v.Block)
	}
	list = slices.DeleteFunc(list, func(p *promotion) bool {
		kind := p.accesses[0].AccessKind()
		return p.share < minHoistShare || p.store() == nil || slices.ContainsFunc(p.accesses, func(v *ir.Value) bool { return v.AccessKind() != kind || !v.Tag.Equal(p.accesses[0].Tag) })
	})
	slices.SortStableFunc(list, func(a, b *promotion) int { return compareDescending(a.share, b.share) })
	return list
}

// isRegister reports whether v accesses a variable that this pass has made.
func (l *loopInfo) isRegister(v *ir.Value) bool { return l.registers[v.Args[0]] }

func (p *promotion) store() *ir.Value {
	if i := slices.IndexFunc(p.accesses, func(v *ir.Value) bool { return v.Op == ir.OpStore }); i >= 0 {
		return p.accesses[i]
	}
	return nil
}

func (l *loopInfo) tryPromotion(p *promotion) bool {
	store := p.store()
	access := l.view.Of(store)
	named := p.place.Base.Op == ir.OpAddr
	disturbance, blocker := 0.0, (*ir.Value)(nil)
	l.begin()
	l.memory().Conflicts(l.Loop, access, func(v *ir.Value) bool { return slices.Contains(p.accesses, v) }, func(c aliasoracle.Conflict) bool {
		if c.Writes {
			// A call could free anything but a named object.
			if disturbance += l.share(c.At.Block); !named || c.At.Op != ir.OpCall || disturbance > p.share/4 {
				blocker = c.At
			}
			p.writers = append(p.writers, c.At)
		}
		if p.promised = p.promised || c.Promised; c.Reads {
			p.readers = append(p.readers, c.At)
		}
		return blocker == nil
	})
	if blocker != nil {
		l.miss(store, blocker, "in the loop it may also be written by")
		return false
	}
	// What restrict promises of a store that is never made says nothing of the loads.
	if p.promised && !slices.Contains(l.certain, store) {
		l.miss(store, nil, "restrict covers it only where it is made")
		return false
	}
	sinks := l.canSink(p, access)
	loads := slices.ContainsFunc(p.accesses, func(v *ir.Value) bool { return v.Op == ir.OpLoad })
	if !sinks && !loads {
		return false
	}
	if !l.readable(access) || len(p.writers) > 0 && !l.view.MayLoadEarly(access) {
		l.miss(store, nil, "a load of it before the loop might fault or race")
		return false
	}
	if !l.allow(store.Pos, func() string {
		return "kept " + ir.Describe(store.Args[0]) + " in a variable through the loop" + map[bool]string{false: ", whose stores stay"}[sinks]
	}) {
		return false
	}
	l.promote(p, store, sinks)
	return true
}

func (l *loopInfo) canSink(p *promotion, access aliasoracle.Access) bool {
	others := 0.0
	for _, v := range slices.Concat(p.readers, p.writers) {
		others += l.share(v.Block)
	}
	// The variable is stored before each other reader and writer.
	if others > p.share/4 || others > 0 && p.place.Base.Op != ir.OpAddr || len(l.exiting) == 0 {
		return false
	}
	always := others == 0 && slices.ContainsFunc(p.accesses, func(v *ir.Value) bool { return v.Op == ir.OpStore && l.dominatesAll(v.Block, l.exiting) })
	// Memory that is sometimes written may be read-only when it is not.
	return always || l.view.Exclusive(access)
}

func (l *loopInfo) promote(p *promotion, store *ir.Value, sinks bool) {
	f, kind := l.f, store.AccessKind()
	addr := l.addressBefore(store.Args[0])
	register := f.Addr(f.NewLocal(ir.NameFor(addr), f.ScalarType(kind), store.Pos))
	l.registers[register] = true
	fill := func(b *ir.Block, at int) {
		load := derive(f, store, ir.OpLoad, kind, addr)
		load.Type, load.Flipped = store.Type, true
		b.Insert(at, load, f.NewValue(ir.OpStore, ir.Void, store.Pos, register, load))
	}
	flush := func(b *ir.Block, at int) {
		content := f.NewValue(ir.OpLoad, kind, store.Pos, register)
		write := derive(f, store, ir.OpStore, ir.Void, addr, content)
		write.Type, write.Speculative = store.Type, true
		b.Insert(at, content, write)
	}
	fill(l.preheader, len(l.preheader.Values))
	for _, v := range p.writers {
		fill(v.Block, slices.Index(v.Block.Values, v)+1)
	}
	if sinks {
		for _, v := range slices.Concat(p.readers, p.writers) {
			flush(v.Block, slices.Index(v.Block.Values, v))
		}
		for _, b := range l.exiting {
			for _, s := range b.Succs {
				if !l.Contains(s) {
					flush(s, 0)
				}
			}
		}
	}
	for _, v := range p.accesses {
		at := slices.Index(v.Block.Values, v)
		if v.Op == ir.OpLoad {
			content := f.NewValue(ir.OpLoad, kind, v.Pos, register)
			v.Block.Insert(at, content)
			v.Replace(content)
			continue
		}
		v.Block.Insert(at, f.NewValue(ir.OpStore, ir.Void, v.Pos, register, v.Args[1]))
		if sinks {
			v.Remove()
		}
	}
}
