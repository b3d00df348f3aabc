package optimize

// This file finds the tests that a plan of version.go needs, and what the plan gains.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

const (
	// maxTests bounds the tests before one loop.
	maxTests = 40
	// maxFieldGap is the most bytes between two fields that one test covers together.
	maxFieldGap = 32
	// minCountedTrips is the fewest iterations for which a counted loop runs its tests.
	minCountedTrips = 4
	// Costs are in instructions.
	testCost, checkCost, countCost = 4, 3, 6
	// minVersionShare is the part of a loop's work that a copy must save. Less is lost to spills.
	minVersionShare = 0.1
)

// shape says what is known of a store's addresses before the loop.
type shape uint8

const (
	fixed    shape = iota // one range
	bounded               // a table and a small index
	linear                // a first address, a stride and a count
	anchored              // where they start
	wild
)

// hazard is accesses from one base, with the fields that they must be shown to miss.
type hazard struct {
	place
	shape    shape
	accesses []*ir.Value
	misses   []place
}

func (p *versionPlan) findHazards() {
	byBase := map[*ir.Value]*hazard{}
	p.hazards = nil
	for _, f := range p.fields {
		others := f.threats
		if f.sunk {
			others = slices.Concat(others, f.watchers)
		}
		for _, op := range others {
			at := p.placeIn(op)
			shape, key := p.shapeOf(at.Base), at.Base
			if shape >= anchored {
				key = op
			} else if shape == bounded {
				at.Base, at.size = p.steadyValue(at.Base.Args[0]), highest(at.Base.Args[1])*at.Base.Int+at.size
				shape, key = fixed, at.Base
			}
			h := byBase[key]
			if h == nil {
				h = &hazard{place: at, shape: shape}
				byBase[key], p.hazards = h, append(p.hazards, h)
			}
			if !slices.Contains(h.accesses, op) {
				h.place, h.accesses = h.with(at), append(h.accesses, op)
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
	p.findHazards()
	saved, setup, tests := 0.0, float64(len(p.fields)), 0
	for _, b := range p.Blocks {
		saved -= minVersionShare * float64(b.Size()) * p.frequency[b.ID]
		for _, v := range b.Values {
			_, isStep := v.ConstantStep()
			if f := p.fieldOf[v]; v.Op == ir.OpLoad && slices.Contains(p.fields, f) {
				// A load that follows a store also waits for it.
				saved += p.frequency[b.ID] * float64(1+min(len(f.stores), 1))
			} else if p.steady[v] != nil && !isStep || f != nil && f.sunk {
				saved += p.frequency[b.ID]
			}
		}
	}
	for _, h := range p.hazards {
		tests += len(h.misses)
		switch frequency := p.frequency[h.accesses[0].Block.ID]; h.shape {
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
	} else {
		// The others are often shorter than a loop is taken to be.
		setup *= 1.5
	}
	if p.gain = 0; tests <= maxTests {
		p.gain = saved - setup*p.frequency[p.preheader.ID]
	}
}
