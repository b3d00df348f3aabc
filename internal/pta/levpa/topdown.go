package levpa

import "slices"

// topDown is lines 6 to 20 of algorithm 6 for one node of the call graph: it
// gives the formal-ins of this level their targets. The callers are done.
func (a *Analysis) topDown(cycle []*procedure) {
	queue, queued := slices.Clone(cycle), map[*procedure]bool{}
	for _, p := range cycle {
		queued[p] = true
	}
	for ; len(queue) > 0; queue = queue[1:] {
		p := queue[0]
		queued[p] = false
		for _, c := range p.Calls {
			for _, e := range p.edges[c] {
				inCycle := a.graph.Cycle[e.callee.ID] == a.graph.Cycle[p.ID]
				if a.propagate(e) && inCycle && !queued[e.callee] {
					queued[e.callee] = true
					queue = append(queue, e.callee)
				}
			}
		}
	}
}

func (a *Analysis) propagate(e *edge) bool {
	changed := false
	for id, actual := range e.actuals {
		f := e.callee.formals[id]
		if f.level != a.level || actual.empty() {
			continue
		}
		passed := a.resolve(e.caller, actual, f.bound)
		if _, must := passed.Only(); !must {
			f.unsure = a.Union(f.unsure, passed)
		}
		grown := a.Union(f.targets, passed)
		changed = changed || grown != f.targets
		f.targets = grown
	}
	return changed
}
