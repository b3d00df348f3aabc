package optimize

// This pass replaces a load by the value that an earlier load or store of the
// same address left there on every path, and drops a store of the value that is
// already there.
//
// It walks memory SSA backwards, and gives up at any operation that the oracle
// says may write the address. Synchronization counts as a write to all shared
// memory. Volatile accesses are neither removed nor used. The walk never crosses
// the definition of the address, which would compare two of its instances.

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

// forwarder holds the memory SSA of a function, with all memory as one variable.
// Loads are in the chain too, since they also make a value known.
type forwarder struct {
	*job
	view *aliasoracle.View
	dom  *ir.DomTree
	form *memssa.Form
	// accesses holds each operation as it was before any rewrite.
	accesses    map[*ir.Value]memoryOp
	repeats     map[place]int
	acrossCalls int
}

type memoryOp struct {
	place    place
	identity aliasoracle.Identity
	// content is the value in memory after it, if that is known.
	content *ir.Value
	before  memssa.Version
}

func removeLoads(j *job) {
	w := &forwarder{job: j, view: j.view(), dom: j.f.Dominators(), form: memssa.New(j.f, 1), accesses: map[*ir.Value]memoryOp{}, repeats: map[place]int{}}
	for v := range j.f.Values() {
		if v.Op == ir.OpLoad || v.HasEffect() {
			w.form.Add(v.Block, &memssa.Site{At: v, Chis: make([]memssa.Chi, 1)})
		}
	}
	w.form.Build(w.dom)
	if j.options.Check {
		j.must(w.form.Verify())
	}
	for _, b := range w.dom.Order {
		for _, site := range w.form.Sites[b.ID] {
			if v := site.At; isScalarAccess(v) {
				a := w.view.Of(v)
				op := memoryOp{place: placeOf(a), identity: w.view.Identity(a), content: v, before: site.Chis[0].Old}
				if v.Op == ir.OpStore {
					op.content = v.Args[1]
				}
				w.accesses[v] = op
				w.repeats[op.place]++
			}
		}
	}
	for _, b := range w.dom.Order {
		for _, site := range w.form.Sites[b.ID] {
			if op, ok := w.accesses[site.At]; ok {
				w.visit(site.At, op)
			}
		}
	}
}

// walk is the search for what one address holds.
type walk struct {
	*forwarder
	access aliasoracle.Access
	op     memoryOp
	left   int
	// sources maps a version to where the walk from it ended.
	sources map[*memssa.Phi][]source
	phis    map[*memssa.Phi]*ir.Value
	blocker *ir.Value
	// crossed is set when the value must survive a call.
	crossed bool
}

// source is a known value, or a φ whose operands are all known.
type source struct {
	value *ir.Value
	phi   *memssa.Phi
}

func (w *forwarder) visit(v *ir.Value, op memoryOp) {
	v.ResolveArgs()
	access := w.view.Of(v)
	if moved := placeOf(access); moved != op.place {
		// Its base was itself a load that has just been replaced.
		op.place = moved
		w.accesses[v] = op
		w.repeats[moved]++
	}
	s := &walk{forwarder: w, access: access, op: op, left: maxWalk}
	if w.repeats[op.place] < 2 && op.identity == (aliasoracle.Identity{}) && ir.RootObject(access.Addr) == nil {
		return
	}
	found, ok := s.find(op.before)
	switch {
	case v.Op == ir.OpStore:
		if ok && found.value == v.Args[1] && w.options.Confirm == nil &&
			w.allow(v.Pos, func() string { return "removed " + describeOperation(v) + ": the value is already there" }) {
			w.report.StoresRemoved++
			v.Remove()
		}
	case !ok:
		if s.blocker != nil && w.repeats[op.place] > 1 {
			w.miss(v, s.blocker, "it may be written by")
		}
	case s.crossed && !isFree(found.value) && w.acrossCalls >= maxAcrossCalls:
		w.miss(v, nil, "keeping its value across calls would cost more")
	case w.allow(v.Pos, func() string { return "removed " + describeOperation(v) + ": " + found.String() }):
		w.report.LoadsRemoved++
		if s.crossed && !isFree(found.value) {
			w.acrossCalls++
		}
		value := s.materialize(found, v.Block, v)
		if w.options.Confirm != nil {
			w.options.Confirm(v, value)
		} else {
			v.Replace(value)
		}
	}
}

