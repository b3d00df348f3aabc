package memory

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
)

// This file searches, for loads.go, what an address holds at a point. It goes from a
// version to its definition, so it sees only the χ of the regions that the address may
// lie in. The loads of the same address come from peers.go.

const (
	// maxReloads bounds the loads that take the place of one, and maxReloadShare how
	// often they run for each time that it would.
	maxReloads     = 2
	maxReloadShare = 0.6
)

// walk is one search for one access.
type walk struct {
	*forwarder
	dom    *ir.DomTree
	memory *aliasoracle.Memory
	own    *access
	access aliasoracle.Access
	peers  []*peers
	// mayReload lets the value be missing on an edge.
	mayReload bool

	left int
	// joins holds those that have been passed, or are being passed.
	joins []*join
	// effects remembers what the χ met so far do to the address.
	effects map[*ir.Value]effect
	blocker *ir.Value
	// crossed is set when the value must survive a call.
	crossed bool
}

// source is a known value, or a join whose edges have sources, or else a reload.
type source struct {
	value *ir.Value
	join  *join
}

func (s source) isReload() bool { return s == source{} }

type join struct {
	block   *ir.Block
	sources []source
	phi     *ir.Value
}

// failure is a join at which the value of some kind at a place is not known.
type failure struct {
	block *ir.Block
	place ir.Place
	kind  ir.Kind
}

// effect is what an operation leaves at the address, or whether it may change it.
type effect struct {
	value    *ir.Value
	clobbers bool
}

func (w *forwarder) newWalk(a *access) *walk {
	s := &walk{
		forwarder: w, dom: w.facts.Dominators(), memory: w.facts.Memory(), own: a, access: w.facts.View().Of(a.site.At),
		peers: []*peers{w.byPlace[a.place]},
	}
	if a.isConcrete() {
		s.peers = append(s.peers, w.byIdentity[a.identity])
	}
	for _, p := range s.peers {
		p.update(s.dom, &w.steps)
	}
	if w.calls == nil {
		w.calls = countCalls(s.memory.Form(), s.dom)
	}
	return s
}

// withReloads returns a second walk for the same access, which need not ask again what this one has.
func (s *walk) withReloads() *walk {
	again := s.newWalk(s.own)
	again.mayReload = true
	again.effects = s.effects
	again.blocker = s.blocker
	return again
}

func (s *walk) search() (source, bool) {
	s.left = s.steps.grant()
	found, ok := s.find(pointOf(s.own.site), s.memory.Before(s.access))
	s.steps.refund(s.left)
	return found, ok
}

// reloadsPay reports whether the reloads that the search has found cost less than the load.
func (s *walk) reloadsPay() bool {
	reloads, runs := 0, 0.0
	known := false
	for _, j := range s.joins {
		for i, from := range j.sources {
			known = known || from.value != nil
			if !from.isReload() {
				continue
			}
			reloads++
			if reloads > maxReloads {
				return false
			}
			runs += s.facts.EdgeFrequency(j.block.Preds[i], j.block)
		}
	}
	return known && !s.crossed && runs <= maxReloadShare*s.facts.Frequency(s.own.site.Block)
}

// carriesLoad reports whether the value comes from another load in an earlier iteration.
func (s *walk) carriesLoad() bool {
	for _, j := range s.joins {
		for i, from := range j.sources {
			v := from.value
			if v != nil && v.Op == ir.OpLoad && v != s.access.At && s.dom.Dominates(j.block, j.block.Preds[i]) && s.dom.Dominates(j.block, v.Block) {
				return true
			}
		}
	}
	return false
}

// isLater compares two points that dominate a third.
func (s *walk) isLater(a, b aliasoracle.Point) bool { return comparePoints(s.dom, a, b) > 0 }

// lastDefinition returns the χ, φ or entry that is nearest among the versions.
func (s *walk) lastDefinition(versions []memssa.Version) (last memssa.Def, at aliasoracle.Point) {
	for i, version := range versions {
		def := s.memory.Form().Defs[version]
		here := startOf(def.Block)
		if def.Site != nil {
			here = pointOf(def.Site)
		}
		if i == 0 || s.isLater(here, at) {
			last = def
			at = here
		}
	}
	return last, at
}

