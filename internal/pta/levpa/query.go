package levpa

import (
	"slices"

	"github.com/levcc/levcc/internal/cond"
	"github.com/levcc/levcc/internal/pta"
)

// access is a pointer with the size of what it reaches.
type access struct {
	pointer value
	size    int64
	bound   *pta.Set
}

func (a *Analysis) accessOf(x pta.Access) access {
	return access{a.nodes[x.Addr], x.Size, a.aux.Sets[x.Addr]}
}

func (a *Analysis) lift(e *edge, x access) access {
	x.pointer = a.apply(e, x.pointer, x.bound)
	return x
}

// search follows two accesses up the call graph, until the calling context
// settles whether they overlap.
type search struct {
	*Analysis
	left int
	// seen holds the questions assumed or shown to have the answer "disjoint".
	// Meeting one again through recursion adds no new context.
	seen map[*procedure][][2]value
}

// Disjoint implements pta.Contexts.
func (a *Analysis) Disjoint(proc *pta.Proc, x, y pta.Access) bool {
	return a.disjoint(a.procs[proc.ID], a.accessOf(x), a.accessOf(y))
}

func (a *Analysis) disjoint(p *procedure, x, y access) bool {
	s := search{Analysis: a, left: a.options.Budget.ContextSteps}
	result := s.disjoint(p, x, y)
	if s.left < 0 {
		a.Stats.QueriesCutShort++
	}
	return result
}

func equalValues(x, y value) bool {
	return slices.Equal(x.locs, y.locs) && slices.Equal(x.deps, y.deps)
}

func (s *search) disjoint(p *procedure, x, y access) bool {
	effects := s.Result.Effects()
	if !effects.Overlap(s.resolve(p, x.pointer, x.bound), x.size, s.resolve(p, y.pointer, y.bound), y.size) {
		return true
	}
	// If one side is the same in all contexts, the other meets it in some.
	if x.pointer.contextFree() && len(y.pointer.deps) == 0 || y.pointer.contextFree() && len(x.pointer.deps) == 0 ||
		s.graph.Entered[p.ID] || len(p.callers) == 0 || p.coarse {
		return false
	}
	if slices.ContainsFunc(s.seen[p], func(q [2]value) bool { return equalValues(q[0], x.pointer) && equalValues(q[1], y.pointer) }) {
		return true
	}
	if s.seen == nil {
		s.seen = map[*procedure][][2]value{}
	}
	s.seen[p] = append(s.seen[p], [2]value{x.pointer, y.pointer})
	for _, e := range p.callers {
		s.left--
		if s.left < 0 || !s.disjoint(e.caller, s.lift(e, x), s.lift(e, y)) {
			return false
		}
	}
	return true
}

// summary is the mod or ref set of a procedure in terms of its formal-ins.
type summary struct {
	fixed    *pta.Footprint
	relative []access
}

type summaryKey struct {
	proc  *procedure
	write bool
}

// maxRelative bounds the accesses that a summary keeps relative to formal-ins.
// The rest are merged over the contexts.
const maxRelative = 32

func (a *Analysis) summaryOf(p *procedure, write bool) *summary {
	key := summaryKey{p, write}
	if s := a.summaries[key]; s != nil {
		return s
	}
	effects := a.Result.Effects()
	s := &summary{fixed: &pta.Footprint{}}
	a.summaries[key] = s
	whole := func(proc *pta.Proc) *pta.Footprint {
		if proc.IsDispatcher() {
			return effects.OfCallee(a.procs[proc.ID].callers[0].call).Footprint(write)
		}
		return effects.Of(proc).Footprint(write)
	}
	if a.graph.Recursive[p.ID] || p.coarse {
		s.fixed = whole(p.Proc)
		return s
	}
	for _, x := range p.Accesses {
		if x.Write == write && !x.Own && !(write && x.Doomed) {
			a.addAccess(p, s, a.accessOf(x))
		}
	}
	for _, c := range p.Calls {
		if write && c.Doomed {
			continue
		}
		for _, e := range a.edgesOf[c.ID] {
			inner := a.summaryOf(e.callee, write)
			s.fixed.Merge(inner.fixed)
			for _, x := range inner.relative {
				a.addAccess(p, s, a.lift(e, x))
			}
		}
		for _, callee := range a.graph.Callees[c.ID] {
			if c.Callback {
				s.fixed.Merge(whole(callee))
			}
		}
	}
	return s
}

func (a *Analysis) addAccess(p *procedure, s *summary, x access) {
	i := slices.IndexFunc(s.relative, func(y access) bool { return y.size == x.size && y.bound == x.bound })
	switch {
	case x.pointer.contextFree() || i < 0 && len(s.relative) >= maxRelative:
		s.fixed.Merge(a.Result.Effects().Footprint(a.resolve(p, x.pointer, x.bound), x.size))
	case i < 0:
		s.relative = append(s.relative, x)
	default:
		a.join(&s.relative[i].pointer, x.pointer, cond.True)
	}
}

// Spares implements pta.Contexts.
func (a *Analysis) Spares(c *pta.Call, x pta.Access, write bool) bool {
	if c.Callback {
		return false
	}
	p := a.procs[c.Caller.ID]
	for _, e := range a.edgesOf[c.ID] {
		s := a.summaryOf(e.callee, write)
		if a.Result.Effects().Touches(s.fixed, a.Result.Sets[x.Addr], x.Size) {
			return false
		}
		for _, y := range s.relative {
			if !a.disjoint(p, a.accessOf(x), a.lift(e, y)) {
				return false
			}
		}
	}
	return true
}

// CallerView is what some pointers of a callee hold during one call.
type CallerView struct {
	Call     *pta.Call
	Targets  []*pta.Set
	Disjoint bool
}

// ByCaller resolves pointers of proc for each call of it in the source.
func (a *Analysis) ByCaller(proc *pta.Proc, nodes []pta.Node) []CallerView {
	var accesses []access
	for _, n := range nodes {
		accesses = append(accesses, a.accessOf(pta.Access{Addr: n, Size: 1}))
	}
	return a.byCaller(a.procs[proc.ID], accesses)
}

func (a *Analysis) byCaller(p *procedure, accesses []access) []CallerView {
	var views []CallerView
	for _, e := range p.callers {
		view := CallerView{Call: e.call}
		var lifted []access
		for _, x := range accesses {
			x = a.lift(e, x)
			lifted = append(lifted, x)
			view.Targets = append(view.Targets, a.resolve(e.caller, x.pointer, x.bound))
		}
		if e.caller.IsDispatcher() {
			views = append(views, a.byCaller(e.caller, lifted)...)
		} else if !e.caller.Func.Synthetic {
			view.Disjoint = len(lifted) == 2 && a.disjoint(e.caller, lifted[0], lifted[1])
			views = append(views, view)
		}
	}
	return views
}
