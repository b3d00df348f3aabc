package optimize

// This file finds what version.go could keep in variables through a loop.

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
)

// maxFields bounds the variables of one loop.
const maxFields = 20

// field is the accesses to one address that stays the same through a loop.
type field struct {
	place
	loads, stores []*ir.Value
	// threats holds the other operations that may write it.
	threats []*ir.Value
	// sunk is set if it is stored at the exits alone. Then it must miss the watchers too.
	sunk     bool
	watchers []*ir.Value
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
	// pristine and linear hold the answers of isPristine and isLinear, for the current steady values.
	pristine, linear memo[bool]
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
	if p.estimate(); len(p.hazards) == 0 || p.growth() > maxVersionedSize {
		return nil
	}
	for _, f := range p.fields {
		if gain := p.gain; p.options.Confirm == nil && p.canSinkField(f) {
			f.sunk = true
			if p.estimate(); p.gain < gain {
				f.sunk = false
				p.estimate()
			}
		}
	}
	if p.gain <= 0 {
		return nil
	}
	return p
}

// canSinkField reports whether the first iteration is sure to store f, and all else that may
// touch it can be tested before the loop. It finds the watchers.
func (p *versionPlan) canSinkField(f *field) bool {
	i := slices.IndexFunc(f.stores, func(v *ir.Value) bool { return slices.Contains(p.certain, v) })
	ok := i >= 0 && !slices.ContainsFunc(f.stores, func(v *ir.Value) bool { return !v.Tag.Equal(f.stores[i].Tag) })
	if ok {
		p.memory().Conflicts(p.Loop, p.view.Of(f.stores[i]), func(v *ir.Value) bool {
			// A field that is kept is not loaded in the loop, and f's stores are among its threats.
			return p.fieldOf[v] == f || slices.Contains(f.threats, v) && v.Op == ir.OpStore || v.Op == ir.OpLoad && slices.Contains(p.fields, p.fieldOf[v])
		}, func(c aliasoracle.Conflict) bool {
			if c.Reads || c.Writes {
				ok, f.watchers = isScalarAccess(c.At) && p.shapeOf(p.placeIn(c.At).Base) < anchored, append(f.watchers, c.At)
			}
			return ok
		})
	}
	return ok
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
	p.pristine = memo[bool]{}
	p.linear = memo[bool]{}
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
	return !p.Contains(v.Block) || p.pristine.of(v, func() bool {
		if v.Op == ir.OpLoad && p.mayFollow(v, p.fieldOf[v].threats) {
			return false
		}
		return !slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return !p.isPristine(a) })
	})
}
