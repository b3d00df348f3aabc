package memory

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass drops a store that nothing can observe: on every path it is
// overwritten, or its object is freed or dies, before anything may read it; or no μ
// in the whole program reads it. A store that can be observed through only one edge
// from its block moves to that edge, which may be the exit of a loop.
//
// It follows the def-use edges of memory SSA from the store's χ. The code that runs when
// a call does not return (exit handlers, the continuation of setjmp), and other threads
// at synchronization, have a μ there. Past a φ from which the address may be computed
// anew, the same SSA value is another pointer: there any μ reads the store, and nothing
// overwrites it. A store never moves past an operation that may read or write its
// bytes. Volatile stores stay.

// maxSunkShare is how often an edge may be taken, for each run of its block, to get a store.
const maxSunkShare = 0.75

// RemoveStores is the pass stores, for those that are dead on every path.
func RemoveStores(j *job.Job) { removeStores(j, removing) }

// MoveStores is the pass stores, for those that are dead on all edges but one too.
func MoveStores(j *job.Job) { removeStores(j, moving) }

type storeRemover struct {
	job *job.Job
	// facts hold throughout: the stores that move stay in place until the end.
	facts *job.Facts
	scope scope
	sunk  map[*ir.Value]bool
	sinks []edit.Edge
	steps steps
	// repeated holds the places of the later stores in the block at hand.
	repeated map[ir.Place]bool
}

func removeStores(j *job.Job, scope scope) {
	r := &storeRemover{job: j, facts: j.Facts(), scope: scope, sunk: map[*ir.Value]bool{}}
	// Later stores go first, so none is judged by one that is then dropped for it.
	for _, b := range slices.Backward(r.facts.Dominators().Order) {
		r.repeated = map[ir.Place]bool{}
		for _, v := range slices.Backward(b.Values) {
			if v.IsPlainWrite() {
				r.visit(v)
			}
			if v.Op == ir.OpStore && j.Explains() {
				r.repeated[j.Func.PlaceOf(v)] = true
			}
		}
	}
	for _, move := range r.sinks {
		edit.Unlink(move.Values[0])
	}
	edit.PlaceOnEdges(r.sinks)
}

func (r *storeRemover) visit(v *ir.Value) {
	r.job.BeginCandidate()
	view := r.facts.View()
	s := &storeSearch{storeRemover: r, access: view.Of(v), base: ir.Split(v.Args[0]).Base, reason: "it is never read again"}
	defer func() { r.steps.refund(s.left) }()
	switch {
	case view.NeverRead(s.access):
		r.remove(v, "nothing reads it")
	case !s.mayBeRead():
		r.remove(v, s.reason)
	case s.trySinking():
	case s.reader != nil && r.repeated[r.job.Func.PlaceOf(v)]:
		r.job.Miss(v, s.reader, "it may be read by")
	}
}

func (r *storeRemover) remove(v *ir.Value, reason string) {
	if r.job.AllowRemoval(v, reason) {
		v.Remove()
	}
}

// storeSearch looks for the reads of one store.
type storeSearch struct {
	*storeRemover
	memory *aliasoracle.Memory
	access aliasoracle.Access
	base   *ir.Value
	left   int
	// visited holds the versions found dead or being searched, and fates what the sites do.
	visited map[visit]bool
	fates   map[*memssa.Site]fate
	reason  string
	reader  *ir.Value
	// liveEdge is the successor of the store's block behind which some read lies.
	liveEdge *ir.Block
}

type visit struct {
	version memssa.Version
	// stale is set once the address may have been computed anew.
	stale bool
}

// fate is what an operation does to the stored bytes.
type fate uint8

const (
	untouched fate = iota
	changed
	killed
	read
)

// start begins a search, and returns the versions that the store makes.
func (s *storeSearch) start() []memssa.Version {
	s.memory = s.facts.Memory()
	s.steps.refund(s.left)
	s.left = s.steps.grant()
	s.visited = map[visit]bool{}
	return s.memory.After(s.access)
}

func (s *storeSearch) mayBeRead() bool {
	return slices.ContainsFunc(s.start(), func(version memssa.Version) bool { return s.isLive(visit{version: version}) })
}

// isLive reports whether the stored bytes may be read through a version.
func (s *storeSearch) isLive(at visit) bool {
	if s.visited[at] {
		return false
	}
	s.visited[at] = true
	return slices.ContainsFunc(s.memory.Form().Uses(at.version), func(use memssa.Use) bool { return s.leadsToRead(at, use) })
}

