package optimize

// This file searches, for loads.go, what an address holds at a point. It goes from a
// version to its definition, so it sees only the χ of the regions that the address may
// lie in. Loads define no version, so the accesses to the same address are looked up apart.

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
)

// walk is the search for one access.
type walk struct {
	*forwarder
	access aliasoracle.Access
	op     *memoryOp
	peers  []*peers
	left   int
	// joins holds those that have been passed, or are being passed.
	joins []*join
	// effects remembers what the χ met so far do to the address.
	effects map[*ir.Value]effect
	blocker *ir.Value
	// crossed is set when the value must survive a call.
	crossed bool
	// reloading lets the value be missing on an edge.
	reloading bool
}

// source is a known value, or a join whose edges have sources. The zero source is a reload.
type source struct {
	value *ir.Value
	join  *join
}

type join struct {
	block   *ir.Block
	sources []source
	phi     *ir.Value
}

// effect is what an operation leaves at the address, or whether it may change it.
type effect struct {
	value    *ir.Value
	clobbers bool
}

func (w *forwarder) newWalk(op *memoryOp, access aliasoracle.Access) *walk {
	s := &walk{forwarder: w, access: access, op: op, peers: []*peers{w.byPlace[op.place]}}
	if op.isConcrete() {
		s.peers = append(s.peers, w.byIdentity[op.identity])
	}
	return s
}

func (s *walk) search() (source, bool) {
	s.left, s.joins, s.crossed = maxWalk, nil, false
	return s.find(pointOf(s.op.site), s.memory().Before(s.access))
}

func (s *walk) searchWithReloads() (source, bool) {
	s.reloading = true
	found, ok := s.search()
	if !ok || s.crossed {
		return found, false
	}
	if s.frequency == nil {
		s.frequency = s.f.Frequencies()
	}
	reloads, known, runs := 0, false, 0.0
	for _, j := range s.joins {
		for i, from := range j.sources {
			if known = known || from.value != nil; from == (source{}) {
				reloads, runs = reloads+1, runs+edgeFrequency(s.frequency, j.block.Preds[i], j.block)
			}
		}
	}
	return found, known && reloads <= maxReloads && runs <= maxReloadShare*s.frequency[s.op.site.Block.ID]
}

// carriesLoad reports whether the value comes from another load in an earlier iteration.
func (s *walk) carriesLoad() bool {
	return slices.ContainsFunc(s.joins, func(j *join) bool {
		for i, from := range j.sources {
			if v := from.value; v != nil && v.Op == ir.OpLoad && v != s.access.At && s.dom.Dominates(j.block, j.block.Preds[i]) && s.dom.Dominates(j.block, v.Block) {
				return true
			}
		}
		return false
	})
}

func pointOf(site *memssa.Site) aliasoracle.Point {
	return aliasoracle.Point{Block: site.Block, Index: site.Index}
}

// later compares two points that dominate a third.
func (s *walk) later(a, b aliasoracle.Point) bool {
	if a.Block != b.Block {
		return s.dom.Rank(a.Block) > s.dom.Rank(b.Block)
	}
	return a.Index > b.Index
}

// lastDefinition returns the χ, φ or entry that is nearest among the versions.
func (s *walk) lastDefinition(versions []memssa.Version) (last memssa.Def, at aliasoracle.Point) {
	for i, version := range versions {
		def := s.memory().Form().Defs[version]
		here := aliasoracle.Point{Block: def.Block, Index: -1}
		if def.Site != nil {
			here.Index = def.Site.Index
		}
		if i == 0 || s.later(here, at) {
			last, at = def, here
		}
	}
	return last, at
}

// lastLoad returns the nearest load of the address that comes before a point on every path.
func (s *walk) lastLoad(at aliasoracle.Point) (last *memoryOp) {
	for _, list := range s.peers {
		for _, op := range list.ops {
			if here := pointOf(op.site); len(op.site.Chis) == 0 && s.later(at, here) && s.dom.Dominates(here.Block, at.Block) &&
				s.contentOf(op) != nil && (last == nil || s.later(here, pointOf(last.site))) {
				last = op
			}
		}
	}
	return last
}

// contentOf returns what op leaves at the address, if it has the same one and a fitting kind.
func (s *walk) contentOf(op *memoryOp) *ir.Value {
	same := op.place == s.op.place || op.isConcrete() && op.identity == s.op.identity && op.place.size == s.op.place.size
	// A store with another tag gives the memory a new type, even with the same value.
	same = same && (!s.access.Write || op.site.At.Tag.Equal(s.access.At.Tag))
	if content, kind := op.content.Resolved(), s.access.At.AccessKind(); same && (content.Kind == kind || content.Kind.IsInt() && kind.IsInt()) {
		return content
	}
	return nil
}

// meeting returns the first block above from, and after to, where paths from the accesses meet.
func (s *walk) meeting(from, to aliasoracle.Point) *ir.Block {
	for _, list := range s.peers {
		if list.joins == nil && len(list.ops) > 1 {
			var blocks []*ir.Block
			for _, op := range list.ops {
				blocks = append(blocks, op.site.Block)
			}
			list.joins = map[*ir.Block]bool{}
			for _, b := range s.dom.Joins(blocks) {
				list.joins[b] = true
			}
		}
	}
	for b := from.Block; b != to.Block; b = s.dom.Idom(b) {
		if slices.ContainsFunc(s.peers, func(list *peers) bool { return list.joins[b] }) {
			return b
		}
	}
	return nil
}

