package memory

// This file searches, for loads.go, what a place holds at a point. It goes from a
// version to its definition, so it sees only the χ of the regions that the place may
// lie in. definitions.go says what each leaves there, and peers.go finds the earlier loads.

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
)

// search is the work for one access.
type search struct {
	*forwarder
	own *access
	// mayReload lets the value be missing on an edge.
	mayReload bool
	// hopeful passes over all that only may write, to learn whether a miss is worth a remark.
	hopeful bool

	left  int
	walks map[walkKey]*walk
	// joins holds those that have been passed, or are being passed, and claims what must be checked once they all are.
	joins   []*join
	claims  []claim
	blocker *ir.Value
	// crossed is set when the value must survive a call.
	crossed bool
	// metLargeLoop is set if it has given up at a join in one.
	metLargeLoop bool
}

// walk is the part of a search that is about one place: the access's own, a half of that, the source of a
// copy to it, or what its address is on one edge.
type walk struct {
	*search
	access aliasoracle.Access
	place  ir.Place
	peers  []*peers
	// isTranslated is set behind a φ of addresses.
	isTranslated bool
	// effects remembers what the χ met so far do to the place.
	effects map[*ir.Value]effect
}

type walkKey struct {
	at    *ir.Value
	place ir.Place
}

// claim is that a source equals the value of a store that may or may not have been to the place.
type claim struct {
	found, stored source
	size          int64
}

// failure is a join at which what a place holds is not known, to a load or to a write.
type failure struct {
	block *ir.Block
	place ir.Place
	write bool
}

func (w *forwarder) newSearch(a *access) *search { return &search{forwarder: w, own: a} }

// run returns what the place of the access holds just before it, or nil.
func (s *search) run() source {
	s.left = maxWalk
	if !s.hopeful {
		s.left = s.steps.grant()
		defer func() { s.steps.refund(s.left) }()
	}
	first := s.walkOf(s.view.Of(s.own.site.At), s.own.place)
	found := first.find(pointOf(s.own.site), s.memory.Before(first.access))
	if slices.ContainsFunc(s.claims, func(c claim) bool { return !s.same(c.found, c.stored, c.size) }) {
		return nil
	}
	return found
}

func (s *search) same(found, wanted source, size int64) bool {
	return comparison{s.dom, s.job.Func.Target, size, map[joinWith]bool{}}.same(found, wanted)
}

func (s *search) walkOf(a aliasoracle.Access, place ir.Place) *walk {
	key := walkKey{a.At, place}
	if s.walks[key] != nil {
		return s.walks[key]
	}
	w := &walk{search: s, access: a.Narrowed(place), place: place, peers: s.index.covering(place)}
	if w.isOwn() && s.own.isConcrete() {
		w.peers = append(w.peers, s.index.byIdentity[s.own.identity])
	}
	if s.walks == nil {
		s.walks = map[walkKey]*walk{}
	}
	s.walks[key] = w
	for _, p := range w.peers {
		if !s.hopeful {
			p.update(s.dom, &s.steps)
		}
	}
	return w
}

// narrowed returns the walk for other bytes of the same access.
func (s *walk) narrowed(place ir.Place) *walk {
	other := s.walkOf(s.access, place)
	other.isTranslated = other.isTranslated || s.isTranslated || place.Base != s.place.Base
	return other
}

func (s *walk) isOwn() bool { return s.access.At == s.own.site.At && s.place == s.own.place }

// isLater compares two points that dominate a third.
func (s *search) isLater(a, b aliasoracle.Point) bool { return comparePoints(s.dom, a, b) > 0 }

// lastDefinition returns the χ, φ or entry that is nearest among the versions.
func (s *walk) lastDefinition(versions []memssa.Version) (last memssa.Def, at aliasoracle.Point) {
	for i, version := range versions {
		def := s.memory.Form().Defs[version]
		if here := pointOfDefinition(def); i == 0 || s.isLater(here, at) {
			last = def
			at = here
		}
	}
	return last, at
}

// maxMisfits bounds the loads of another type that are passed over for an earlier one.
const maxMisfits = 8

