package version

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

// This file finds what the fast copy could keep in variables.

// maxFields bounds the variables of one loop.
const maxFields = 20

// field is the accesses to one address that stays the same through a loop.
type field struct {
	ir.Place
	loads, stores []*ir.Value
	// writers holds the other operations that may write it.
	writers []*ir.Value
	// sunk is set if it is stored at the exits alone. Then the readers must miss it too.
	sunk    bool
	readers []*ir.Value
}

type plan struct {
	job *job.Job
	*job.Loop
	fields  []*field
	hazards []*hazard
	// invariant maps each invariant value in the loop to the first that equals it.
	invariant map[*ir.Value]*ir.Value
	// fieldOf holds the field of each access to one.
	fieldOf map[*ir.Value]*field
	// conflicts holds what may write each load, up to the first that cannot be tested.
	conflicts map[*ir.Value][]*ir.Value
	// knownBefore holds the answers of isKnownBefore, for the present invariants.
	knownBefore map[*ir.Value]bool
	// induction takes those values for invariant. counter is nil unless the iterations can be counted beforehand.
	induction *induction.Loop
	counter   *induction.Counter
	// gain is the instructions saved in a call of the function.
	gain float64
}

// newPlan returns nil if a copy of the loop would gain nothing.
func newPlan(j *job.Job, loop *ir.Loop) *plan {
	facts := j.Facts()
	if facts.Frequency(loop.Header) < job.Hot || loop.Size() > maxVersionedSize ||
		slices.ContainsFunc(loop.Blocks, func(b *ir.Block) bool { return !edit.IsCopyable(b) }) {
		return nil
	}
	p := &plan{job: j, Loop: facts.Inspect(loop), conflicts: map[*ir.Value][]*ir.Value{}}
	if p.CallsOften() || !slices.ContainsFunc(p.Effects, (*ir.Value).IsPlainWrite) {
		return nil
	}
	p.findFields()
	p.findCounter()
	p.estimate()
	if len(p.hazards) == 0 || p.growth() > maxVersionedSize {
		return nil
	}
	for _, f := range p.fields {
		if !j.Confirms() && p.findReaders(f) {
			p.trySinking(f)
		}
	}
	if p.gain <= 0 {
		return nil
	}
	return p
}

// findCounter finds none on targets whose words could not hold the products that the tests of ranges make.
func (p *plan) findCounter() {
	p.induction = induction.Assuming(p.Loop.Loop, p.Facts.Dominators(), p.isInvariant)
	counter, ok := p.induction.Counter()
	if ok && p.job.Func.Target.PtrSize >= 8 {
		p.counter = &counter
	}
}

func (p *plan) trySinking(f *field) {
	gain := p.gain
	f.sunk = true
	p.estimate()
	if p.gain < gain {
		f.sunk = false
		p.estimate()
	}
}

// findReaders reports whether the first iteration is sure to store f, and all else that may
// touch it can be tested before the loop.
func (p *plan) findReaders(f *field) bool {
	i := slices.IndexFunc(f.stores, func(v *ir.Value) bool { return slices.Contains(p.Certain, v) })
	if i < 0 || slices.ContainsFunc(f.stores, func(v *ir.Value) bool { return !v.Tag.Equal(f.stores[i].Tag) }) {
		return false
	}
	// A field that is kept is not loaded in the loop, and f's stores are among its writers.
	isCovered := func(v *ir.Value) bool {
		return p.fieldOf[v] == f || v.Op == ir.OpStore && slices.Contains(f.writers, v) || v.Op == ir.OpLoad && p.keeps(p.fieldOf[v])
	}
	for c := range p.Conflicts(f.stores[i], isCovered) {
		if !c.Reads && !c.Writes {
			continue
		}
		if !c.At.IsScalarAccess() || p.shapeOf(p.placeOf(c.At).Base).isTestedInLoop() {
			return false
		}
		f.readers = append(f.readers, c.At)
	}
	return true
}

func (p *plan) keeps(f *field) bool { return slices.Contains(p.fields, f) }

// representative returns the first value that equals v in every iteration, or nil if v is not invariant.
func (p *plan) representative(v *ir.Value) *ir.Value {
	if !p.Contains(v.Block) {
		return v
	}
	return p.invariant[v]
}

func (p *plan) isInvariant(v *ir.Value) bool { return p.representative(v) != nil }

// placeOf is Func.PlaceOf with equal invariant bases made one.
func (p *plan) placeOf(op *ir.Value) ir.Place {
	at := p.job.Func.PlaceOf(op)
	if base := p.representative(at.Base); base != nil {
		again := ir.Split(base)
		at.Base = again.Base
		at.Offset += again.Offset
	}
	return at
}

