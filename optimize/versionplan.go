package optimize

// This file finds what version.go could keep in variables through a loop, which stores
// that needs tests for, and what it would gain.

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
)

const (
	// maxFields and maxTests bound the variables of one loop, and the tests before it.
	maxFields = 20
	maxTests  = 32
	// maxFieldGap is the most bytes between two fields that one test covers together.
	maxFieldGap = 32
	// minCountedTrips is the fewest iterations for which a counted loop runs its tests.
	minCountedTrips = 4
	// Costs are in instructions.
	testCost, checkCost, countCost = 4, 2, 6
)

// field is the accesses to one address that stays the same through a loop.
type field struct {
	place
	loads, stores []*ir.Value
	// threats holds the other operations that may write it.
	threats []*ir.Value
}

// shape says what is known of a store's addresses before the loop.
type shape uint8

const (
	fixed    shape = iota // one range
	bounded               // a table and a small index
	linear                // a first address, a stride and a count
	anchored              // where they start
	wild
)

// hazard is stores from one base, with the fields that they must be shown to miss.
type hazard struct {
	place
	shape  shape
	stores []*ir.Value
	misses []place
}

type versionPlan struct {
	*loopInfo
	fields  []*field
	hazards []*hazard
	// steady maps each value that the fast copy would compute alike in all iterations
	// to the first that equals it.
	steady map[*ir.Value]*ir.Value
	// fieldOf holds the field of each access to one.
	fieldOf map[*ir.Value]*field
	// writers holds what may write each load, up to the first that cannot be tested.
	writers map[*ir.Value][]*ir.Value
	// count is nil unless the iterations can be counted beforehand.
	count *tripCount
	// gain is the instructions saved in a call of the function.
	gain float64
}

// planVersion returns nil if a copy of the loop would gain nothing.
func planVersion(l *loopInfo) *versionPlan {
	if l.frequency[l.Header.ID] < hotFrequency || l.callShare > maxCallShare || l.Size() > maxVersionedSize ||
		slices.ContainsFunc(l.Blocks, func(b *ir.Block) bool { return !copyable(b) }) || !slices.ContainsFunc(l.effects, isTestable) {
		return nil
	}
	p := &versionPlan{loopInfo: l, writers: map[*ir.Value][]*ir.Value{}}
	for varying := map[*ir.Value]bool{}; !p.findFields(varying); {
	}
	p.count = p.findTripCount()
	p.findHazards()
	if len(p.hazards) == 0 || p.growth() > maxVersionedSize {
		return nil
	}
	if p.estimate(); p.gain <= 0 {
		return nil
	}
	return p
}

// isTestable reports whether v writes a known number of bytes at its address, and does
// nothing else.
func isTestable(v *ir.Value) bool {
	return !v.Volatile && (v.Op == ir.OpStore || (v.Op == ir.OpMemCopy || v.Op == ir.OpMemZero) && v.Int > 0)
}

// steadyValue returns the first value that equals v in every iteration, or nil.
func (p *versionPlan) steadyValue(v *ir.Value) *ir.Value {
	if !p.Contains(v.Block) {
		return v
	}
	return p.steady[v]
}

func (p *versionPlan) isSteady(v *ir.Value) bool { return p.steadyValue(v) != nil }

// placeIn is placeOf with equal steady bases made one.
func (p *versionPlan) placeIn(op *ir.Value) place {
	at := placeOf(p.view.Of(op))
	if base := p.steadyValue(at.Base); base != nil {
		again := ir.Split(base)
		at.Base, at.Offset = again.Base, at.Offset+again.Offset
	}
	return at
}

