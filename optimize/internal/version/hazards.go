package version

import (
	"math"
	"slices"

	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
)

// This file finds the tests that a plan needs, and what the plan gains.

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
	// maxTableIndex bounds the index of a table that is tested whole.
	maxTableIndex = 1 << 24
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

func (s shape) isTestedInLoop() bool { return s >= anchored }

// hazard is accesses from one base, with the fields that they must be shown to miss.
type hazard struct {
	ir.Place
	shape    shape
	accesses []*ir.Value
	misses   []ir.Place
}

func (p *plan) findHazards() {
	p.hazards = nil
	byKey := map[*ir.Value]*hazard{}
	for _, f := range p.fields {
		others := f.writers
		if f.sunk {
			others = slices.Concat(others, f.readers)
		}
		for _, op := range others {
			at, shape := p.classify(op)
			// Accesses from one base share their test before the loop.
			key := at.Base
			if shape.isTestedInLoop() {
				key = op
			}
			h := byKey[key]
			if h == nil {
				h = &hazard{Place: at, shape: shape}
				byKey[key] = h
				p.hazards = append(p.hazards, h)
			}
			if !slices.Contains(h.accesses, op) {
				h.Place = hull(h.Place, at)
				h.accesses = append(h.accesses, op)
			}
			h.misses = cover(h.misses, f.Place)
		}
	}
}

// classify returns what op touches, and its shape. All of a table counts as one fixed range.
func (p *plan) classify(op *ir.Value) (ir.Place, shape) {
	at := p.placeOf(op)
	shape := p.shapeOf(at.Base)
	if shape != bounded {
		return at, shape
	}
	element := at.Base
	highest, _ := tableIndex(element.Args[1])
	at.Base = p.representative(element.Args[0])
	at.Size += highest * element.Int
	return at, fixed
}

// tableIndex returns the greatest value of an index, if that suggests the size of a table. The
// width of a type does so only for a byte.
func tableIndex(index *ir.Value) (int64, bool) {
	highest, ok := induction.Highest(index)
	return highest, ok && highest < maxTableIndex && highest != math.MaxUint16
}

// hull returns the bytes from the start of two places with one base to their end.
func hull(a, b ir.Place) ir.Place {
	start := min(a.Offset, b.Offset)
	return ir.Place{Address: ir.Address{Base: a.Base, Offset: start}, Size: max(a.End(), b.End()) - start}
}

// cover adds a place to a list, as part of a neighbour if it has one.
func cover(list []ir.Place, at ir.Place) []ir.Place {
	for i, other := range list {
		if both := hull(other, at); other.Base == at.Base && both.Size <= other.Size+at.Size+maxFieldGap {
			list[i] = both
			return list
		}
	}
	return append(list, at)
}

func (p *plan) shapeOf(base *ir.Value) shape {
	switch {
	case p.isInvariant(base):
		return fixed
	case p.counter != nil && p.induction.Evolution(base).Linear:
		return linear
	case p.isInTable(base):
		return bounded
	case p.anchorOf(base) != nil:
		return anchored
	}
	return wild
}

func (p *plan) isInTable(element *ir.Value) bool {
	if element.Op != ir.OpIndex || element.Int < 0 || !p.isInvariant(element.Args[0]) {
		return false
	}
	_, ok := tableIndex(element.Args[1])
	return ok
}

// anchorOf returns a guess at where the addresses v start, if they seem to go up from
// there: an invariant, or the first load of a field. Any guess is safe.
func (p *plan) anchorOf(v *ir.Value) *ir.Value {
	for range maxFields {
		step, isStep := v.ConstantStep()
		switch f := p.fieldOf[v]; {
		case p.isInvariant(v):
			return v
		case isStep && step >= 0 || !isStep && v.Op == ir.OpIndex && v.Args[1].Op != ir.OpNeg:
			v = v.Args[0]
		case v.Op == ir.OpPhi && !slices.ContainsFunc(v.Args, stepsBack):
			v = slices.MinFunc(v.Args, func(a, b *ir.Value) int { return p.rank(a) - p.rank(b) })
		case p.keeps(f) && !slices.ContainsFunc(f.stores, func(store *ir.Value) bool { return stepsBack(store.Args[1]) }):
			return f.loads[0]
		default:
			return nil
		}
	}
	return nil
}

func stepsBack(v *ir.Value) bool { return ir.Split(v).Offset < 0 }

func (p *plan) rank(v *ir.Value) int {
	if v.Block == nil {
		return -1
	}
	return p.Facts.Dominators().Rank(v.Block)
}

// estimate finds the hazards and the gain.
func (p *plan) estimate() {
	p.findHazards()
	saved, setup := p.savedInLoop(), float64(len(p.fields))
	tests := 0
	for _, h := range p.hazards {
		tests += len(h.misses)
		switch frequency := p.Facts.Frequency(h.accesses[0].Block); h.shape {
		case linear:
			setup += countCost
		case anchored:
			saved -= checkCost * frequency
			setup += float64(checkCost * len(h.misses))
		case wild:
			saved -= float64((checkCost+1)*len(h.misses)) * frequency
		}
	}
	setup += float64(testCost * tests)
	if p.counter != nil {
		// Short runs skip the tests, and the others are longer than most.
		setup = setup/minCountedTrips + countCost/2
	} else {
		// The others are often shorter than a loop is taken to be.
		setup *= 1.5
	}
	p.gain = saved - setup*p.Facts.Frequency(p.Preheader)
	if tests > maxTests {
		p.gain = 0
	}
}

// savedInLoop returns the instructions that the fast copy would save before any test, in a call of the function.
func (p *plan) savedInLoop() float64 {
	saved := 0.0
	for _, b := range p.Blocks {
		frequency := p.Facts.Frequency(b)
		saved -= minVersionShare * float64(b.Size()) * frequency
		for _, v := range b.Values {
			if f := p.fieldOf[v]; v.Op == ir.OpLoad && p.keeps(f) {
				// A load that follows a store also waits for it.
				saved += frequency * float64(1+min(len(f.stores), 1))
			} else if p.invariant[v] != nil && !v.IsStep() || f != nil && f.sunk {
				saved += frequency
			}
		}
	}
	return saved
}