// findFields takes all loads to be invariant, and starts over without those that turn out to vary.
func (p *plan) findFields() {
	varying := map[*ir.Value]bool{}
	for {
		before := len(varying)
		p.fields = nil
		for _, f := range p.findCandidates(varying) {
			if len(p.fields) < maxFields && p.canKeep(f) {
				p.fields = append(p.fields, f)
			}
			if !p.keeps(f) || len(f.stores) > 0 {
				for _, load := range f.loads {
					varying[load] = true
				}
			}
		}
		if len(varying) == before {
			return
		}
	}
}

// computation identifies an operation on invariants.
type computation struct {
	op          ir.Op
	kind        ir.Kind
	n           int64
	first, last *ir.Value
}

// findCandidates finds the invariants, and returns the fields that have an invariant address.
func (p *plan) findCandidates(varying map[*ir.Value]bool) []*field {
	p.invariant = map[*ir.Value]*ir.Value{}
	p.fieldOf = map[*ir.Value]*field{}
	p.knownBefore = map[*ir.Value]bool{}
	var fields []*field
	byPlace, computed := map[ir.Place]*field{}, map[computation]*ir.Value{}
	for _, b := range p.Blocks {
		for _, v := range b.Values {
			switch {
			case v.IsScalarAccess() && p.isInvariant(v.Args[0]):
				at := p.placeOf(v)
				if byPlace[at] == nil {
					byPlace[at] = &field{Place: at}
					fields = append(fields, byPlace[at])
				}
				p.addAccess(byPlace[at], v, varying)
			case v.CannotTrap() && !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !p.isInvariant(a) }):
				key := computation{v.Op, v.Kind, v.Int, p.representative(v.Args[0]), p.representative(v.Args[len(v.Args)-1])}
				computed[key] = cmp.Or(computed[key], v)
				p.invariant[v] = computed[key]
			}
		}
	}
	return fields
}

func (p *plan) addAccess(f *field, v *ir.Value, varying map[*ir.Value]bool) {
	p.fieldOf[v] = f
	if v.Op == ir.OpStore {
		f.stores = append(f.stores, v)
		return
	}
	f.loads = append(f.loads, v)
	if !varying[v] {
		p.invariant[v] = f.loads[0]
	}
}

// canKeep finds the writers of f, and reports whether all can be tested and f is worth it.
func (p *plan) canKeep(f *field) bool {
	share := 0.0
	for _, load := range f.loads {
		share += p.Share(load.Block)
	}
	accesses := slices.Concat(f.loads, f.stores)
	if share < job.MinShare || slices.ContainsFunc(accesses, func(v *ir.Value) bool { return v.AccessKind() != f.loads[0].Kind }) ||
		!slices.ContainsFunc(accesses, func(v *ir.Value) bool { return p.CanLoadBefore(v) && p.isKnownBefore(v.Args[0]) }) {
		return false
	}
	writes := map[*ir.Value]bool{}
	for _, load := range f.loads {
		for _, v := range p.conflictsOf(load) {
			writes[v] = true
		}
	}
	for _, v := range p.Effects {
		if p.fieldOf[v] == f || !writes[v] {
			continue
		}
		if !v.IsPlainWrite() {
			return false
		}
		if at := p.placeOf(v); at.Base != f.Base {
			f.writers = append(f.writers, v)
		} else if at.Overlaps(f.Place) {
			return false
		}
	}
	return true
}

func (p *plan) conflictsOf(load *ir.Value) []*ir.Value {
	writers, known := p.conflicts[load]
	if known {
		return writers
	}
	for c := range p.Conflicts(load, nil) {
		writers = append(writers, c.At)
		if !c.At.IsPlainWrite() {
			break
		}
	}
	p.conflicts[load] = writers
	return writers
}

// isKnownBefore reports whether the first iteration computes the invariant v from
// memory as it was before the loop, even if a test would fail.
func (p *plan) isKnownBefore(v *ir.Value) bool {
	if !p.Contains(v.Block) {
		return true
	}
	answer, known := p.knownBefore[v]
	if !known {
		overwritten := v.Op == ir.OpLoad && p.mayFollow(v, p.fieldOf[v].writers)
		answer = !overwritten && !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !p.isKnownBefore(a) })
		p.knownBefore[v] = answer
	}
	return answer
}

// mayFollow reports whether, within one iteration, v may run after any of the others.
func (p *plan) mayFollow(v *ir.Value, others []*ir.Value) bool {
	earlier := map[*ir.Block]bool{}
	for work := []*ir.Block{v.Block}; len(work) > 0; work = work[1:] {
		for _, pred := range work[0].Preds {
			if work[0] != p.Header && !earlier[pred] {
				earlier[pred] = true
				work = append(work, pred)
			}
		}
	}
	ahead := v.Block.Values[:slices.Index(v.Block.Values, v)]
	return slices.ContainsFunc(others, func(other *ir.Value) bool { return earlier[other.Block] || slices.Contains(ahead, other) })
}
