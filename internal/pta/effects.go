package pta

// Effects is what running a procedure may do to memory outside its own frame.
type Effects struct {
	// Mod is what may be written on a path that returns, ModAny on any path.
	Mod, ModAny, Ref Footprint
	// Syncs is set when unknown code may run on a path that returns, and
	// SyncsAny on any path. The footprints do not include that code's.
	Syncs, SyncsAny bool

	// mergedInto is the last caller's that has all of these.
	mergedInto *Effects
}

// EffectTable holds the effects of all procedures.
type EffectTable struct {
	result *Result
	// graph has the dispatchers.
	graph *CallGraph
	// types is nil unless the table judges accesses with tags by those.
	types *typeTable
	// byCycle is indexed like CallGraph.Cycles.
	byCycle []*Effects
	// Outside is what unknown code may do, the escaped functions included.
	Outside Effects
	// running is everything that any code may write once the program has started.
	running Footprint
	// Read and Written are everything that any code may read and write.
	Read, Written Footprint

	// catches is set when longjmp may lead back into the program.
	catches    bool
	footprints map[sizedSet]*touch
}

// touch is the footprint of one access.
type touch struct {
	Footprint
	// addedTo remembers, for each role, where addTo last merged it.
	addedTo [roles]*Footprint
}

// role is the kind of footprint that an access is merged into.
type role uint8

const (
	asWritten role = iota
	asRead
	asRef
	asMod
	asModAny
	asRunning
	asOutside
	roles
)

func (f *touch) addTo(whole *Footprint, as role) {
	if f.addedTo[as] != whole {
		whole.Merge(&f.Footprint)
		f.addedTo[as] = whole
	}
}

type sizedSet struct {
	set  *Set
	size int64
}

// Effects returns the mod and ref sets of the procedures.
func (r *Result) Effects() *EffectTable {
	if r.effects == nil {
		r.effects = r.newEffects(nil)
	}
	return r.effects
}

func (r *Result) newEffects(types *typeTable) *EffectTable {
	g := r.Graph().compact
	t := &EffectTable{result: r, graph: g, types: types, footprints: map[sizedSet]*touch{}}
	everything := t.outsideFootprint()
	t.Outside.Mod.Merge(everything)
	t.Outside.Ref.Merge(everything)
	t.running.Merge(everything)
	t.Read.Merge(everything)
	t.Written.Merge(everything)
	for _, cycle := range g.Cycles {
		e := &Effects{}
		t.byCycle = append(t.byCycle, e)
		catches := false
		for _, p := range cycle {
			t.addProc(e, p)
			catches = catches || p.Func.ReturnsTwice
		}
		if catches {
			e.Mod = e.ModAny
			e.Syncs = e.SyncsAny
			t.catches = true
		}
	}
	for _, p := range r.Procs {
		if g.Entered[p.ID] {
			t.Outside.Mod.Merge(&t.Of(p).ModAny)
			t.Outside.Ref.Merge(&t.Of(p).Ref)
		}
	}
	return t
}

// Of returns the effects of p, which it shares with its recursion cycle.
func (t *EffectTable) Of(p *Proc) *Effects { return t.byCycle[t.graph.Cycle[p.ID]] }

// OfCallee returns the effects of the one callee of c. For a call that is Dispatched, they
// are those of all its callees.
func (t *EffectTable) OfCallee(c *Call) *Effects { return t.Of(t.graph.Callees[c.ID][0]) }

func (t *EffectTable) addProc(e *Effects, p *Proc) {
	for _, a := range p.Accesses {
		touched := t.touch(t.result.Sets[a.Addr], a.Size)
		if t.types != nil && a.At.Tag != nil {
			touched = t.types.footprint(a.At.Tag)
		}
		if a.Write {
			touched.addTo(&t.Written, asWritten)
		} else {
			touched.addTo(&t.Read, asRead)
		}
		t.addConcurrent(p, a, touched)
		switch {
		case a.Own:
		case !a.Write:
			touched.addTo(&e.Ref, asRef)
		case !a.Doomed:
			touched.addTo(&e.Mod, asMod)
			fallthrough
		default:
			touched.addTo(&e.ModAny, asModAny)
		}
	}
	g := t.graph
	for _, c := range p.Calls {
		e.SyncsAny = e.SyncsAny || g.Unknown[c.ID]
		e.Syncs = e.Syncs || g.Unknown[c.ID] && !c.Doomed
		if len(g.Callees[c.ID]) == 0 {
			e.Mod.some = true
			e.ModAny.some = true
			e.Ref.some = true
		}
		for _, callee := range g.Callees[c.ID] {
			inner := t.Of(callee)
			if inner == e || inner.mergedInto == e {
				continue
			}
			e.Ref.Merge(&inner.Ref)
			e.ModAny.Merge(&inner.ModAny)
			e.SyncsAny = e.SyncsAny || inner.SyncsAny
			if !c.Doomed {
				e.Mod.Merge(&inner.Mod)
				e.Syncs = e.Syncs || inner.Syncs
				inner.mergedInto = e
			}
		}
	}
}

