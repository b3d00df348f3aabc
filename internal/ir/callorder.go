package ir

import "github.com/levcc/levcc/internal/graph"

// Calls returns the calls in f.
func (f *Func) Calls() []*Value {
	var calls []*Value
	for v := range f.Values() {
		if v.Op == OpCall {
			calls = append(calls, v)
		}
	}
	return calls
}

// CallCycles returns the cycles of direct calls, callees first. A function that is in none stands alone.
func (p *Program) CallCycles() [][]*Func {
	index := map[*Func]int32{}
	for i, f := range p.Funcs {
		index[f] = int32(i)
	}
	callees := func(i int32) []int32 {
		var successors []int32
		for _, call := range p.Funcs[i].Calls() {
			if callee := call.Body(); callee != nil {
				successors = append(successors, index[callee])
			}
		}
		return successors
	}
	var cycles [][]*Func
	for _, component := range graph.Components(len(p.Funcs), callees) {
		var cycle []*Func
		for _, i := range component {
			cycle = append(cycle, p.Funcs[i])
		}
		cycles = append(cycles, cycle)
	}
	return cycles
}

// Size is the sum of the sizes of the functions.
func (p *Program) Size() int {
	size := 0
	for _, f := range p.Funcs {
		size += f.Size()
	}
	return size
}
