package memory

// This file follows, for stores.go, the bytes of one definition along the def-use edges of memory SSA,
// until each is overwritten, read, or at the end of its life.

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/memssa"
)

// staleness says how much of an address may have been computed anew since the definition. Past that,
// the same SSA value is another pointer.
type staleness uint8

const (
	fresh staleness = iota
	// staleSubscript leaves the address in the same object.
	staleSubscript
	staleRoot
)

// liveness is the search for the reads of one definition.
type liveness struct {
	*storeRemover
	definition libc.Definition
	// accesses holds the definition's, by staleness.
	accesses [staleRoot + 1]aliasoracle.Access
	// trims makes the search go on after the first read, and hopeful pass over all that only may read.
	trims, hopeful bool
	// diesInCallers is set if nothing reads the bytes after the return.
	diesInCallers bool

	left int
	// followed holds the bytes that have been, or are being, followed from a version.
	followed map[visit][]span
	fates    map[fateKey]*fate
	// needed is the hull of the bytes that may be read, and reader the first operation found to do so.
	needed span
	reader *ir.Value
	// killer is the last one found to end some bytes.
	killer *fate
}

type visit struct {
	version memssa.Version
	staleness
}

type fateKey struct {
	op *ir.Value
	staleness
}

// fate is what an operation does to the bytes. It reads first.
type fate struct {
	reads   span
	kills   []span
	changes bool
	// how ends the remark on a definition that it kills.
	how string
}

func (f *fate) isNone() bool { return f.reads.isEmpty() && len(f.kills) == 0 && !f.changes }

const (
	overwritten = "it is overwritten before it is read"
	freed       = "it is freed before it is read"
	expired     = "its variable ends before it is read"
)

func (r *storeRemover) newLiveness(op *ir.Value, d libc.Definition) *liveness {
	l := &liveness{storeRemover: r, definition: d, fates: map[fateKey]*fate{}}
	l.accesses[fresh] = r.view.Of(op)
	return l
}

func (l *liveness) op() *ir.Value { return l.accesses[fresh].At }

func (l *liveness) whole() span { return spanOf(l.definition.Place()) }

// accessAt returns the access with an address that shares no stale value with any other.
func (l *liveness) accessAt(stale staleness) aliasoracle.Access {
	if l.accesses[stale].At == nil {
		l.accesses[stale] = l.accesses[fresh]
		l.accesses[stale].Addr = renamed(l.definition.To, stale)
	}
	return l.accesses[stale]
}

// renamed copies the arithmetic of an address, with unknown subscripts, and its root if that is stale too.
func renamed(addr *ir.Value, stale staleness) *ir.Value {
	addr = addr.Resolved()
	twin := *addr
	switch {
	case addr != ir.Root(addr):
		twin.Args = slices.Clone(addr.Args)
		twin.Args[0] = renamed(addr.Args[0], stale)
		forgetSubscript(&twin)
	case stale != staleRoot:
		return addr
	}
	return &twin
}

// forgetSubscript keeps the oracle from relating a copied step to others by its subscript, which holds another number by then.
func forgetSubscript(step *ir.Value) {
	if !step.IsStep() {
		step.Args[1] = &ir.Value{Op: ir.OpParam, Kind: step.Args[1].Kind}
	}
}

// run calls follow on each version that the definition makes until one returns true, and reports whether one has.
func (l *liveness) run(follow func(memssa.Version) bool) bool {
	l.left = maxWalk
	if !l.hopeful {
		l.left = l.steps.grant()
		defer func() { l.steps.refund(l.left) }()
	}
	l.followed = map[visit][]span{}
	l.needed = span{}
	return slices.ContainsFunc(l.memory().After(l.accesses[fresh]), follow)
}

// isDead also leaves in needed what a definition that trims must keep.
func (l *liveness) isDead() bool {
	l.run(func(version memssa.Version) bool { return l.follow(visit{version, fresh}, byteSet{l.whole()}) })
	return l.needed.isEmpty()
}

// need notes bytes that may be read, and reports whether the search has nothing more to learn.
func (l *liveness) need(bytes span) bool {
	l.needed = l.needed.hull(bytes)
	return !l.needed.isEmpty() && (!l.trims || l.kept() == l.whole())
}

// follow looks for the reads of some bytes through a version. Like the next, it reports whether the search is over.
func (l *liveness) follow(at visit, bytes byteSet) bool {
	bytes = bytes.without(l.followed[at]...)
	if len(bytes) == 0 {
		return false
	}
	l.followed[at] = append(l.followed[at], bytes...)
	return slices.ContainsFunc(l.memory().Form().Uses(at.version), func(use memssa.Use) bool { return l.followUse(at, use, bytes) })
}

