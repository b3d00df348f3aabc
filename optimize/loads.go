package optimize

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

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
)

const (
	// maxWalk bounds the operations examined for one access.
	maxWalk = 400
	// maxAcrossCalls bounds the values per function that are kept across a
	// call in place of a load. Go saves every live register at a call, so each
	// trades a load for a store and a load.
	maxAcrossCalls = 6
	// maxReloads bounds the loads that take the place of one, and maxReloadShare how
	// often they run for each time that it would.
	maxReloads     = 2
	maxReloadShare = 0.6
)

// place is an address with a size.
type place struct {
	ir.Address
	size int64
}

func placeOf(a aliasoracle.Access) place { return place{ir.Split(a.Addr), a.Size} }

// isScalarAccess reports whether v is a plain load or store of a number or pointer.
func isScalarAccess(v *ir.Value) bool {
	return (v.Op == ir.OpLoad || v.Op == ir.OpStore) && !v.Volatile && v.AccessKind().IsScalar()
}

type forwarder struct {
	*job
	*form
	// accesses holds each operation as it was before any rewrite.
	accesses    map[*ir.Value]*memoryOp
	byPlace     map[place]*peers
	byIdentity  map[aliasoracle.Identity]*peers
	frequency   []float64
	acrossCalls int
	// calls holds, by block ID, the result of callsBefore for each point.
	calls [][]int
	// reloads holds the new loads until the form is no longer needed.
	reloads []onEdge
}

type memoryOp struct {
	site     *memssa.Site
	place    place
	identity aliasoracle.Identity
	// content is the value in memory after it.
	content *ir.Value
}

// peers is the accesses to one address.
type peers struct {
	ops []*memoryOp
	// joins holds the blocks where paths from them meet, once that is needed.
	joins map[*ir.Block]bool
}

// onEdge is operations that belong on the edge between two blocks.
type onEdge struct {
	from, to *ir.Block
	values   []*ir.Value
}

func placeOnEdges(list []onEdge) {
	between := map[[2]*ir.Block]*ir.Block{}
	for _, e := range list {
		switch edge := [2]*ir.Block{e.from, e.to}; {
		case len(e.from.Succs) == 1:
			e.from.Insert(len(e.from.Values), e.values...)
		case len(e.to.Preds) == 1:
			e.to.Insert(0, e.values...)
		default:
			if between[edge] == nil {
				between[edge] = e.from.SplitEdge(e.to)
			}
			between[edge].Insert(len(between[edge].Values), e.values...)
		}
	}
}

func removeLoads(j *job) {
	if !j.onlyAsks() {
		if j.loadsSettled[j.f] && (!j.moves || len(j.f.Blocks) == 1) {
			return
		}
		j.loadsSettled[j.f] = true
	}
	w := &forwarder{
		job: j, form: j.currentForm(), accesses: map[*ir.Value]*memoryOp{}, byPlace: map[place]*peers{}, byIdentity: map[aliasoracle.Identity]*peers{},
	}
	var ops []*memoryOp
	for _, b := range w.dom.Order {
		for _, v := range b.Values {
			if !isScalarAccess(v) {
				continue
			}
			a := w.view.Of(v)
			op := &memoryOp{site: w.memory().Site(v), place: placeOf(a), identity: w.view.Identity(a), content: v}
			if v.Op == ir.OpStore {
				op.content = v.Args[1]
			}
			ops, w.accesses[v] = append(ops, op), op
			if addPeer(w.byPlace, op.place, op); op.isConcrete() {
				addPeer(w.byIdentity, op.identity, op)
			}
		}
	}
	for _, op := range ops {
		w.visit(op)
	}
	placeOnEdges(w.reloads)
}

func addPeer[K comparable](all map[K]*peers, key K, op *memoryOp) {
	if all[key] == nil {
		all[key] = &peers{}
	}
	all[key].ops, all[key].joins = append(all[key].ops, op), nil
}

func (op *memoryOp) isConcrete() bool { return op.identity != aliasoracle.Identity{} }