// findFields takes all loads but the varying ones to be steady. It adds those that turn
// out not to be, and reports whether there were none.
func (p *versionPlan) findFields(varying map[*ir.Value]bool) bool {
	p.fields, p.steady, p.fieldOf = nil, map[*ir.Value]*ir.Value{}, map[*ir.Value]*field{}
	byPlace, known := map[place]*field{}, map[expression]*ir.Value{}
	for _, b := range p.Blocks {
		for _, v := range b.Values {
			if isScalarAccess(v) && p.isSteady(v.Args[0]) {
				p.addAccess(byPlace, v, varying[v])
			} else if cannotTrap(v) && !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !p.isSteady(a) }) {
				key := expression{op: v.Op, kind: v.Kind, n: v.Int, x: p.steadyValue(v.Args[0]), y: p.steadyValue(v.Args[len(v.Args)-1])}
				if known[key] == nil {
					known[key] = v
				}
				p.steady[v] = known[key]
			}
		}
	}
	settled, all := true, p.fields
	p.fields = nil
	for _, f := range all {
		kept := len(p.fields) < maxFields && p.canKeep(f)
		if kept {
			p.fields = append(p.fields, f)
		}
		for _, load := range f.loads {
			if (!kept || len(f.stores) > 0) && !varying[load] {
				varying[load], settled = true, false
			}
		}
	}
	return settled
}

func (p *versionPlan) addAccess(byPlace map[place]*field, v *ir.Value, varies bool) {
	at := p.placeIn(v)
	f := byPlace[at]
	if f == nil {
		f = &field{place: at}
		byPlace[at], p.fields = f, append(p.fields, f)
	}
	if p.fieldOf[v] = f; v.Op == ir.OpStore {
		f.stores = append(f.stores, v)
	} else if f.loads = append(f.loads, v); !varies {
		p.steady[v] = f.loads[0]
	}
}

func (p *versionPlan) canKeep(f *field) bool {
	share, accesses := 0.0, slices.Concat(f.loads, f.stores)
	for _, load := range f.loads {
		share += p.share(load.Block)
	}
	if share < minHoistShare || slices.ContainsFunc(accesses, func(v *ir.Value) bool { return v.AccessKind() != f.loads[0].Kind }) ||
		!slices.ContainsFunc(accesses, func(v *ir.Value) bool { return p.readable(p.view.Of(v)) && p.isPristine(v.Args[0]) }) {
		return false
	}
	writers := map[*ir.Value]bool{}
	for _, load := range f.loads {
		for _, v := range p.writersOf(load) {
			writers[v] = true
		}
	}
	for _, v := range p.effects {
		if p.fieldOf[v] == f || !writers[v] {
			continue
		}
		if !isTestable(v) {
			return false
		}
		at := p.placeIn(v)
		if at.Base != f.Base {
			f.threats = append(f.threats, v)
		} else if at.Offset < f.Offset+f.size && f.Offset < at.Offset+at.size {
			return false
		}
	}
	return true
}

func (p *versionPlan) writersOf(load *ir.Value) []*ir.Value {
	writers, ok := p.writers[load]
	if !ok {
		p.memory().Conflicts(p.Loop, p.view.Of(load), nil, func(c aliasoracle.Conflict) bool {
			writers = append(writers, c.At)
			return isTestable(c.At)
		})
		p.writers[load] = writers
	}
	return writers
}

// isPristine reports whether the first iteration computes the steady value v from
// memory as it was before the loop, even if a test would fail.
func (p *versionPlan) isPristine(v *ir.Value) bool {
	if !p.Contains(v.Block) {
		return true
	}
	if v.Op == ir.OpLoad {
		if threats := p.fieldOf[v].threats; len(threats) > 0 && slices.Index(p.effects, threats[0]) < slices.Index(p.effects, v) {
			return false
		}
	}
	return !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !p.isPristine(a) })
}

