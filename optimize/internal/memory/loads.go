package memory

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This pass replaces a load by the value that an earlier load or store of the
// same address left there on every path, and drops a store of the value that is
// already there. A load whose value is missing only on paths that are rarer than it
// moves to those paths.
//
// It follows memory SSA backwards (available.go), and gives up at any χ that may
// write the address. Synchronization is a χ of all shared memory. Volatile accesses
// are neither removed nor used. The walk never crosses the definition of the address,
// which would compare two of its instances. A load is put on a path only if that path
// is sure to make it, or if it can neither fault nor race.

// maxAcrossCalls bounds the values per function that are kept across a
// call in place of a load. Go saves every live register at a call, so each
// trades a load for a store and a load.
const maxAcrossCalls = 6

// scope says how far the passes loads and stores go.
type scope uint8

const (
	// removing drops only the accesses that are needless on every path.
	removing scope = iota
	// moving also moves those that are needless on some, and carries loaded values around loops. Before
	// the loop passes, that would hide from them what they can remove altogether.
	moving
)

// RemoveLoads is the pass loads, for what is known on every path.
func RemoveLoads(j *job.Job) { forwardLoads(j, removing) }

// MoveLoads is the pass loads, for what is known on the busier paths too.
func MoveLoads(j *job.Job) { forwardLoads(j, moving) }

type forwarder struct {
	job *job.Job
	// facts hold throughout: the pass adds no write, and leaves the blocks alone until the end.
	facts *job.Facts
	scope scope
	// accesses holds each operation as it was before any rewrite.
	accesses    map[*ir.Value]*access
	byPlace     map[ir.Place]*peers
	byIdentity  map[aliasoracle.Identity]*peers
	calls       *callCounts
	acrossCalls int
	steps       steps
	// clears is set if the function fills some memory with zeros, which is a source of values besides the peers.
	clears bool
	// unknown holds the joins at which a search has found no value, with what blocked it. Later ones stop there.
	unknown map[failure]*ir.Value
	// reloads holds the new loads until the facts are no longer needed.
	reloads []edit.Edge
}

// access is a load or a store of a scalar.
type access struct {
	site     *memssa.Site
	place    ir.Place
	identity aliasoracle.Identity
	isLoad   bool
	// content is the value in memory after it.
	content *ir.Value
}

// isConcrete reports whether the analysis knows the one address that a has.
func (a *access) isConcrete() bool { return a.identity != aliasoracle.Identity{} }

func forwardLoads(j *job.Job, scope scope) {
	w := &forwarder{
		job: j, facts: j.Facts(), scope: scope,
		accesses: map[*ir.Value]*access{}, byPlace: map[ir.Place]*peers{}, byIdentity: map[aliasoracle.Identity]*peers{},
		unknown: map[failure]*ir.Value{},
	}
	var all []*access
	for _, b := range w.facts.Dominators().Order {
		for _, v := range b.Values {
			if v.IsScalarAccess() {
				all = append(all, w.add(v))
			}
			w.clears = w.clears || v.Op == ir.OpMemZero && v.IsPlainWrite()
		}
	}
	for _, a := range all {
		w.visit(a)
	}
	edit.PlaceOnEdges(w.reloads)
}

func (w *forwarder) add(v *ir.Value) *access {
	view := w.facts.View()
	a := &access{site: w.facts.Memory().Site(v), place: w.job.Func.PlaceOf(v), identity: view.Identity(view.Of(v)), isLoad: v.Op == ir.OpLoad, content: v}
	if v.Op == ir.OpStore {
		a.content = v.Args[1]
	}
	w.accesses[v] = a
	addPeer(w.byPlace, a.place, a)
	if a.isConcrete() {
		addPeer(w.byIdentity, a.identity, a)
	}
	return a
}

