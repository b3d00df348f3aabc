package levpa

import (
	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/pta"
)

// atom is a points-to relation of a formal-in, in one calling context.
type atom struct {
	formal formalID
	// targets was chosen from universe. The atom says that the formal may point
	// to one of them or, if elsewhere is set, to anything but the one.
	targets, universe *pta.Set
	elsewhere         bool
}

// candidates returns what a formal may point to: its final targets if its level
// is done, else its bound.
func (a *Analysis) candidates(f *formal) *pta.Set {
	if f.level > a.level {
		return f.targets
	}
	return f.bound
}

func (a *Analysis) atom(p *procedure, at atom) cond.Cond {
	c, ok := p.atomIDs[at]
	if !ok {
		c = a.conds.Atom(len(p.atoms))
		p.atoms = append(p.atoms, at)
		p.atomIDs[at] = c
	}
	return c
}

// isLink reports whether f is memory that is dereferenced at its own level, such
// as the links of a list. Conditions on those would spell out every path through
// the list, in exponential space.
func (a *Analysis) isLink(f *formal) bool { return f.variable != nil && f.level == a.level }

// mayPoint returns the condition that f points to one of targets, which are
// among its candidates.
func (a *Analysis) mayPoint(p *procedure, f formalID, targets *pta.Set) cond.Cond {
	universe := a.candidates(p.formals[f])
	switch {
	case targets == nil:
		return cond.False
	case targets == universe || a.isLink(p.formals[f]):
		return cond.True
	}
	return a.atom(p, atom{formal: f, targets: targets, universe: universe})
}

// mayMiss returns the condition that v points elsewhere than to the exact span.
func (a *Analysis) mayMiss(p *procedure, v value, target pta.Region) cond.Cond {
	when := cond.False
	for _, g := range v.locs {
		if only, ok := g.set.Only(); !ok || a.Region(only) != target {
			when = a.conds.Or(when, g.when)
		}
	}
	for _, d := range v.deps {
		misses := cond.True
		if start := target.Lo - d.offset; d.offset != somewhere && start >= 0 {
			origin := a.Intern(pta.Region{Obj: target.Obj, Lo: start, Hi: start})
			switch universe := a.candidates(p.formals[d.formal]); {
			case !a.Region(origin).Exact():
			case universe == nil || universe == a.Single(origin):
				misses = cond.False
			case universe.Has(origin):
				misses = a.atom(p, atom{formal: d.formal, targets: a.Single(origin), elsewhere: true})
			}
		}
		when = a.conds.Or(when, a.conds.And(d.when, misses))
	}
	return when
}

// hits reports whether a pointer with the given targets makes a "may point"
// atom true. A location outside the atom's universe is covered there by a wider
// one in the same object, or by Unknown.
func (a *Analysis) hits(at atom, set *pta.Set) bool {
	if a.Minus(set, at.targets) != set {
		return true
	}
	strangers := a.Minus(set, at.universe)
	return strangers != nil && (at.targets.Unknown() && a.aux.MayEscape(strangers) || a.confine(at.targets, strangers) != nil)
}

// holds reports whether c may be true in some context of p known so far.
func (a *Analysis) holds(p *procedure, c cond.Cond) bool {
	return c == cond.True || a.conds.Holds(c, func(i int) bool {
		at := p.atoms[i]
		targets := p.formals[at.formal].targets
		if at.elsewhere {
			return a.Minus(targets, at.targets) != nil
		}
		return a.hits(at, targets)
	})
}

// substitute translates a condition of e's callee into the caller's terms.
func (a *Analysis) substitute(e *edge, c cond.Cond) cond.Cond {
	if c <= cond.False {
		return c
	}
	if e.substituted == nil {
		e.substituted = map[cond.Cond]cond.Cond{}
	}
	return a.conds.Substitute(c, func(i int) cond.Cond {
		a.steps++
		at := e.callee.atoms[i]
		if at.elsewhere {
			only, _ := at.targets.Only()
			return a.mayMiss(e.caller, e.actual(at.formal), a.Region(only))
		}
		return a.mayHit(e.caller, e.actual(at.formal), at, e.callee.formals[at.formal].bound)
	}, e.substituted)
}

type preimageKey struct {
	at              atom
	offset          int64
	universe, bound *pta.Set
}

// mayHit returns the condition that the actual v makes a callee's atom true.
func (a *Analysis) mayHit(p *procedure, v value, at atom, bound *pta.Set) cond.Cond {
	when := cond.False
	for _, g := range v.locs {
		if a.hits(at, g.set) {
			when = a.conds.Or(when, g.when)
		}
	}
	for _, d := range v.deps {
		at.formal = 0
		key := preimageKey{at, d.offset, a.candidates(p.formals[d.formal]), bound}
		origins, ok := a.preimages[key]
		if !ok {
			reaches := func(set *pta.Set) bool { return a.hits(at, a.moveSet(set, d.offset, bound)) }
			origins = a.Filter(key.universe, func(l pta.Loc) bool { return reaches(a.Single(l)) || a.coversMore(l, at) })
			origins = a.WithUnknown(origins, key.universe.Unknown() && a.aux.MayEscape(at.targets))
			a.preimages[key] = origins
		}
		when = a.conds.Or(when, a.conds.And(d.when, a.mayPoint(p, d.formal, origins)))
	}
	return when
}

// coversMore reports whether l is a whole object that the atom has a part of.
// The pointer's real target may then be that part.
func (a *Analysis) coversMore(l pta.Loc, at atom) bool {
	return a.Region(l).Period == 1 && a.confine(at.targets, a.Single(l)) != nil
}