// CalleesTouch reports, over all contexts, whether the known callees of c may
// write or read the targets, and whether unknown code that c lets run may.
func (r *Result) CalleesTouch(c *Call, targets *Set, size int64, write bool) (direct, outside bool) {
	t := r.Effects()
	return t.calleesTouch(c, targets, write, func(f *Footprint) bool { return t.Touches(f, targets, size) })
}

func (t *EffectTable) calleesTouch(c *Call, targets *Set, write bool, touches func(*Footprint) bool) (direct, outside bool) {
	r := t.result
	// A pointer without a known target calls unknown code: no rewrite rests on an empty set.
	syncs := r.graph.Unknown[c.ID] || c.Direct == nil && r.Sets[c.Target] == nil
	for _, callee := range t.graph.Callees[c.ID] {
		if e := t.Of(callee); write {
			syncs = syncs || e.Syncs
			direct = direct || touches(&e.Mod)
		} else {
			syncs = syncs || e.SyncsAny
			direct = direct || touches(&e.Ref)
		}
	}
	return direct, syncs && t.othersTouch(c, targets, write, touches)
}

// Footprint returns the memory that one access touches. Do not change it.
func (t *EffectTable) Footprint(targets *Set, size int64) *Footprint {
	return &t.touch(targets, size).Footprint
}

func (t *EffectTable) touch(targets *Set, size int64) *touch {
	key := sizedSet{targets, size}
	f := t.footprints[key]
	if f == nil {
		f = &touch{Footprint: Footprint{unknown: targets.Unknown(), escaped: targets.Unknown(), some: true}}
		r := t.result
		base, rest := r.Extends(targets, func(base *Set) bool { return t.footprints[sizedSet{base, size}] != nil || r.isCommonBase(base) })
		if base != nil {
			f.Merge(t.Footprint(base, size))
		}
		for l := range rest.All() {
			if !r.Escaped[r.ObjectOf(l)] {
				f.private.add(uint32(r.Slot(l, size)))
				continue
			}
			f.escaped = true
			if !f.unknown {
				f.exposed.add(uint32(r.Slot(l, size)))
			}
		}
		t.footprints[key] = f
	}
	return f
}

// Touches reports whether f, which must not grow any more, overlaps an access.
func (t *EffectTable) Touches(f *Footprint, targets *Set, size int64) bool {
	// A look at a few slots costs less than remembering.
	const fewSlots = 8
	only, single := targets.Only()
	if targets.Len() == 0 || targets.Unknown() && f.escaped || single && len(t.result.SlotsOf(t.result.ObjectOf(only))) <= fewSlots {
		return t.overlaps(f, targets, size)
	}
	key := sizedSet{targets, size}
	answer, ok := f.touches[key]
	if !ok {
		base, rest := t.result.Extends(targets, func(base *Set) bool {
			_, known := f.touches[sizedSet{base, size}]
			return known
		})
		answer = f.touches[sizedSet{base, size}] || t.overlaps(f, rest, size)
		if f.touches == nil {
			f.touches = map[sizedSet]bool{}
		}
		f.touches[key] = answer
	}
	return answer
}

func (t *EffectTable) overlaps(f *Footprint, targets *Set, size int64) bool {
	r := t.result
	if targets.Unknown() && f.escaped {
		return true
	}
	for l := range targets.All() {
		span, slots := r.SpanAt(l, size), f.private
		if r.Escaped[span.Obj] {
			slots = f.exposed
			if f.unknown {
				return true
			}
		}
		if slots.bits == nil {
			continue
		}
		for _, slot := range r.SlotsOf(span.Obj) {
			if slots.has(uint32(slot)) && span.Overlaps(r.Span(slot)) {
				return true
			}
		}
	}
	return false
}

// Overlap is Result.Overlap, remembered.
func (t *EffectTable) Overlap(a *Set, sizeA int64, b *Set, sizeB int64) bool {
	if a.Len() < b.Len() {
		return t.Overlap(b, sizeB, a, sizeA)
	}
	if r := t.result; a.Len() == 1 && b.Len() == 1 && !(a.Unknown() && r.MayEscape(b) || b.Unknown() && r.MayEscape(a)) {
		return r.SpanAt(a.first(), sizeA).Overlaps(r.SpanAt(b.first(), sizeB))
	}
	return t.Touches(t.Footprint(a, sizeA), b, sizeB)
}

// DescribeSpan names the memory that a span covers.
func (s *Space) DescribeSpan(span Span) string {
	name := s.Describe(span.Region)
	if o := s.Objects[span.Obj]; span.Exact() && span.Lo == 0 && span.Size < o.Size && o.Source != nil {
		name += o.Source.Type.ScalarAt(0)
	}
	return name
}
