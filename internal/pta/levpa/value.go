package levpa

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/pta"
)

// value is what a pointer may hold, in terms of its procedure's formal-ins.
// Its slices are never changed in place.
type value struct {
	// locs has disjoint sets with distinct conditions.
	locs []group
	deps []dep
}

type group struct {
	set  *pta.Set
	when cond.Cond
}

// dep is the targets of a formal-in, moved by offset.
type dep struct {
	formal formalID
	when   cond.Cond
	offset int64
}

// somewhere is the offset of a dependence after arithmetic. Its targets are the
// locations, in the formal's objects, that the auxiliary result gives to
// whatever holds the value.
const somewhere = -1

// maxOffsets bounds the exact offsets from one formal-in, which a cycle could
// otherwise raise for ever.
const maxOffsets = 8

func known(set *pta.Set) value {
	if set == nil {
		return value{}
	}
	return value{locs: []group{{set: set}}}
}

func dependent(f formalID) value { return value{deps: []dep{{formal: f}}} }

func (v value) empty() bool { return len(v.locs) == 0 && len(v.deps) == 0 }

// contextFree reports whether v is the same in all calling contexts.
func (v value) contextFree() bool {
	return len(v.deps) == 0 && (len(v.locs) == 0 || len(v.locs) == 1 && v.locs[0].when == cond.True)
}

// join adds from × when to *to: definitions 7 and 8. It reports a change.
func (a *Analysis) join(to *value, from value, when cond.Cond) bool {
	a.steps++
	if when == cond.False || from.empty() {
		return false
	}
	if when == cond.True && to.empty() {
		*to = from
		return true
	}
	changed := false
	for _, g := range from.locs {
		grew := a.addGroup(to, g.set, a.conds.And(g.when, when))
		changed = changed || grew
	}
	for _, d := range from.deps {
		d.when = a.conds.And(d.when, when)
		grew := a.addDep(to, d)
		changed = changed || grew
	}
	return changed
}

func (a *Analysis) addGroup(to *value, set *pta.Set, when cond.Cond) bool {
	if when == cond.False {
		return false
	}
	var moved []group
	for _, g := range to.locs {
		if set == nil {
			break
		}
		a.steps++
		rest := a.Minus(set, g.set)
		if rest == set {
			continue
		}
		if wider := a.conds.Or(g.when, when); wider != g.when {
			moved = append(moved, group{a.Minus(set, rest), wider})
		}
		set = rest
	}
	if set != nil {
		moved = append(moved, group{set, when})
	}
	if len(moved) == 0 {
		return false
	}
	locs := slices.Clone(to.locs)
	for _, m := range moved {
		placed := false
		for i := range locs {
			if locs[i].when == m.when {
				locs[i].set = a.Union(locs[i].set, m.set)
				placed = true
			} else {
				locs[i].set = a.Minus(locs[i].set, m.set)
			}
		}
		if !placed {
			locs = append(locs, m)
		}
	}
	to.locs = slices.DeleteFunc(locs, func(g group) bool { return g.set == nil })
	return true
}

func (a *Analysis) addDep(to *value, d dep) bool {
	if d.when == cond.False {
		return false
	}
	offsets := 0
	a.steps += len(to.deps) / 4
	for i, old := range to.deps {
		if old.formal != d.formal {
			continue
		}
		offsets++
		if old.offset == d.offset {
			wider := a.conds.Or(old.when, d.when)
			if wider != old.when {
				to.deps = slices.Clone(to.deps)
				to.deps[i].when = wider
			}
			return wider != old.when
		}
	}
	if offsets >= maxOffsets && d.offset > 0 {
		d.offset = somewhere
		return a.addDep(to, d)
	}
	to.deps = append(slices.Clip(to.deps), d)
	return true
}

// shifted returns a value of p after pointer arithmetic.
func (a *Analysis) shifted(p *procedure, v value, step pta.Step) value {
	if step == (pta.Step{}) {
		return v
	}
	var moved value
	for _, g := range v.locs {
		a.addGroup(&moved, a.MoveAll(g.set, step), g.when)
	}
	for _, d := range v.deps {
		if step.Kind == pta.Member && d.offset != somewhere && a.adds(p.formals[d.formal].bound, d.offset, step.N) {
			d.offset += step.N
		} else {
			d.offset = somewhere
		}
		a.addDep(&moved, d)
	}
	return moved
}