// maxMisfits bounds the loads of another kind that are passed over for an earlier one.
const maxMisfits = 8

// lastLoad returns the nearest load of the address that comes before a point on every path, or nil.
func (s *walk) lastLoad(at aliasoracle.Point) *access {
	var last *access
	for _, p := range s.peers {
		m := p.loads.nearest(s.dom, at)
		for misfits := 0; m != nil && s.contentOf(m.load) == nil; misfits++ {
			m = p.loads.above(s.dom, m)
			if misfits == maxMisfits {
				m = nil
			}
		}
		if m != nil && (last == nil || s.isLater(m.at, pointOf(last.site))) {
			last = m.load
		}
	}
	return last
}

// contentOf returns what other leaves at the address, if it has the same one and a fitting kind.
func (s *walk) contentOf(other *access) *ir.Value {
	same := other.place == s.own.place || other.isConcrete() && other.identity == s.own.identity && other.place.Size == s.own.place.Size
	// A store with another tag gives the memory a new type, even with the same value.
	if !same || s.access.Write && !other.site.At.Tag.Equal(s.access.At.Tag) {
		return nil
	}
	content, kind := other.content.Resolved(), s.access.At.AccessKind()
	if content.Kind == kind || content.Kind.IsInt() && kind.IsInt() {
		return content
	}
	return nil
}

// meeting returns the first block above from, and after to, where paths from the accesses meet. It returns nil if there is none.
func (s *walk) meeting(from, to aliasoracle.Point) *ir.Block {
	var first *ir.Block
	for _, p := range s.peers {
		if m := p.joins.nearest(s.dom, from); m != nil && s.isLater(m.at, to) {
			first = m.at.Block
			to = m.at
		}
	}
	return first
}

// find returns what the address holds at a point, given the versions there.
func (s *walk) find(at aliasoracle.Point, versions []memssa.Version) (source, bool) {
	// If the dominators do not know, the branches that meet on the way still may.
	var meeting *ir.Block
	var atMeeting []memssa.Version
	load := s.lastLoad(at)
	for ; s.left > 0; s.left-- {
		def, defined := s.lastDefinition(versions)
		if load != nil && s.isLater(pointOf(load.site), defined) {
			s.passTo(pointOf(load.site), at)
			return source{value: s.contentOf(load)}, true
		}
		s.passTo(defined, at)
		if meeting == nil {
			meeting = s.meeting(at, defined)
			atMeeting = append(atMeeting[:0], versions...)
		}
		if def.Site == nil {
			if found, ok := s.findOnAllPaths(def.Block, versions); ok {
				return found, true
			}
			break
		}
		e := s.effectOf(def.Site.At)
		if e.value != nil {
			return source{value: e.value}, true
		}
		if e.clobbers {
			break
		}
		s.stepOver(def.Site, versions)
		at = defined
	}
	if meeting == nil {
		return source{}, false
	}
	return s.findOnAllPaths(meeting, atMeeting)
}

// stepOver replaces the versions that a site defines by those before it.
func (s *walk) stepOver(site *memssa.Site, versions []memssa.Version) {
	for i, version := range versions {
		if def := s.memory.Form().Defs[version]; def.Site == site {
			versions[i] = site.ChiOf(def.Var).Old
		}
	}
	s.crossed = s.crossed || site.At.Op == ir.OpCall
}

// passTo notes what lies after one point and before another, which has no χ of the address.
func (s *walk) passTo(after, to aliasoracle.Point) {
	from := aliasoracle.Point{Block: after.Block, Index: after.Index + 1}
	if !s.mayReload {
		s.memory.PassOver(s.access, true, from, to)
	}
	s.crossed = s.crossed || s.calls.before(to) > s.calls.before(from)
}

