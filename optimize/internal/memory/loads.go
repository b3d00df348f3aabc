package memory

// This pass replaces a load by the bytes that earlier accesses have left at its address on
// every path, whatever their widths and types. A load whose value is missing only on paths that are rarer
// than it moves to those paths. The pass also drops a store or a fill of what is already there
// (unchanged.go), and a call that only reads what it has read before (repeats.go).
//
// It follows memory SSA backwards (available.go), and gives up at any χ that may
// write the address. Synchronization is a χ of all shared memory. Volatile accesses
// are neither removed nor used. The walk never crosses the definition of the address,
// which would compare two of its instances. A load is put on a path only if that path
// is sure to make it, or if it can neither fault nor race.

import (
	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/memssa"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// maxAcrossCalls bounds the values per function that are kept across a
// call in place of a load. Go saves every live register at a call, so each
// trades a load for a store and a load.
const maxAcrossCalls = 6

// scope says how far the passes loads and stores go.
type scope uint8

const (
	// removing drops only the accesses that are needless on every path.
	removing scope = iota
	// moving also moves those that are needless on some, carries loaded values around loops, and trims copies.
	// Earlier, that would hide from the other passes what they can remove altogether.
	moving
)

// Loads is the pass loads. It remembers what callees leave in memory.
type Loads struct {
	// rewriting is the function of the program that the pass is at work on. It is not whole enough to be copied.
	rewriting *ir.Func
	exits     map[*ir.Func]exitValues
}

// NewLoads returns the pass for one program.
func NewLoads() *Loads { return &Loads{exits: map[*ir.Func]exitValues{}} }

// Remove is the pass for what is known on every path.
func (p *Loads) Remove(j *job.Job) { p.run(j, removing) }

// Move is the pass for what is known on the busier paths too.
func (p *Loads) Move(j *job.Job) { p.run(j, moving) }

func (p *Loads) run(j *job.Job, scope scope) {
	if !j.IsTrial() {
		p.rewriting = j.Func
		defer func() { p.rewriting = nil }()
	}
	w := p.newForwarder(j, scope)
	repeats := &repeats{forwarder: w}
	for _, op := range w.operations {
		op.ResolveArgs()
		if a := w.accesses[op]; a != nil {
			w.visit(a)
		} else {
			repeats.visit(op)
		}
	}
	edit.PlaceOnEdges(w.reloads)
	repeats.removeUnused()
}

type forwarder struct {
	*Loads
	job *job.Job
	// The facts hold throughout: the pass adds no write, and leaves the blocks alone until the end.
	facts  *job.Facts
	dom    *ir.DomTree
	view   *aliasoracle.View
	memory *aliasoracle.Memory
	scope  scope
	// operations holds the calls and the keys of accesses, each after its dominators.
	operations []*ir.Value
	// accesses holds each as it was before any rewrite.
	accesses    map[*ir.Value]*access
	index       *index
	callCounts  *callCounts
	acrossCalls int
	steps       steps
	// unknown holds the joins at which a search has found no value, with what blocked it. Later ones stop there.
	unknown map[failure]*ir.Value
	// reloads holds the new loads until the facts are no longer needed.
	reloads []edit.Edge
}

// access is a load or a store of a scalar, or a fill.
type access struct {
	site     *memssa.Site
	place    ir.Place
	identity aliasoracle.Identity
	isLoad   bool
	// content is the scalar in memory after it, and length the size of a fill if that is no constant.
	content, length *ir.Value
}

// isConcrete reports whether the analysis knows the one address that a has.
func (a *access) isConcrete() bool { return a.identity != aliasoracle.Identity{} }

func (p *Loads) newForwarder(j *job.Job, scope scope) *forwarder {
	facts := j.Facts()
	w := &forwarder{
		Loads: p, job: j, facts: facts, dom: facts.Dominators(), scope: scope,
		accesses: map[*ir.Value]*access{}, index: newIndex(), unknown: map[failure]*ir.Value{},
	}
	for _, b := range w.dom.Order {
		for _, op := range b.Values {
			w.index.noteLocals(op, j.World.Models)
			if op.IsScalarAccess() || op.IsPlainWrite() || op.Op == ir.OpCall {
				w.operations = append(w.operations, op)
			}
		}
	}
	if len(w.operations) > 0 {
		w.view = facts.View()
		w.memory = facts.Memory()
	}
	for _, op := range w.operations {
		w.add(op)
	}
	return w
}

func (w *forwarder) add(op *ir.Value) {
	if op.IsScalarAccess() {
		w.addScalar(op)
		return
	}
	d, defines := w.job.World.Models.Definition(op)
	if d.Byte != nil {
		w.addFill(op, d)
	}
	if defines {
		w.index.addBlock(d.Place())
		return
	}
	for _, place := range w.view.Overwritten(op) {
		w.index.addBlock(place)
	}
}

func (w *forwarder) addScalar(op *ir.Value) {
	a := &access{site: w.memory.Site(op), place: w.job.Func.PlaceOf(op), identity: w.view.Identity(w.view.Of(op)), isLoad: op.Op == ir.OpLoad, content: op}
	if op.Op == ir.OpStore {
		a.content = op.Args[1]
	}
	w.accesses[op] = a
	w.index.addScalar(a)
	if a.isConcrete() {
		addPeer(w.index.byIdentity, a.identity, a)
	}
}

func (w *forwarder) calls() *callCounts {
	if w.callCounts == nil {
		w.callCounts = countCalls(w.memory.Form(), w.dom)
	}
	return w.callCounts
}

func (w *forwarder) visit(a *access) {
	if moved := w.view.Of(a.site.At).Place(); moved != a.place {
		// Its base was itself a load that has just been replaced.
		a.place = moved
		if a.content != nil {
			w.index.addScalar(a)
		}
	}
	w.job.BeginCandidate()
	switch {
	case !w.mayHaveSource(a):
		w.explain(a, nil)
	case a.isLoad:
		w.visitLoad(a)
	default:
		w.visitWrite(a)
	}
}

func (w *forwarder) isRepeated(a *access) bool { return w.index.byPlace[a.place].count > 1 }

// mayHaveSource reports whether anything in the function could tell what the address holds.
func (w *forwarder) mayHaveSource(a *access) bool {
	switch {
	case w.zeroingSite(a.place) != nil:
		return true
	case a.content == nil:
		return w.index.blocksOver(a.place) > 1
	case w.index.overlapping(a.place) > 1 || w.index.knowsEachOperand(a.place) || a.isConcrete() && w.index.byIdentity[a.identity].count > 1:
		return true
	}
	// A load in a loop may find itself.
	return w.scope == moving && a.isLoad && w.facts.IsCyclic(a.site.Block) && (a.isConcrete() || ir.RootObject(a.place.Base) != nil)
}

func (w *forwarder) visitLoad(a *access) {
	load := a.site.At
	s := w.newSearch(a)
	found := s.run()
	if found == nil && w.scope == moving && (w.isRepeated(a) || a.isConcrete()) {
		s = s.withReloads()
		found = s.run()
	}
	if found == nil && s.metLargeLoop && s.blocker == nil {
		w.job.Explain(load, nil, "so large a loop has no register to keep its value in")
		return
	}
	if found == nil || s.mayReload && !s.reloadsPay() {
		w.explain(a, s.blocker)
		return
	}
	spills := s.crossed && needsRegister(found)
	switch {
	case w.scope == removing && s.carriesLoad():
	case spills && w.acrossCalls >= maxAcrossCalls:
		w.job.Miss(load, nil, "keeping its value across calls would cost more")
	case w.job.AllowRemoval(load, s.describe(found)):
		if spills {
			w.acrossCalls++
		}
		w.job.ReplaceLoad(load, found.build(edit.Before(load), load.Kind))
	}
}

func needsRegister(found source) bool {
	switch found := found.(type) {
	case constant:
		return false
	case part:
		return !found.of.IsConstant()
	}
	return true
}

// carriesLoad reports whether the value comes from another load in an earlier iteration.
func (s *search) carriesLoad() bool {
	for _, j := range s.joins {
		for i, from := range j.sources {
			p, isPart := from.(part)
			if isPart && p.of.Op == ir.OpLoad && p.of != s.own.site.At && s.dom.Dominates(j.block, j.block.Preds[i]) && s.dom.Dominates(j.block, p.of.Block) {
				return true
			}
		}
	}
	return false
}

func (s *search) describe(found source) string {
	if s.mayReload {
		return "it is now loaded only on the paths where its value is not known"
	}
	if c, isConstant := found.(constant); isConstant {
		if v := s.job.Func.ConstWithBits(s.own.site.At.Kind, uint64(c)); v != nil {
			return "its value is " + v.String()
		}
	}
	return "its value is " + found.describe()
}

// explain reports a load that stays, if its value would be known but for what may write it.
func (w *forwarder) explain(a *access, blocker *ir.Value) {
	load := a.site.At
	if !a.isLoad || !w.job.Explains() {
		return
	}
	hope := w.newSearch(a)
	hope.hopeful = true
	if blocker != nil && hope.run() != nil {
		w.job.Miss(load, blocker, "it may be written by")
	} else {
		w.job.Explain(load, nil, "no earlier access gives its value on every path")
	}
}
