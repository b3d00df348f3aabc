package pta

import (
	"fmt"
	"slices"

	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
)

// CallGraph is the calls that a result allows. Its lists may share memory.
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

	// compact is the same graph with the dispatchers in it, or itself if there are none.
	compact     *CallGraph
	dispatchers []*Proc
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
	g := &CallGraph{Callees: make([][]*Proc, len(r.Calls)), Unknown: make([]bool, len(r.Calls))}
	g.compact = g
	dispatchers := r.addDispatchers(g)
	for _, c := range r.Calls {
		if g.Callees[c.ID] == nil {
			g.Callees[c.ID], g.Unknown[c.ID] = r.Targets(c, r.Sets[c.Target])
		}
	}
	procs := slices.Concat(r.Procs, dispatchers)
	g.findCallers(withCallsOf(r.Calls, dispatchers), len(procs))
	for id, o := range r.Objects {
		if o.Kind == Code && o.Proc != nil && r.Escaped[id] {
			g.Entered[o.Proc.ID] = true
		}
	}
	g.findCycles(procs)
	if len(dispatchers) > 0 {
		return g.without(dispatchers)
	}
	return g
}

func (g *CallGraph) findCallers(calls []*Call, procs int) {
	g.Callers = make([][]*Call, procs)
	g.Entered = make([]bool, procs)
	g.Recursive = make([]bool, procs)
	for _, c := range calls {
		for _, callee := range g.Callees[c.ID] {
			g.Callers[callee.ID] = append(g.Callers[callee.ID], c)
			g.Entered[callee.ID] = g.Entered[callee.ID] || c.Callback
			g.Recursive[callee.ID] = g.Recursive[callee.ID] || callee == c.Caller
		}
	}
}

func (g *CallGraph) findCycles(procs []*Proc) {
	successors := func(id int32) []int32 {
		var list []int32
		for _, c := range procs[id].Calls {
			for _, callee := range g.Callees[c.ID] {
				list = append(list, callee.ID)
			}
		}
		return list
	}
	g.Cycle = make([]int, len(procs))
	for i, component := range graph.Components(len(procs), successors) {
		cycle := make([]*Proc, len(component))
		for j, id := range component {
			cycle[j] = procs[id]
			g.Cycle[id] = i
			g.Recursive[id] = g.Recursive[id] || len(component) > 1
		}
		g.Cycles = append(g.Cycles, cycle)
	}
	g.Reentrant = make([]bool, len(procs))
	g.Once = make([]bool, len(procs))
	for _, cycle := range slices.Backward(g.Cycles) {
		g.inherit(cycle)
	}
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

// CycleName describes a node of the condensed call graph.
func CycleName(cycle []*Proc) string {
	if len(cycle) == 1 {
		return cycle[0].Func.Name
	}
	return fmt.Sprintf("the recursion cycle of %s (%d functions)", cycle[0].Func.Name, len(cycle))
}