func (s *walk) effectOf(v *ir.Value) effect {
	e, known := s.effects[v]
	if known {
		return e
	}
	e = s.examine(v)
	if e.clobbers && s.blocker == nil {
		s.blocker = v
	}
	if s.effects == nil {
		s.effects = map[*ir.Value]effect{}
	}
	s.effects[v] = e
	return e
}

func (s *walk) examine(v *ir.Value) effect {
	if other := s.accesses[v]; other != nil && s.contentOf(other) != nil {
		// A store that is gone had the value that was there.
		if v.Op == ir.OpStore && !s.memory.Overwrites(v, s.access) {
			return effect{clobbers: true}
		}
		return effect{value: s.contentOf(other)}
	}
	if !v.HasEffect() {
		return effect{}
	}
	answer := s.memory.Writes(v, s.access)
	if answer == aliasoracle.Must && v.Op == ir.OpMemZero && !v.Volatile {
		return effect{value: s.job.Func.Const(s.access.At.AccessKind(), 0)}
	}
	return effect{clobbers: answer != aliasoracle.No}
}

// hasAddress reports whether the address is computed before every entry to b.
func (s *walk) hasAddress(b *ir.Block) bool {
	home := s.own.place.Base.Block
	return home == nil || home != b && s.dom.Dominates(home, b)
}

// isSureAt reports whether a run that enters b makes the load, before it can synchronize.
func (s *walk) isSureAt(b *ir.Block) bool {
	return b == s.own.site.Block && s.own.site.Index <= s.calls.firstStop[b.ID]
}

// canReloadInto reports whether a load on an edge into b can neither fault nor race.
func (s *walk) canReloadInto(b *ir.Block) bool {
	return s.mayReload && s.hasAddress(b) && (s.isSureAt(b) || s.own.place.InNamedObject() && s.facts.View().MayLoadEarly(s.access))
}

func (s *walk) findOnAllPaths(b *ir.Block, versions []memssa.Version) (source, bool) {
	if i := slices.IndexFunc(s.joins, func(j *join) bool { return j.block == b }); i >= 0 {
		return source{join: s.joins[i]}, true
	}
	// A store goes only for one value that is there on every path, which no φ is.
	if s.access.Write || len(b.Preds) == 0 || len(b.Preds) > s.left || !s.hasAddress(b) && !s.own.isConcrete() {
		return source{}, false
	}
	key, canReload := failure{b, s.own.place, s.access.At.Kind}, s.canReloadInto(b)
	if blocker, failed := s.unknown[key]; failed && !s.mayReload {
		s.blocker = cmp.Or(s.blocker, blocker)
		return source{}, false
	}
	j := &join{block: b, sources: make([]source, len(b.Preds))}
	earlier := len(s.joins)
	s.joins = append(s.joins, j)
	for i := range b.Preds {
		crossed := s.crossed
		found, ok := s.findAlong(b, i, versions)
		j.sources[i] = found
		if ok {
			continue
		}
		s.crossed = crossed
		if !canReload {
			// What was found since may have counted on this join.
			s.joins = s.joins[:earlier]
			s.noteFailure(key)
			return source{}, false
		}
	}
	return source{join: j}, true
}

// noteFailure spares later searches a join, unless this one has only run out of steps.
func (s *walk) noteFailure(at failure) {
	if s.left > 0 {
		s.unknown[at] = s.blocker
	}
}

// findAlong is find for the edge from b's predecessor i, given the versions at the start of b.
func (s *walk) findAlong(b *ir.Block, i int, versions []memssa.Version) (source, bool) {
	s.left--
	if s.left <= 0 {
		return source{}, false
	}
	form, pred := s.memory.Form(), b.Preds[i]
	along := slices.Clone(versions)
	for k, version := range along {
		if def := form.Defs[version]; def.Phi != nil && def.Block == b {
			along[k] = def.Phi.Args[i]
		}
	}
	return s.find(aliasoracle.Point{Block: pred, Index: len(form.Sites[pred.ID])}, along)
}