func (p *versionPlan) findHazards() {
	byBase := map[*ir.Value]*hazard{}
	for _, f := range p.fields {
		for _, store := range f.threats {
			at := p.placeIn(store)
			shape, key := p.shapeOf(at.Base), at.Base
			if shape >= anchored {
				key = store
			} else if shape == bounded {
				at.Base, at.size = p.steadyValue(at.Base.Args[0]), highest(at.Base.Args[1])*at.Base.Int+at.size
				shape, key = fixed, at.Base
			}
			h := byBase[key]
			if h == nil {
				h = &hazard{place: at, shape: shape}
				byBase[key], p.hazards = h, append(p.hazards, h)
			}
			if !slices.Contains(h.stores, store) {
				h.place, h.stores = h.with(at), append(h.stores, store)
			}
			h.misses = cover(h.misses, f.place)
		}
	}
}

// with returns the bytes from the start of two places with one base to their end.
func (a place) with(b place) place {
	start := min(a.Offset, b.Offset)
	return place{ir.Address{Base: a.Base, Offset: start}, max(a.Offset+a.size, b.Offset+b.size) - start}
}

// cover adds a place to a list, as part of a neighbour if it has one.
func cover(list []place, at place) []place {
	for i, other := range list {
		if both := other.with(at); other.Base == at.Base && both.size <= other.size+at.size+maxFieldGap {
			list[i] = both
			return list
		}
	}
	return append(list, at)
}

func (p *versionPlan) shapeOf(base *ir.Value) shape {
	switch {
	case p.isSteady(base):
		return fixed
	case p.count != nil && p.isLinear(base):
		return linear
	case base.Op == ir.OpIndex && p.isSteady(base.Args[0]) && highest(base.Args[1]) >= 0:
		return bounded
	case p.anchorOf(base) != nil:
		return anchored
	}
	return wild
}

// anchorOf returns a guess at where the addresses v start, if they seem to go up from
// there: a steady value, or the first load of a field. Any guess is safe.
func (p *versionPlan) anchorOf(v *ir.Value) *ir.Value {
	for range maxFields {
		step, isStep := v.ConstantStep()
		switch f := p.fieldOf[v]; {
		case p.isSteady(v):
			return v
		case isStep && step >= 0 || !isStep && v.Op == ir.OpIndex && v.Args[1].Op != ir.OpNeg:
			v = v.Args[0]
		case v.Op == ir.OpPhi && !slices.ContainsFunc(v.Args, stepsBack):
			v = slices.MinFunc(v.Args, func(a, b *ir.Value) int { return p.rank(a) - p.rank(b) })
		case slices.Contains(p.fields, f) && !slices.ContainsFunc(f.stores, func(store *ir.Value) bool { return stepsBack(store.Args[1]) }):
			return f.loads[0]
		default:
			return nil
		}
	}
	return nil
}

func stepsBack(v *ir.Value) bool { return ir.Split(v).Offset < 0 }

func (p *versionPlan) rank(v *ir.Value) int {
	if v.Block == nil {
		return -1
	}
	return p.dom.Rank(v.Block)
}

func (p *versionPlan) estimate() {
	saved, setup, tests := 0.0, float64(len(p.fields)), 0
	for _, b := range p.Blocks {
		for _, v := range b.Values {
			_, isStep := v.ConstantStep()
			if f := p.fieldOf[v]; v.Op == ir.OpLoad && slices.Contains(p.fields, f) {
				// A load that follows a store also waits for it.
				saved += p.frequency[b.ID] * float64(1+min(len(f.stores), 1))
			} else if p.steady[v] != nil && !isStep {
				saved += p.frequency[b.ID]
			}
		}
	}
	for _, h := range p.hazards {
		tests += len(h.misses)
		switch frequency := p.frequency[h.stores[0].Block.ID]; h.shape {
		case linear:
			setup += countCost
		case anchored:
			saved, setup = saved-checkCost*frequency, setup+float64(checkCost*len(h.misses))
		case wild:
			saved -= float64((checkCost+1)*len(h.misses)) * frequency
		}
	}
	if setup += float64(testCost * tests); p.count != nil {
		// Short runs skip the tests, and the others are longer than most.
		setup = setup/minCountedTrips + countCost/2
	}
	if tests <= maxTests {
		p.gain = saved - setup*p.frequency[p.preheader.ID]
	}
}
