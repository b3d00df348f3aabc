package plan

import (
	"slices"

	"github.com/levcc/levcc/internal/graph"
)

// callCycles returns the strongly connected components of the direct calls among some functions, callees first.
func callCycles(functions []*Function) (cycles [][]*Function) {
	index := map[*Function]int32{}
	for i, fn := range functions {
		index[fn] = int32(i)
	}
	callees := func(i int32) (found []int32) {
		for _, callee := range functions[i].callees {
			if j, ok := index[callee]; ok {
				found = append(found, j)
			}
		}
		return found
	}
	for _, component := range graph.Components(len(functions), callees) {
		var cycle []*Function
		for _, i := range component {
			cycle = append(cycle, functions[i])
		}
		cycles = append(cycles, cycle)
	}
	return cycles
}

func isRecursive(cycle []*Function) bool {
	return len(cycle) > 1 || slices.Contains(cycle[0].callees, cycle[0])
}

// transitiveCallers returns the functions that match, or lead by direct calls to one that does.
func (p *Program) transitiveCallers(matches func(*Function) bool) map[*Function]bool {
	found := map[*Function]bool{}
	isFound := func(fn *Function) bool { return found[fn] }
	for _, cycle := range p.cycles {
		reaches := slices.ContainsFunc(cycle, func(fn *Function) bool { return matches(fn) || slices.ContainsFunc(fn.callees, isFound) })
		for _, fn := range cycle {
			found[fn] = reaches
		}
	}
	return found
}

// breakFramelessCycles gives frames to wanted functions until none is on a cycle without one.
func (p *Program) breakFramelessCycles(wanted func(*Function) bool) {
	for work := slices.Clone(p.cycles); len(work) > 0; work = work[1:] {
		cycle := work[0]
		if !isRecursive(cycle) {
			continue
		}
		if !slices.ContainsFunc(cycle, (*Function).AlwaysHasFrame) {
			candidates := slices.DeleteFunc(slices.Clone(cycle), func(fn *Function) bool { return !wanted(fn) })
			if len(candidates) == 0 {
				continue
			}
			// The largest function is the one that a frame slows least.
			p.requireFrame(slices.MaxFunc(candidates, func(a, b *Function) int { return a.size - b.size }))
		}
		frameless := slices.DeleteFunc(slices.Clone(cycle), (*Function).AlwaysHasFrame)
		work = append(work, callCycles(frameless)...)
	}
}