func (w *forwarder) visit(op *memoryOp) {
	v := op.site.At
	v.ResolveArgs()
	access := w.view.Of(v)
	if moved := placeOf(access); moved != op.place {
		// Its base was itself a load that has just been replaced.
		op.place = moved
		addPeer(w.byPlace, moved, op)
	}
	repeated := len(w.byPlace[op.place].ops) > 1
	if !repeated && !op.isConcrete() && ir.RootObject(access.Addr) == nil {
		return
	}
	w.begin()
	s := w.newWalk(op, access)
	found, ok := s.search()
	if !ok && v.Op == ir.OpLoad && (repeated || op.isConcrete()) && w.moves {
		found, ok = s.searchWithReloads()
	}
	switch {
	case v.Op == ir.OpStore:
		if ok && found.value == v.Args[1] && (w.options.Confirm == nil || w.wishing != nil) &&
			w.allow(v.Pos, func() string { return "removed " + describeOperation(v) + ": the value is already there" }) {
			w.report.StoresRemoved++
			v.Remove()
		}
	case !ok:
		if s.blocker != nil && repeated {
			w.miss(v, s.blocker, "it may be written by")
		}
	case s.carriesLoad() && !w.moves && !w.onlyAsks():
	case s.crossed && !isFree(found.value) && w.acrossCalls >= maxAcrossCalls:
		w.miss(v, nil, "keeping its value across calls would cost more")
	case w.allow(v.Pos, func() string { return "removed " + describeOperation(v) + ": " + s.describe(found) }):
		w.report.LoadsRemoved++
		if s.crossed && !isFree(found.value) {
			w.acrossCalls++
		}
		w.replaceLoad(v, s.materialize(found, v.Block, v))
	}
}

func isFree(v *ir.Value) bool { return v != nil && (v.Op == ir.OpConst || v.Op == ir.OpAddr) }

func (s *walk) describe(from source) string {
	switch {
	case s.reloading:
		return "it is now loaded only on the paths where its value is not known"
	case from.join != nil:
		return "its value is known on every path"
	case from.value.Block == nil:
		return "its value is " + from.value.String()
	}
	return fmt.Sprintf("its value is known from line %d", from.value.Pos.Line)
}

// materialize returns the value of a source, as the kind that is loaded, for use
// in b just before the given operation, or at its end.
func (s *walk) materialize(from source, b *ir.Block, before *ir.Value) *ir.Value {
	load := s.access.At
	if from.join == nil {
		if from.value.Kind == load.Kind {
			return from.value
		}
		converted := s.f.NewValue(ir.OpConvert, load.Kind, load.Pos, from.value)
		at := slices.Index(b.Values, before)
		if at < 0 {
			at = len(b.Values)
		}
		b.Insert(at, converted)
		return converted
	}
	join := from.join
	if join.phi == nil {
		join.phi = join.block.NewPhi(load.Kind, load.Pos)
		for i, pred := range join.block.Preds {
			if join.sources[i] == (source{}) {
				join.phi.Args[i] = s.reload(pred, join.block)
			} else {
				join.phi.Args[i] = s.materialize(join.sources[i], pred, nil)
			}
		}
	}
	return join.phi
}

// reload puts a copy of the load, and of the constant steps to its address, on an edge.
func (s *walk) reload(from, to *ir.Block) *ir.Value {
	values := []*ir.Value{s.f.Clone(s.access.At)}
	for v := values[0]; v.Args[0].Resolved() != s.op.place.Base; v = v.Args[0] {
		v.Args[0] = s.f.Clone(v.Args[0].Resolved())
		values = append(values, v.Args[0])
	}
	load := values[0]
	load.Speculative = load.Speculative || !s.isSureAt(to)
	slices.Reverse(values)
	// Until it is in place, the end of the block stands for the edge.
	for _, v := range values {
		v.Block = from
	}
	s.reloads = append(s.reloads, onEdge{from, to, values})
	return load
}