// find returns what the address holds at a point, given the versions there.
func (s *walk) find(at aliasoracle.Point, versions []memssa.Version) (source, bool) {
	// If the dominators do not know, the branches that meet on the way still may.
	var meeting *ir.Block
	var atMeeting []memssa.Version
	for load := s.lastLoad(at); s.left > 0; s.left-- {
		def, defined := s.lastDefinition(versions)
		if load != nil && s.later(pointOf(load.site), defined) {
			s.passTo(pointOf(load.site), at)
			return source{value: s.contentOf(load)}, true
		}
		if s.passTo(defined, at); meeting == nil {
			meeting, atMeeting = s.meeting(at, defined), slices.Clone(versions)
		}
		if def.Site == nil {
			if found, ok := s.findOnAllPaths(def.Block, versions); ok {
				return found, true
			}
			break
		}
		if e := s.examine(def.Site.At); e.value != nil {
			return source{value: e.value}, true
		} else if e.clobbers {
			break
		}
		for i, version := range versions {
			if earlier := s.memory().Form().Defs[version]; earlier.Site == def.Site {
				versions[i] = def.Site.ChiOf(earlier.Var).Old
			}
		}
		at, s.crossed = defined, s.crossed || def.Site.At.Op == ir.OpCall
	}
	if meeting == nil {
		return source{}, false
	}
	return s.findOnAllPaths(meeting, atMeeting)
}

// passTo notes what lies between two points, which has no χ of the address.
func (s *walk) passTo(from, to aliasoracle.Point) {
	if from.Index++; !s.reloading {
		s.memory().PassOver(s.access, true, from, to)
	}
	s.crossed = s.crossed || s.callsBefore(to) > s.callsBefore(from)
}

// callsBefore counts the calls that come before a point on every path.
func (w *forwarder) callsBefore(at aliasoracle.Point) int {
	if w.calls == nil {
		w.calls = make([][]int, w.f.NumBlocks())
		for _, b := range w.dom.Order {
			count := 0
			if idom := w.dom.Idom(b); idom != nil {
				count = w.calls[idom.ID][len(w.calls[idom.ID])-1]
			}
			w.calls[b.ID] = append(w.calls[b.ID], count)
			for _, site := range w.memory().Form().Sites[b.ID] {
				if site.At != nil && site.At.Op == ir.OpCall {
					count++
				}
				w.calls[b.ID] = append(w.calls[b.ID], count)
			}
		}
	}
	return w.calls[at.Block.ID][at.Index]
}

func (s *walk) examine(v *ir.Value) effect {
	e, ok := s.effects[v]
	if ok {
		return e
	}
	if op := s.accesses[v]; op != nil && s.contentOf(op) != nil {
		// A store that is gone had the value that was there.
		if e.clobbers = v.Op == ir.OpStore && !s.memory().Overwrites(v, s.access); !e.clobbers {
			e.value = s.contentOf(op)
		}
	} else if v.HasEffect() {
		answer := s.memory().Writes(v, s.access)
		if e.clobbers = answer != aliasoracle.No; answer == aliasoracle.Must && v.Op == ir.OpMemZero && !v.Volatile {
			e = effect{value: s.f.Const(s.access.At.AccessKind(), 0)}
		}
	}
	if e.clobbers && s.blocker == nil {
		s.blocker = v
	}
	if s.effects == nil {
		s.effects = map[*ir.Value]effect{}
	}
	s.effects[v] = e
	return e
}

// hasAddress reports whether the address is computed before every entry to b.
func (s *walk) hasAddress(b *ir.Block) bool {
	home := s.op.place.Base.Block
	return home == nil || home != b && s.dom.Dominates(home, b)
}

// isSureAt reports whether a run that enters b makes the load, before it can synchronize.
func (s *walk) isSureAt(b *ir.Block) bool {
	return b == s.op.site.Block && !slices.ContainsFunc(s.memory().Form().Sites[b.ID][:s.op.site.Index], func(site *memssa.Site) bool {
		return site.At.Op == ir.OpCall || site.At.Volatile
	})
}

func (s *walk) findOnAllPaths(b *ir.Block, versions []memssa.Version) (source, bool) {
	if i := slices.IndexFunc(s.joins, func(j *join) bool { return j.block == b }); i >= 0 {
		return source{join: s.joins[i]}, true
	}
	if len(b.Preds) == 0 || !s.hasAddress(b) && !s.op.isConcrete() {
		return source{}, false
	}
	j, form, started := &join{block: b, sources: make([]source, len(b.Preds))}, s.memory().Form(), len(s.joins)
	s.joins = append(s.joins, j)
	mayReload := s.reloading && s.hasAddress(b) && (s.isSureAt(b) || inNamedObject(s.op.place) && s.view.MayLoadEarly(s.access))
	for i, pred := range b.Preds {
		along := slices.Clone(versions)
		for k, version := range along {
			if def := form.Defs[version]; def.Phi != nil && def.Block == b {
				along[k] = def.Phi.Args[i]
			}
		}
		ok, crossed := false, s.crossed
		if s.left--; s.left > 0 {
			j.sources[i], ok = s.find(aliasoracle.Point{Block: pred, Index: len(form.Sites[pred.ID])}, along)
		}
		if !ok {
			if s.crossed = crossed; !mayReload {
				// What was found since may have counted on this join.
				s.joins = s.joins[:started]
				return source{}, false
			}
		}
	}
	return source{join: j}, true
}