func isFree(v *ir.Value) bool { return v != nil && (v.Op == ir.OpConst || v.Op == ir.OpAddr) }

func (s source) String() string {
	if s.phi != nil {
		return "its value is known on every path"
	}
	if s.value.Block == nil {
		return "its value is " + s.value.String()
	}
	return fmt.Sprintf("its value is known from line %d", s.value.Pos.Line)
}

func (s *walk) find(version memssa.Version) (source, bool) {
	for ; s.left > 0; s.left-- {
		def := s.form.Defs[version]
		if def.Phi != nil {
			return source{phi: def.Phi}, s.findOnAllPaths(def)
		}
		if def.Site == nil {
			break
		}
		if value, clobbers := s.examine(def.Site.At); value != nil || clobbers {
			return source{value: value}, value != nil
		}
		version = def.Site.Chis[0].Old
	}
	return source{}, false
}

// examine returns what v leaves at the address, or whether it may change it.
func (s *walk) examine(v *ir.Value) (value *ir.Value, clobbers bool) {
	kind := s.access.At.AccessKind()
	if op, ok := s.accesses[v]; ok {
		same := op.place == s.op.place || op.identity == s.op.identity && op.identity != (aliasoracle.Identity{}) && op.place.size == s.op.place.size
		// A store with another tag gives the memory a new type, even with the same value.
		same = same && (!s.access.Write || v.Tag.Equal(s.access.At.Tag))
		if content := op.content.Resolved(); same && (content.Kind == kind || content.Kind.IsInt() && kind.IsInt()) {
			return content, false
		}
	}
	switch answer := s.view.Writes(v, s.access); {
	case answer == aliasoracle.Must && v.Op == ir.OpMemZero && !v.Volatile:
		return s.f.Const(kind, 0), false
	case answer != aliasoracle.No:
		s.blocker = v
		return nil, true
	}
	s.crossed = s.crossed || v.Op == ir.OpCall
	return nil, false
}

func (s *walk) findOnAllPaths(def memssa.Def) bool {
	if _, started := s.sources[def.Phi]; started {
		return true
	}
	if home := s.op.place.Base.Block; home != nil && (home == def.Block || !s.dom.Dominates(home, def.Block)) &&
		s.op.identity == (aliasoracle.Identity{}) {
		return false
	}
	if s.sources == nil {
		s.sources = map[*memssa.Phi][]source{}
	}
	sources := make([]source, len(def.Phi.Args))
	s.sources[def.Phi] = sources
	for i, arg := range def.Phi.Args {
		var ok bool
		if s.left--; s.left > 0 {
			sources[i], ok = s.find(arg)
		}
		if !ok {
			return false
		}
	}
	return true
}

// materialize returns the value of a source, as the kind that is loaded, for use
// in b just before the given operation, or at its end.
func (s *walk) materialize(from source, b *ir.Block, before *ir.Value) *ir.Value {
	load := s.access.At
	if from.phi == nil {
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
	if phi := s.phis[from.phi]; phi != nil {
		return phi
	}
	if s.phis == nil {
		s.phis = map[*memssa.Phi]*ir.Value{}
	}
	join := s.form.Defs[from.phi.New].Block
	phi := join.NewPhi(load.Kind, load.Pos)
	s.phis[from.phi] = phi
	for i := range phi.Args {
		phi.Args[i] = s.materialize(s.sources[from.phi][i], join.Preds[i], nil)
	}
	return phi
}
