package modref

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/pta"
	"github.com/levcc/levcc/internal/pta/levpa"
)

// Sets gives the mod and ref sets of single operations and of functions. Under LevPA a
// callee's summary is evaluated at each call, so one caller's arguments are not another's.
type Sets struct {
	Result *pta.Result
	// LevPA may be nil.
	LevPA *levpa.Analysis
	// unreturning holds, by recursion cycle, what is written on paths that do not return. LevPA's summaries leave that out.
	unreturning []*pta.Footprint
}

// Set is what some code may write, or may read.
type Set struct {
	// Slots is in ascending order, and Escaped stands for all memory that has escaped.
	Slots   []pta.Slot
	Escaped bool
	// RunsUnknown is set if unknown code may run. What that may touch is included.
	RunsUnknown bool
}

// gathering is a Set in the making.
type gathering struct {
	*Sets
	write, runsUnknown bool
	all                pta.Footprint
	merged             map[*pta.Footprint]bool
}

func (s *Sets) gather(write bool) *gathering {
	return &gathering{Sets: s, write: write, merged: map[*pta.Footprint]bool{}}
}

// OfOperation returns the set of an operation in some copies of its function.
func (s *Sets) OfOperation(op *ir.Value, procs []*pta.Proc, write bool) Set {
	g := s.gather(write)
	for _, p := range procs {
		for _, a := range p.AccessesAt(op) {
			g.addAccess(a)
		}
		for _, c := range p.CallsAt(op) {
			g.addCall(c)
		}
	}
	return g.finish(procs, true)
}

// OfFunction returns the set of a function, without its own locals.
func (s *Sets) OfFunction(f *ir.Func, write bool) Set {
	g := s.gather(write)
	procs := s.Result.ProcsOf(f)
	for _, p := range procs {
		for _, a := range p.Accesses {
			if !a.Own {
				g.addAccess(a)
			}
		}
		for _, c := range p.Calls {
			g.addCall(c)
		}
	}
	return g.finish(procs, false)
}

func (g *gathering) add(f *pta.Footprint) {
	if !g.merged[f] {
		g.merged[f] = true
		g.all.Merge(f)
	}
}

func (g *gathering) addAccess(a pta.Access) {
	if a.Write == g.write {
		g.add(g.Result.Effects().Footprint(g.Result.Sets[a.Addr], a.Size))
	}
}

func (g *gathering) addCall(c *pta.Call) {
	graph, effects := g.Result.Graph(), g.Result.Effects()
	g.runsUnknown = g.runsUnknown || graph.Unknown[c.ID]
	inContext := g.LevPA != nil && !c.Callback && !g.Result.Coarse[c.Caller]
	for _, callee := range graph.Callees[c.ID] {
		e := effects.Of(callee)
		g.runsUnknown = g.runsUnknown || e.SyncsAny
		switch {
		case inContext && g.write:
			g.add(g.unreturningOf(callee))
		case inContext:
		case g.write:
			g.add(&e.ModAny)
		default:
			g.add(&e.Ref)
		}
	}
	if !inContext {
		return
	}
	fixed, relative := g.LevPA.Effects(c, g.write)
	for _, f := range fixed {
		g.add(f)
	}
	for _, t := range relative {
		g.add(effects.Footprint(g.LevPA.TargetsOf(c.Caller, t), t.Size()))
	}
}

func (s *Sets) unreturningOf(p *pta.Proc) *pta.Footprint {
	graph := s.Result.Graph()
	for len(s.unreturning) <= graph.Cycle[p.ID] {
		g := s.gather(true)
		for _, member := range graph.Cycles[len(s.unreturning)] {
			g.addUnreturning(member)
		}
		s.unreturning = append(s.unreturning, &g.all)
	}
	return s.unreturning[graph.Cycle[p.ID]]
}

func (g *gathering) addUnreturning(p *pta.Proc) {
	for _, a := range p.Accesses {
		if a.Doomed && !a.Own {
			g.addAccess(a)
		}
	}
	graph := g.Result.Graph()
	for _, c := range p.Calls {
		for _, callee := range graph.Callees[c.ID] {
			if c.Doomed {
				g.add(&g.Result.Effects().Of(callee).ModAny)
			} else if graph.Cycle[callee.ID] != graph.Cycle[p.ID] {
				g.add(g.unreturning[graph.Cycle[callee.ID]])
			}
		}
	}
}

// finish leaves out the locals that are gone once the code has run in one of the procedures.
func (g *gathering) finish(procs []*pta.Proc, keepsOwn bool) Set {
	r, graph := g.Result, g.Result.Graph()
	if g.runsUnknown {
		g.add(r.Effects().Outside.Footprint(g.write))
	}
	slots, escaped := g.all.Slots()
	slots = slices.DeleteFunc(slots, func(slot pta.Slot) bool {
		o := r.Objects[r.Span(slot).Obj]
		outlives := func(p *pta.Proc) bool {
			// Callees come first among the cycles.
			own, owner := graph.Cycle[p.ID], graph.Cycle[o.Proc.ID]
			// Unknown code may have any function around this one.
			isAround := graph.Reentrant[p.ID] && (o.Proc.Func != p.Func || r.Escaped[r.Span(slot).Obj])
			return isAround || owner > own || owner == own && (keepsOwn || graph.Recursive[p.ID])
		}
		return o.Kind == pta.Stack && !slices.ContainsFunc(procs, outlives)
	})
	slices.Sort(slots)
	return Set{slots, escaped, g.runsUnknown}
}
