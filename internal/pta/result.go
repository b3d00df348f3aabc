package pta

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
)

// Fallback is a part of the program where an analysis gave way to a coarser one.
type Fallback struct {
	Analysis string `json:"analysis"`
	Scope    string `json:"scope"`
	Reason   string `json:"reason"`
	To       string `json:"to"`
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
	shared                *sharing
}

// Contexts answers questions for each calling context separately.
type Contexts interface {
	// Disjoint reports whether two accesses in p overlap in no context.
	Disjoint(p *Proc, a, b Access) bool
	// Spares reports whether, in every context, the callees of c leave alone
	// the access a in c's caller: they do not write it, or do not read it.
	Spares(c *Call, a Access, write bool) bool
}

// OpenQuery is a pair of accesses that may overlap. If Call is set, B stands for
// all that the call writes, or all that it reads.
type OpenQuery struct {
	A, B Access
	Call *Call
}

// Trim drops from Unknown sets the escaped objects, which the flag covers, and
// from any set the parts of an object that it has whole.
func (r *Result) Trim() {
	trimmed := map[*Set]*Set{}
	for n, set := range r.Sets {
		if set.Len() == 0 {
			continue
		}
		if _, ok := trimmed[set]; !ok {
			trimmed[set] = r.Filter(set, func(l Loc) bool {
				region := r.Region(l)
				whole, ok := r.locs[Region{Obj: region.Obj, Period: 1}]
				return !(set.unknown && r.Escaped[region.Obj]) && !(ok && whole != l && set.Has(whole))
			})
		}
		r.Sets[n] = trimmed[set]
	}
	r.Sets[Source] = r.WithUnknown(nil, true)
	r.Forget()
}

// MayEscape reports whether a pointer with the targets may reach escaped memory.
func (r *Result) MayEscape(targets *Set) bool {
	if targets.Unknown() {
		return true
	}
	for l := range targets.All() {
		if r.Escaped[r.ObjectOf(l)] {
			return true
		}
	}
	return false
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

// CallGraph is the calls that a result allows.
type CallGraph struct {
	// Callees and Unknown are by call ID. Unknown marks calls that may run
	// unknown code, and with it any escaped function.
	Callees [][]*Proc
	Unknown []bool
	// The rest is by procedure ID.
	Callers [][]*Call
	// Entered marks procedures that unknown code or libc calls.
	Entered []bool
	// Reentrant marks those that an Entered one can reach.
	Reentrant []bool
	Recursive []bool
	// Once marks procedures that run at most once.
	Once []bool
	// Cycle indexes Cycles, the recursion cycles with callees first.
	Cycle  []int
	Cycles [][]*Proc
}

// Graph returns the call graph.
func (r *Result) Graph() *CallGraph {
	if r.graph == nil {
		r.graph = r.newCallGraph()
	}
	return r.graph
}

// Targets returns the procedures that c reaches when its pointer has the given
// targets, and whether it may also run unknown code.
func (p *Program) Targets(c *Call, targets *Set) (callees []*Proc, unknown bool) {
	if c.Direct != nil {
		return []*Proc{c.Callee(c.Direct)}, false
	}
	unknown = targets.Unknown()
	for l := range targets.All() {
		if o := p.Objects[p.ObjectOf(l)]; o.Kind == Code && o.Proc != nil {
			callees = append(callees, c.Callee(o.Proc))
		} else if o.Kind == Code || o.Kind == Library {
			unknown = true
		}
	}
	return callees, unknown
}

func (r *Result) newCallGraph() *CallGraph {
	n := len(r.Procs)
	g := &CallGraph{
		Callees: make([][]*Proc, len(r.Calls)), Unknown: make([]bool, len(r.Calls)), Callers: make([][]*Call, n),
		Entered: make([]bool, n), Reentrant: make([]bool, n), Recursive: make([]bool, n), Once: make([]bool, n),
		Cycle: make([]int, n),
	}
	successors := make([][]int32, n)
	for _, c := range r.Calls {
		g.Callees[c.ID], g.Unknown[c.ID] = r.Targets(c, r.Sets[c.Target])
		for _, callee := range g.Callees[c.ID] {
			g.Callers[callee.ID] = append(g.Callers[callee.ID], c)
			g.Entered[callee.ID] = g.Entered[callee.ID] || c.Callback
			g.Recursive[callee.ID] = g.Recursive[callee.ID] || callee == c.Caller
			successors[c.Caller.ID] = append(successors[c.Caller.ID], callee.ID)
		}
	}
	for id, o := range r.Objects {
		if o.Kind == Code && o.Proc != nil && r.Escaped[id] {
			g.Entered[o.Proc.ID] = true
		}
	}
	for i, component := range graph.Components(n, func(id int32) []int32 { return successors[id] }) {
		cycle := make([]*Proc, len(component))
		for j, id := range component {
			cycle[j] = r.Procs[id]
			g.Cycle[id] = i
			g.Recursive[id] = g.Recursive[id] || len(component) > 1
		}
		g.Cycles = append(g.Cycles, cycle)
	}
	for _, cycle := range slices.Backward(g.Cycles) {
		g.inherit(cycle)
	}
	return g
}

// inherit derives the facts about a cycle from those about its callers.
func (g *CallGraph) inherit(cycle []*Proc) {
	reentrant := slices.ContainsFunc(cycle, func(p *Proc) bool {
		return g.Entered[p.ID] || slices.ContainsFunc(g.Callers[p.ID], func(c *Call) bool { return g.Reentrant[c.Caller.ID] })
	})
	for _, p := range cycle {
		g.Reentrant[p.ID] = reentrant
		callers := g.Callers[p.ID]
		g.Once[p.ID] = !reentrant && !g.Recursive[p.ID] &&
			(len(callers) == 0 || len(callers) == 1 && g.RunsOnce(callers[0].Caller, callers[0].At))
	}
}

// RunsOnce reports whether the operation v of p runs at most once.
func (g *CallGraph) RunsOnce(p *Proc, v *ir.Value) bool {
	return g.Once[p.ID] && !p.Func.ReturnsTwice && !p.repeats[v.ID]
}

// Unique reports whether the object is one piece of memory at any time, for
// all that its own activation or thread can reach.
func (r *Result) Unique(id ObjID) bool {
	switch o, g := r.Objects[id], r.Graph(); o.Kind {
	case Global:
		return o.Source.Defined && !o.Source.Replaceable
	case Stack:
		return !g.Recursive[o.Proc.ID]
	case Heap:
		return !o.Several && g.RunsOnce(o.Proc, o.Site)
	}
	return false
}

// CycleName describes a node of the condensed call graph.
func CycleName(cycle []*Proc) string {
	if len(cycle) == 1 {
		return cycle[0].Func.Name
	}
	return fmt.Sprintf("the recursion cycle of %s (%d functions)", cycle[0].Func.Name, len(cycle))
}