// lastRead returns the nearest operation before a point, on every path, that tells what the place
// holds and has no χ of it: a load, or the call of calloc that made the block.
func (s *walk) lastRead(at aliasoracle.Point) (found source, where aliasoracle.Point) {
	if site := s.zeroingSite(s.place); site != nil && s.dom.Dominates(site.Block, at.Block) && s.isLater(at, pointOf(site)) {
		found = constant(0)
		where = pointOf(site)
	}
	for _, p := range s.peers {
		m := p.loads.nearest(s.dom, at)
		for misfits := 0; m != nil && s.contentOf(m.load) == nil; misfits++ {
			m = p.loads.above(s.dom, m)
			if misfits == maxMisfits {
				m = nil
			}
		}
		if m != nil && (found == nil || s.isLater(m.at, where)) {
			found = s.contentOf(m.load)
			where = m.at
		}
	}
	return found, where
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

// find returns what the place holds at a point, given the versions there.
func (s *walk) find(at aliasoracle.Point, versions []memssa.Version) source {
	// If the dominators do not know, the branches that meet on the way still may.
	var meeting *ir.Block
	var atMeeting []memssa.Version
	read, readAt := s.lastRead(at)
	for ; s.left > 0; s.left-- {
		def, defined := s.lastDefinition(versions)
		if read != nil && s.isLater(readAt, defined) {
			s.passTo(readAt, at)
			return read
		}
		s.passTo(defined, at)
		if found := s.findBehindAddresses(at, defined, versions); found != nil {
			return found
		}
		if meeting == nil {
			meeting = s.meeting(at, defined)
			atMeeting = append(atMeeting[:0], versions...)
		}
		found, goesOn := s.findAt(def, versions)
		if found != nil {
			return found
		}
		if !goesOn {
			break
		}
		at = defined
	}
	if meeting == nil {
		return nil
	}
	return s.findOnAllPaths(meeting, atMeeting)
}

// findAt returns what a definition leaves at the place, or whether it leaves that alone. Then the versions are those before it.
func (s *walk) findAt(def memssa.Def, versions []memssa.Version) (found source, goesOn bool) {
	if def.Site == nil {
		return s.findOnAllPaths(def.Block, versions), false
	}
	if e := s.effectOf(def.Site.At); e != spares {
		return s.leftBy(def.Site, e, versions), false
	}
	s.stepOver(def.Site, versions)
	return nil, true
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

// passTo notes what lies after one point and before another, which has no χ of the place.
func (s *walk) passTo(after, to aliasoracle.Point) {
	from := aliasoracle.Point{Block: after.Block, Index: after.Index + 1}
	if !s.mayReload && !s.hopeful {
		s.memory.PassOver(s.access, true, from, to)
	}
	s.crossed = s.crossed || s.calls().before(to) > s.calls().before(from)
}

// hasAddress reports whether the address is computed before every entry to b.
func (s *walk) hasAddress(b *ir.Block) bool {
	return isComputedBefore(s.dom, s.place.Base, b) && (!s.isOwn() || isComputedBefore(s.dom, s.own.length, b))
}

// isComputedBefore reports whether v, if there is one, is the same at the start of b as on each edge into it.
func isComputedBefore(dom *ir.DomTree, v *ir.Value, b *ir.Block) bool {
	switch {
	case v == nil:
		return true
	case v.Block == nil:
		// The steps that stand for a callee's are in no block, and change with their operands.
		return !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !isComputedBefore(dom, a.Resolved(), b) })
	}
	return v.Block != b && dom.Dominates(v.Block, b)
}

// findBehindAddresses follows each edge with its own address, if the base is a φ between two points.
func (s *walk) findBehindAddresses(at, defined aliasoracle.Point, versions []memssa.Version) source {
	phi := s.place.Base
	if s.isTranslated || s.own.length != nil || !s.index.knowsEachOperand(s.place) {
		return nil
	}
	if start := startOf(phi.Block); s.isLater(defined, start) || !s.isLater(at, start) {
		return nil
	}
	return s.findOnEdges(phi.Block, versions, false, func(edge int) *walk { return s.narrowed(onEdge(s.place, edge)) })
}

// onEdge returns what a place whose base is a φ is on one edge.
func onEdge(place ir.Place, edge int) ir.Place {
	operand := ir.Split(place.Base.Args[edge])
	place.Base = operand.Base
	place.Offset += operand.Offset
	return place
}

func (s *walk) findOnAllPaths(b *ir.Block, versions []memssa.Version) source {
	if !s.hasAddress(b) && !(s.isOwn() && s.own.isConcrete()) {
		return nil
	}
	return s.findOnEdges(b, versions, s.canReloadInto(b), func(int) *walk { return s })
}

// findOnEdges returns the join of what each edge into b brings, given the versions at the start of b.
func (s *walk) findOnEdges(b *ir.Block, versions []memssa.Version, canReload bool, along func(edge int) *walk) source {
	if i := slices.IndexFunc(s.joins, func(j *join) bool { return j.block == b && j.walk == s }); i >= 0 {
		return s.joins[i]
	}
	if len(b.Preds) == 0 || len(b.Preds) > s.left {
		return nil
	}
	if s.own.isLoad && !s.hopeful && s.lacksRegisterAt(b) {
		s.metLargeLoop = true
		return nil
	}
	key := failure{b, s.place, s.access.Write}
	if blocker, failed := s.unknown[key]; failed && !s.mayReload && !s.hopeful {
		s.blocker = cmp.Or(s.blocker, blocker)
		return nil
	}
	j := &join{walk: s, block: b, sources: make([]source, len(b.Preds))}
	joins, claims := len(s.joins), len(s.claims)
	s.joins = append(s.joins, j)
	for i := range b.Preds {
		crossed := s.crossed
		j.sources[i] = along(i).findAlong(b, i, versions)
		if j.sources[i] != nil {
			continue
		}
		s.crossed = crossed
		if !canReload {
			// What was found since may have counted on this join.
			s.joins = s.joins[:joins]
			s.claims = s.claims[:claims]
			s.noteFailure(key)
			return nil
		}
	}
	return j
}

// maxCarryingLoop is the size past which a loop has no register for a value that memory holds anyway.
const maxCarryingLoop = 200

// lacksRegisterAt reports whether a join starts a large loop, or lies in one and is for a local, which is as cheap to load as a spilled value.
func (s *walk) lacksRegisterAt(b *ir.Block) bool {
	loop := s.facts.Loops().Of(b)
	if loop == nil || loop.Header != b && !s.place.Base.LeadsIntoLocal() {
		return false
	}
	// The count of blocks spares a very large loop the sum.
	return len(loop.Blocks) > maxCarryingLoop || loop.Size() > maxCarryingLoop
}

// noteFailure spares later searches a join, unless this one has only run out of steps.
func (s *walk) noteFailure(at failure) {
	if s.left > 0 && !s.hopeful && s.isOwn() {
		s.unknown[at] = s.blocker
	}
}

// findAlong is find for the edge from b's predecessor i, given the versions at the start of b.
func (s *walk) findAlong(b *ir.Block, i int, versions []memssa.Version) source {
	s.left--
	if s.left <= 0 {
		return nil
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