func (l *liveness) followUse(at visit, use memssa.Use, bytes byteSet) bool {
	l.left--
	if l.left < 0 {
		return l.need(l.whole())
	}
	form := l.memory().Form()
	switch {
	case use.Site == nil:
		return l.follow(visit{use.Next, max(at.staleness, l.stalenessAt(form.Defs[use.Next].Block))}, bytes)
	case use.Site.At == nil:
		return !l.diesInCallers && !l.view.DiesAtReturn(l.accesses[fresh]) && l.need(bytes.within(allBytes()))
	}
	f := l.fateAt(use.Site, form.Defs[at.version], at.staleness)
	if read := bytes.within(f.reads); !read.isEmpty() {
		if l.reader == nil {
			l.reader = use.Site.At
		}
		if l.need(read) {
			return true
		}
	}
	if slices.ContainsFunc(f.kills, func(killed span) bool { return !bytes.within(killed).isEmpty() }) {
		l.killer = f
	}
	return use.Next != at.version && l.follow(visit{use.Next, at.staleness}, bytes.without(f.kills...))
}

func (l *liveness) stalenessAt(join *ir.Block) staleness {
	dom, d := l.facts.Dominators(), l.definition
	switch {
	case !isComputedBefore(dom, ir.Root(d.To), join):
		return staleRoot
	case !isComputedBefore(dom, d.Place().Base, join) || !isComputedBefore(dom, d.Length, join):
		return staleSubscript
	}
	return fresh
}

// fateAt examines a site that the version from def leads to.
func (l *liveness) fateAt(site *memssa.Site, def memssa.Def, stale staleness) *fate {
	key := fateKey{site.At, stale}
	if l.fates[key] != nil {
		return l.fates[key]
	}
	if stale == fresh && !l.hopeful {
		from := pointOfDefinition(def)
		from.Index++
		l.memory().PassOver(l.accesses[fresh], false, from, pointOf(site))
	}
	l.fates[key] = l.examine(site.At, stale)
	return l.fates[key]
}

func (l *liveness) examine(op *ir.Value, stale staleness) *fate {
	a := l.accessAt(stale)
	switch {
	case op.Op == ir.OpExpire && op.Obj == ir.RootObject(a.Addr):
		return &fate{kills: []span{allBytes()}, how: expired}
	case op.Op != ir.OpLoad && !op.HasEffect() || l.isProbe[op]:
		return &fate{}
	}
	f := &fate{reads: l.readBy(op, a)}
	switch {
	case f.reads == allBytes():
	case l.view.Frees(op, a):
		f.kills = []span{allBytes()}
		f.how = freed
	case l.sunk[op]:
		f.changes = true
	default:
		l.findKills(f, op, stale)
	}
	return f
}

// readBy returns the offsets that op may read.
func (l *liveness) readBy(op *ir.Value, a aliasoracle.Access) span {
	if !l.hopeful && l.memory().Reads(op, a) == aliasoracle.No {
		return span{}
	}
	if l.view.Reading(op).IgnoresWrites && l.isOverwrittenAfter(op, a) {
		return span{}
	}
	if read := l.view.SourceOf(op); read.At != nil && !op.Volatile && read.Place().Base == a.Place().Base {
		return spanOf(read.Place())
	}
	if l.hopeful {
		return span{}
	}
	return allBytes()
}

// isOverwrittenAfter reports whether the next write after op, in its block, covers a. Then a is nothing that was set up for op.
func (l *liveness) isOverwrittenAfter(op *ir.Value, a aliasoracle.Access) bool {
	site := l.memory().Site(op)
	for _, next := range l.memory().Form().Sites[site.Block.ID][site.Index+1:] {
		if next.At != nil && next.At.HasEffect() {
			return l.memory().Overwrites(next.At, a)
		}
	}
	return false
}

func (l *liveness) findKills(f *fate, op *ir.Value, stale staleness) {
	a := l.accessAt(stale)
	if !l.hopeful && l.memory().Writes(op, a) == aliasoracle.No {
		return
	}
	f.changes = true
	f.how = overwritten
	place := a.Place()
	if l.memory().Overwrites(op, a) || stale == fresh && l.hasSameLength(op) {
		f.kills = []span{allBytes()}
		return
	}
	for _, written := range l.view.Overwritten(op) {
		switch {
		case written.Covers(place):
			// Overwrites has had its say.
		case written.Covers(place.Extent()):
			f.kills = append(f.kills, allBytes())
		case written.Base == place.Base:
			f.kills = append(f.kills, spanOf(written))
		}
	}
}

// hasSameLength reports whether op writes the very bytes of a definition whose size is no constant.
func (l *liveness) hasSameLength(op *ir.Value) bool {
	other, _ := l.job.World.Models.Definition(op)
	return other.Length != nil && other.Length == l.definition.Length && other.Place() == l.definition.Place()
}