func (w *forwarder) visit(a *access) {
	v := a.site.At
	v.ResolveArgs()
	if moved := w.job.Func.PlaceOf(v); moved != a.place {
		// Its base was itself a load that has just been replaced.
		a.place = moved
		addPeer(w.byPlace, moved, a)
	}
	if !w.mayHaveSource(a) {
		return
	}
	w.job.BeginCandidate()
	if v.Op == ir.OpStore {
		w.visitStore(a)
	} else {
		w.visitLoad(a)
	}
}

func (w *forwarder) isRepeated(a *access) bool { return w.byPlace[a.place].count > 1 }

// mayHaveSource reports whether anything in the function could tell what the address holds.
func (w *forwarder) mayHaveSource(a *access) bool {
	if w.isRepeated(a) || a.isConcrete() && w.byIdentity[a.identity].count > 1 {
		return true
	}
	// A load in a loop may find itself.
	findsItself := w.scope == moving && a.site.At.Op == ir.OpLoad && w.facts.IsCyclic(a.site.Block)
	return (w.clears || findsItself) && (a.isConcrete() || ir.RootObject(a.site.At.Args[0]) != nil)
}

func (w *forwarder) visitStore(a *access) {
	store := a.site.At
	found, ok := w.newWalk(a).search()
	if ok && found.value == store.Args[1] && !w.job.Confirms() && w.job.AllowRemoval(store, "the value is already there") {
		store.Remove()
	}
}

func (w *forwarder) visitLoad(a *access) {
	load := a.site.At
	s := w.newWalk(a)
	found, ok := s.search()
	if !ok && w.scope == moving && (w.isRepeated(a) || a.isConcrete()) {
		s = s.withReloads()
		found, ok = s.search()
		ok = ok && s.reloadsPay()
	}
	if !ok {
		if s.blocker != nil && w.isRepeated(a) {
			w.job.Miss(load, s.blocker, "it may be written by")
		}
		return
	}
	spills := s.crossed && (found.value == nil || !found.value.IsConstant())
	switch {
	case w.scope == removing && s.carriesLoad():
	case spills && w.acrossCalls >= maxAcrossCalls:
		w.job.Miss(load, nil, "keeping its value across calls would cost more")
	case w.job.AllowRemoval(load, s.describe(found)):
		if spills {
			w.acrossCalls++
		}
		w.job.ReplaceLoad(load, s.materialize(found, edit.Before(load)))
	}
}

func (s *walk) describe(from source) string {
	switch {
	case s.mayReload:
		return "it is now loaded only on the paths where its value is not known"
	case from.join != nil:
		return "its value is known on every path"
	case from.value.Block == nil:
		return "its value is " + from.value.String()
	}
	return fmt.Sprintf("its value is known from line %d", from.value.Pos.Line)
}

// materialize returns the value of a source, as the kind that is loaded, for use where b builds.
func (s *walk) materialize(from source, b *edit.Builder) *ir.Value {
	load := s.access.At
	join := from.join
	if join == nil {
		return b.At(load.Pos).Convert(from.value, load.Kind)
	}
	if join.phi != nil {
		return join.phi
	}
	join.phi = join.block.NewPhi(load.Kind, load.Pos)
	for i, pred := range join.block.Preds {
		if join.sources[i].isReload() {
			join.phi.Args[i] = s.reload(pred, join.block)
		} else {
			join.phi.Args[i] = s.materialize(join.sources[i], edit.AtEnd(pred))
		}
	}
	return join.phi
}

// reload puts a copy of the load, and of the constant steps to its address, on an edge.
func (s *walk) reload(from, to *ir.Block) *ir.Value {
	f := s.job.Func
	load := f.Clone(s.access.At)
	load.Speculative = load.Speculative || !s.isSureAt(to)
	values := []*ir.Value{load}
	for v := load; v.Args[0].Resolved() != s.own.place.Base; v = v.Args[0] {
		v.Args[0] = f.Clone(v.Args[0].Resolved())
		values = append(values, v.Args[0])
	}
	slices.Reverse(values)
	// Until it is in place, the end of the block stands for the edge.
	for _, v := range values {
		v.Block = from
	}
	s.reloads = append(s.reloads, edit.Edge{From: from, To: to, Values: values})
	return load
}
