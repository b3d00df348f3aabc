package optimize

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

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
	"github.com/levcc/levcc/memssa"
)

// maxSunkShare is how often an edge may be taken, for each run of its block, to get a store.
const maxSunkShare = 0.75

type storeRemover struct {
	*job
	*form
	frequency []float64
	// sunk holds the stores that leave their blocks once the form is no longer needed.
	sunk  map[*ir.Value]bool
	sinks []onEdge
}

func removeStores(j *job) {
	r := &storeRemover{job: j, form: j.currentForm(), sunk: map[*ir.Value]bool{}}
	// Later stores go first, so none is judged by one that is then dropped for it.
	for _, b := range slices.Backward(r.dom.Order) {
		for _, v := range slices.Backward(b.Values) {
			if isTestable(v) {
				r.visit(v)
			}
		}
	}
	for _, move := range r.sinks {
		move.from.Values = slices.DeleteFunc(move.from.Values, func(v *ir.Value) bool { return v == move.values[0] })
	}
	placeOnEdges(r.sinks)
}

func (r *storeRemover) visit(v *ir.Value) {
	r.begin()
	s := &storeSearch{storeRemover: r, access: r.view.Of(v), base: ir.Split(v.Args[0]).Base, reason: "it is never read again"}
	if r.view.NeverRead(s.access) {
		s.reason = "nothing reads it"
	} else if s.restart(); slices.ContainsFunc(r.memory().After(s.access), func(version memssa.Version) bool { return s.isLive(version, false) }) {
		if !s.trySinking() {
			s.explain(v)
		}
		return
	}
	if r.allow(v.Pos, func() string { return "removed " + describeOperation(v) + ": " + s.reason }) {
		r.report.StoresRemoved++
		v.Remove()
	}
}

type storeSearch struct {
	*storeRemover
	access aliasoracle.Access
	base   *ir.Value
	left   int
	// visited holds the versions found dead or being searched, and fates what the sites do.
	visited map[visit]bool
	fates   map[*memssa.Site]fate
	reason  string
	reader  *ir.Value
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

func (s *storeSearch) restart() { s.left, s.visited = maxWalk, map[visit]bool{} }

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

// isLive reports whether the stored bytes may be read through a version.
func (s *storeSearch) isLive(version memssa.Version, stale bool) bool {
	if s.visited[visit{version, stale}] {
		return false
	}
	s.visited[visit{version, stale}] = true
	return slices.ContainsFunc(s.memory().Form().Uses(version), func(use memssa.Use) bool { return s.leadsToRead(version, use, stale) })
}

func (s *storeSearch) leadsToRead(version memssa.Version, use memssa.Use, stale bool) bool {
	form := s.memory().Form()
	if s.left--; s.left < 0 {
		return true
	}
	switch site := use.Site; {
	case site == nil:
		home, join := s.base.Block, form.Defs[use.Next].Block
		stale = stale || home != nil && (home == join || !s.dom.Dominates(home, join))
	case site.At == nil:
		return !s.view.DiesAtReturn(s.access)
	case stale && site.MuOf(form.Defs[version].Var) != nil:
		return true
	case !stale:
		if fate := s.fateAt(site, form.Defs[version]); fate >= killed {
			return fate == read
		}
	}
	return use.Next != version && s.isLive(use.Next, stale)
}

// fateAt examines a site that the version from def leads to.
func (s *storeSearch) fateAt(site *memssa.Site, def memssa.Def) fate {
	f, ok := s.fates[site]
	if ok {
		return f
	}
	from := aliasoracle.Point{Block: def.Block}
	if def.Site != nil {
		from.Index = def.Site.Index + 1
	}
	s.memory().PassOver(s.access, false, from, pointOf(site))
	switch v := site.At; {
	case v.Op == ir.OpInvalid:
	case s.frees(v):
		f, s.reason = killed, "it is freed before it is read"
	case s.memory().Reads(v, s.access) != aliasoracle.No:
		f, s.reader = read, v
	default:
		if answer := s.memory().Writes(v, s.access); answer == aliasoracle.Must && !s.sunk[v] {
			f, s.reason = killed, "it is overwritten before it is read"
		} else if answer != aliasoracle.No {
			f = changed
		}
	}
	if s.fates == nil {
		s.fates = map[*memssa.Site]fate{}
	}
	s.fates[site] = f
	return f
}

// frees reports whether v gives the block that the store is in back to libc.
func (s *storeSearch) frees(v *ir.Value) bool {
	if v.Op != ir.OpCall {
		return false
	}
	m := s.oracle.World().Models.Of(v)
	return m != nil && m.Uses == string(libc.Frees) && !v.Callee().Canonical().Defined && ir.Split(v.Args[1]).Base == s.base
}

// trySinking moves a store that is live to the one edge through which it is.
func (s *storeSearch) trySinking() bool {
	store := s.access.At
	b := store.Block
	if len(b.Succs) < 2 || !isScalarAccess(store) || !s.moves {
		return false
	}
	var target *ir.Block
	s.restart()
	for _, version := range s.memory().After(s.access) {
		if !s.findLiveEdge(version, &target) {
			return false
		}
	}
	if s.frequency == nil {
		s.frequency = s.f.Frequencies()
	}
	if target == nil || edgeFrequency(s.frequency, b, target) > maxSunkShare*s.frequency[b.ID] ||
		!s.allow(store.Pos, func() string {
			return "moved " + describeOperation(store) + " to the only path on which it can be read"
		}) {
		return false
	}
	s.sunk[store], s.sinks = true, append(s.sinks, onEdge{b, target, []*ir.Value{store}})
	return true
}

// findLiveEdge reports whether all reads through a version of the store's block lie behind
// one edge from it, the one to target if that is set.
func (s *storeSearch) findLiveEdge(version memssa.Version, target **ir.Block) bool {
	form, b := s.memory().Form(), s.access.At.Block
	for _, use := range form.Uses(version) {
		if use.Site != nil && use.Block == b {
			if s.fateAt(use.Site, form.Defs[version]) != untouched || use.Next != version && !s.findLiveEdge(use.Next, target) {
				return false
			}
			continue
		}
		if !s.leadsToRead(version, use, false) {
			continue
		}
		i := slices.IndexFunc(b.Succs, func(next *ir.Block) bool {
			return use.Block == b && form.Defs[use.Next].Block == next || len(next.Preds) == 1 && s.dom.Dominates(next, use.Block)
		})
		if i < 0 || *target != nil && *target != b.Succs[i] {
			return false
		}
		// A search that found a read has marked versions that are not dead.
		*target = b.Succs[i]
		clear(s.visited)
	}
	return true
}