func (s *storeSearch) leadsToRead(at visit, use memssa.Use) bool {
	s.left--
	if s.left < 0 {
		return true
	}
	form := s.memory.Form()
	next := visit{use.Next, at.stale}
	switch site := use.Site; {
	case site == nil:
		home, join := s.base.Block, form.Defs[use.Next].Block
		next.stale = at.stale || home != nil && (home == join || !s.facts.Dominators().Dominates(home, join))
	case site.At == nil:
		return !s.facts.View().DiesAtReturn(s.access)
	case at.stale && site.MuOf(form.Defs[at.version].Var) != nil:
		return true
	case !at.stale:
		if fate := s.fateAt(site, form.Defs[at.version]); fate >= killed {
			return fate == read
		}
	}
	return use.Next != at.version && s.isLive(next)
}

// fateAt examines a site that the version from def leads to.
func (s *storeSearch) fateAt(site *memssa.Site, def memssa.Def) fate {
	f, known := s.fates[site]
	if known {
		return f
	}
	from := aliasoracle.Point{Block: def.Block}
	if def.Site != nil {
		from.Index = def.Site.Index + 1
	}
	s.memory.PassOver(s.access, false, from, pointOf(site))
	f = s.examine(site.At)
	if s.fates == nil {
		s.fates = map[*memssa.Site]fate{}
	}
	s.fates[site] = f
	return f
}

func (s *storeSearch) examine(v *ir.Value) fate {
	switch {
	case v.Op == ir.OpInvalid:
		return untouched
	case s.job.World.Models.IsFree(v) && ir.Split(v.Args[1]).Base == s.base:
		s.reason = "it is freed before it is read"
		return killed
	case s.memory.Reads(v, s.access) != aliasoracle.No:
		s.reader = v
		return read
	}
	answer := s.memory.Writes(v, s.access)
	switch {
	case answer == aliasoracle.No:
		return untouched
	case answer == aliasoracle.Must && !s.sunk[v]:
		s.reason = "it is overwritten before it is read"
		return killed
	}
	return changed
}

// trySinking moves a store that is live to the one edge through which it is.
func (s *storeSearch) trySinking() bool {
	store := s.access.At
	b := store.Block
	if s.scope != moving || len(b.Succs) < 2 || !store.IsScalarAccess() {
		return false
	}
	for _, version := range s.start() {
		if !s.findLiveEdge(version) {
			return false
		}
	}
	if s.liveEdge == nil || s.facts.EdgeFrequency(b, s.liveEdge) > maxSunkShare*s.facts.Frequency(b) {
		return false
	}
	if !s.job.Allow(store.Pos, "moved "+job.Describe(store)+" to the only path on which it can be read") {
		return false
	}
	s.sunk[store] = true
	s.sinks = append(s.sinks, edit.Edge{From: b, To: s.liveEdge, Values: []*ir.Value{store}})
	return true
}

// findLiveEdge reports whether all reads through a version of the store's block lie behind liveEdge, which it sets if need be.
func (s *storeSearch) findLiveEdge(version memssa.Version) bool {
	form, b := s.memory.Form(), s.access.At.Block
	for _, use := range form.Uses(version) {
		if s.left <= 0 {
			return false
		}
		if use.Site != nil && use.Block == b {
			s.left--
			if s.fateAt(use.Site, form.Defs[version]) != untouched || use.Next != version && !s.findLiveEdge(use.Next) {
				return false
			}
			continue
		}
		if !s.leadsToRead(visit{version: version}, use) {
			continue
		}
		edge := s.edgeTo(use)
		if edge == nil || s.liveEdge != nil && s.liveEdge != edge {
			return false
		}
		s.liveEdge = edge
		// A search that found a read has marked versions that are not dead.
		clear(s.visited)
	}
	return true
}

// edgeTo returns the successor of the store's block that every path to a use takes, or nil.
func (s *storeSearch) edgeTo(use memssa.Use) *ir.Block {
	b := s.access.At.Block
	if use.Block == b {
		return s.memory.Form().Defs[use.Next].Block
	}
	next := s.facts.Dominators().ChildAbove(b, use.Block)
	if len(next.Preds) != 1 {
		return nil
	}
	return next
}