// adds reports whether two steps to members take the targets where their sum does. They may not
// if the sum leaves an element of a member array.
func (a *Analysis) adds(targets *pta.Set, first, second int64) bool {
	return first == 0 || a.moveSet(a.moveSet(targets, first, nil), second, nil) == a.moveSet(targets, first+second, nil)
}

// displaced returns v moved as a dependence with the given offset moves its
// formal, for a holder with the given bound.
func (a *Analysis) displaced(p *procedure, v value, offset int64, bound *pta.Set) value {
	if offset != somewhere {
		return a.shifted(p, v, pta.Step{N: offset})
	}
	var moved value
	for _, g := range v.locs {
		a.addGroup(&moved, a.confine(bound, g.set), g.when)
	}
	for _, d := range v.deps {
		d.offset = somewhere
		a.addDep(&moved, d)
	}
	return moved
}

// moveSet is displaced for a plain set.
func (a *Analysis) moveSet(set *pta.Set, offset int64, bound *pta.Set) *pta.Set {
	switch offset {
	case 0:
		return set
	case somewhere:
		return a.confine(bound, set)
	}
	return a.MoveAll(set, pta.Step{N: offset})
}

// confine returns the part of bound that lies in the objects of set.
func (a *Analysis) confine(bound, set *pta.Set) *pta.Set {
	key := [2]*pta.Set{bound, set}
	result, ok := a.confined[key]
	if ok {
		return result
	}
	objects := map[pta.ObjID]bool{}
	var locs []pta.Loc
	for l := range set.All() {
		objects[a.ObjectOf(l)] = true
		// An Unknown bound does not list its escaped objects.
		if bound.Unknown() && a.aux.Escaped[a.ObjectOf(l)] {
			locs = append(locs, a.Move(l, pta.Whole()))
		}
	}
	for l := range bound.All() {
		if id := a.ObjectOf(l); objects[id] || set.Unknown() && a.aux.Escaped[id] {
			locs = append(locs, l)
		}
	}
	result = a.SetOf(locs, set.Unknown() && bound.Unknown())
	a.confined[key] = result
	return result
}

// resolve returns the targets of v over all of p's contexts known so far.
func (a *Analysis) resolve(p *procedure, v value, bound *pta.Set) *pta.Set {
	var set *pta.Set
	for _, g := range v.locs {
		if a.holds(p, g.when) {
			set = a.Union(set, g.set)
		}
	}
	for _, d := range v.deps {
		if a.holds(p, d.when) {
			set = a.Union(set, a.moveSet(p.formals[d.formal].targets, d.offset, bound))
		}
	}
	return set
}

// apply translates a value of e's callee into the caller's terms.
func (a *Analysis) apply(e *edge, v value, bound *pta.Set) value {
	if v.contextFree() {
		return v
	}
	var result value
	for _, g := range v.locs {
		a.addGroup(&result, g.set, a.substitute(e, g.when))
	}
	for _, d := range v.deps {
		if actual := e.actual(d.formal); !actual.empty() {
			a.join(&result, a.displaced(e.caller, actual, d.offset, bound), a.substitute(e, d.when))
		}
	}
	return result
}

func (e *edge) actual(f formalID) value {
	if int(f) < len(e.actuals) {
		return e.actuals[f]
	}
	return value{}
}

// pass adds v to what e gives the formal f.
func (a *Analysis) pass(e *edge, f formalID, v value) {
	if v.empty() {
		return
	}
	if int(f) >= len(e.actuals) {
		a.steps += len(e.callee.formals) - len(e.actuals)
		e.actuals = append(e.actuals, make([]value, len(e.callee.formals)-len(e.actuals))...)
	}
	if e.actuals[f].empty() {
		e.caller.body.passed = append(e.caller.body.passed, binding{e, f})
	}
	grew := a.join(&e.actuals[f], v, cond.True)
	if grew {
		e.substituted = nil
	}
}
