package pta

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// Fallback is a part of the program where an analysis gave way to a coarser one.
type Fallback struct {
	Analysis string `json:"analysis"`
	Scope    string `json:"scope"`
	Reason   string `json:"reason"`
	To       string `json:"to"`
	// Internal is set when the cause is a fault of the analysis, and not a budget.
	Internal bool `json:"-"`
}

// Result is the solution of an analysis, merged over calling contexts.
type Result struct {
	*Program
	// Sets holds the targets of each node.
	Sets []*Set
	// Escaped marks, by object, those that Unknown stands for.
	Escaped   []bool
	Fallbacks []Fallback
	// Coarse marks the procedures that kept the result of an earlier stage.
	Coarse map[*Proc]bool
	// Contexts is set by an analysis that can tell calling contexts apart.
	Contexts Contexts

	graph                 *CallGraph
	effects, typedEffects *EffectTable
	escaping, shared      *objectTest
}

// Contexts answers questions for each calling context separately.
type Contexts interface {
	// Disjoint reports whether two accesses in p overlap in no context.
	Disjoint(p *Proc, a, b Access) bool
	// Spares reports whether, in every context, the callees of c leave alone
	// the access a in c's caller: they do not write it, or do not read it.
	Spares(c *Call, a Access, write bool) bool
}

// OpenQuery is a question about the access A that heap cloning may still answer.
type OpenQuery struct {
	Kind OpenKind
	A, B Access
	// Call is set for OpenCall.
	Call *Call
}

// OpenKind says what A may overlap. Unless that is the access B, only B.Write counts.
type OpenKind uint8

// The kinds.
const (
	OpenPair    OpenKind = iota // B
	OpenCall                    // all that the call writes, or all that it reads
	OpenProgram                 // all that the program writes, or all that it reads
	OpenTargets                 // nothing: its targets themselves are wanted
)

// Trim drops from Unknown sets the escaped objects, which the flag covers, and
// from any set the parts of an object that it has whole.
func (r *Result) Trim() {
	// wholes holds the locations that stand for all of an object which has others too.
	var escaped, wholes []Loc
	for l, region := range r.regions {
		if r.Escaped[region.Obj] {
			escaped = append(escaped, Loc(l))
		}
		if region == (Region{Obj: region.Obj, Period: 1}) && len(r.LocsOf(region.Obj)) > 1 {
			wholes = append(wholes, Loc(l))
		}
	}
	escapedSet, wholeSet := r.SetOf(escaped, false), r.SetOf(wholes, false)
	parts := map[*Set]*Set{}
	for n, set := range r.Sets {
		if set.Unknown() {
			set = r.Minus(set, escapedSet)
		}
		if set.Len() > 1 {
			set = r.Minus(set, r.partsOf(r.Intersect(set, wholeSet), parts))
		}
		r.Sets[n] = set
	}
	r.Sets[Source] = r.WithUnknown(nil, true)
	r.Forget()
}

// partsOf returns the other locations in the objects of some whole ones, and remembers them in memo.
func (r *Result) partsOf(wholes *Set, memo map[*Set]*Set) *Set {
	parts, ok := memo[wholes]
	if ok {
		return parts
	}
	base, rest := r.Extends(wholes, func(base *Set) bool { return memo[base] != nil })
	var locs []Loc
	for whole := range rest.All() {
		locs = append(locs, r.LocsOf(r.ObjectOf(whole))...)
	}
	memo[wholes] = r.Union(memo[base], r.Minus(r.SetOf(locs, false), rest))
	return memo[wholes]
}

// MayEscape reports whether a pointer with the targets may reach escaped memory.
func (r *Result) MayEscape(targets *Set) bool {
	if r.escaping == nil {
		r.escaping = r.newObjectTest(r.Escaped)
	}
	return r.escaping.mayReach(targets)
}

// objectTest tells which sets may point into some objects, among which are all that have escaped.
type objectTest struct {
	space   *Space
	objects []bool
	answers map[*Set]bool
}

func (s *Space) newObjectTest(objects []bool) *objectTest {
	return &objectTest{s, objects, map[*Set]bool{}}
}

func (t *objectTest) mayReach(targets *Set) bool {
	if targets.Unknown() {
		return true
	}
	if only, ok := targets.Only(); ok {
		return t.objects[t.space.ObjectOf(only)]
	}
	answer, ok := t.answers[targets]
	if ok {
		return answer
	}
	base, rest := t.space.Extends(targets, func(base *Set) bool {
		_, known := t.answers[base]
		return known
	})
	answer = t.answers[base]
	for l := range rest.All() {
		answer = answer || t.objects[t.space.ObjectOf(l)]
	}
	t.answers[targets] = answer
	return answer
}

// Overlap reports whether accesses of the given sizes through pointers with
// targets a and b may share a byte.
func (r *Result) Overlap(a *Set, sizeA int64, b *Set, sizeB int64) bool {
	if a.Unknown() && r.MayEscape(b) || b.Unknown() && r.MayEscape(a) {
		return true
	}
	if a.Len() > b.Len() {
		return r.Overlap(b, sizeB, a, sizeA)
	}
	spans := map[ObjID][]Span{}
	for l := range a.All() {
		span := r.SpanAt(l, sizeA)
		spans[span.Obj] = append(spans[span.Obj], span)
	}
	for l := range b.All() {
		if span := r.SpanAt(l, sizeB); slices.ContainsFunc(spans[span.Obj], span.Overlaps) {
			return true
		}
	}
	return false
}

// Covers reports whether wide allows every offset that narrow does.
func (r *Result) Covers(wide, narrow *Set) bool {
	if narrow.Unknown() && !wide.Unknown() {
		return false
	}
	narrow = r.Minus(narrow, wide)
	if narrow == nil {
		return true
	}
	regions := map[ObjID][]Region{}
	for l := range wide.All() {
		regions[r.ObjectOf(l)] = append(regions[r.ObjectOf(l)], r.Region(l))
	}
	for l := range narrow.All() {
		n := r.Region(l)
		if !(wide.Unknown() && r.Escaped[n.Obj]) && !slices.ContainsFunc(regions[n.Obj], n.within) {
			return false
		}
	}
	return true
}

func (r Region) within(wide Region) bool {
	if wide.Period == 0 && r.Period != 0 || wide.Period != 0 && r.Period%wide.Period != 0 {
		return false
	}
	for offset := r.Lo; wide.Contains(offset); offset += r.Stride {
		if offset >= r.Hi {
			return true
		}
	}
	return false
}

// Unique reports whether the object is one piece of memory at any time, for
// all that its own activation or thread can reach.
func (r *Result) Unique(id ObjID) bool {
	switch o, g := r.Objects[id], r.Graph(); o.Kind {
	case Global:
		return o.Source.Defined && !o.Source.Replaceable && !o.Source.ThreadLocal
	case Stack:
		return !g.Recursive[o.Proc.ID]
	case Heap:
		return !o.Several && g.RunsOnce(o.Proc, o.Site)
	}
	return false
}

// Leak is the constraint through which an object first escaped. What escapes because
// an escaped object holds it has that object's Leak.
type Leak struct {
	Op Op
	// At is nil for what the outside can name.
	At *ir.Value
}
