package gogen

// Go's register allocator lets values of the outer code keep their registers, and then spills
// within inner loops. It has no callee-saved registers either, and stores a value that any call
// needs where it is defined: in an interpreter, at each dispatch.
//
// So two choices are made here. A variable that costs more in a register than it saves has its
// address taken, which keeps it in memory. One that a dispatch defines is copied to such a
// variable around each call. Neither changes what the Go means.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/ir"
)

const (
	// temporaries is the registers that a statement is taken to need for itself.
	temporaries = 2
	// minRelief is the moves per call of the function that keeping a variable in memory must save.
	minRelief = 3
	// minDispatch is the successors from which a switch counts as a dispatch.
	minDispatch = 32
	// maxDispatchCalls bounds the calls in a turn, by a guess that counts rare ones too.
	// With more, saving costs more than the stores that it spares.
	maxDispatchCalls = 1.25
	// minSplitBlock is the size from which the order within a block decides whether Go spills.
	minSplitBlock = 40
)

// Registers counts those that Go allocates on a target.
type Registers struct{ Integer, Float int }

// callSite is a statement that calls, or with none, the poll of a block.
type callSite struct {
	block     *ir.Block
	statement *ir.Value
}

// pressure is the plan for one function.
type pressure struct {
	*printer
	frequency []float64
	tenants   []*tenant
	calls     []site
}

// findDispatches returns the headers of the loops that choose among many cases in each turn, and call little.
func (p *printer) findDispatches() (headers []*ir.Block) {
	var frequency []float64
	for _, b := range p.Blocks {
		loop := p.loops.Of(b)
		if len(b.Succs) < minDispatch || loop == nil || p.Registers.Integer == 0 || p.ReturnsTwice {
			continue
		}
		if frequency == nil {
			frequency = p.Frequencies()
		}
		calls := 0.0
		for _, inner := range loop.Blocks {
			for _, v := range inner.Values {
				if p.loops.Of(inner) == loop && p.clobbers(v) {
					calls += frequency[inner.ID]
				}
			}
		}
		if calls < maxDispatchCalls*frequency[b.ID] && 2*frequency[b.ID] > frequency[loop.Header.ID] {
			headers = append(headers, loop.Header)
		}
	}
	return headers
}

// dispatchAround returns the loop with a dispatch that b is in, or that it leaves.
func (p *printer) dispatchAround(b *ir.Block) *ir.Loop {
	for _, header := range p.dispatches {
		if b != nil && p.dom.Dominates(header, b) {
			return p.loops.Of(header)
		}
	}
	return nil
}

// clobbers reports whether the Go for v may make a call.
func (p *printer) clobbers(v *ir.Value) bool {
	if v.Op == ir.OpMemCopy {
		return !v.Disjoint && !p.apart(v.Args[0], v.Args[1])
	}
	return v.Op == ir.OpCall && !p.isInstruction(v)
}

// relievePressure decides which variables live in memory, and which are saved around calls.
func (p *printer) relievePressure(c *coalescer, values []*ir.Value) {
	if p.Registers.Integer == 0 || len(p.loops.Loops) == 0 || p.ReturnsTwice {
		return
	}
	s := &pressure{printer: p, frequency: p.Frequencies()}
	s.findTenants(c, values)
	slices.SortStableFunc(s.tenants, func(a, b *tenant) int { return cmp.Compare(a.reads+a.writes, b.reads+b.writes) })
	peaks, excess := s.findPeaks(c.liveness)
	for _, t := range s.tenants {
		crossings, crowded := 0.0, []int(nil)
		for _, call := range s.calls {
			if t.survives(call, p) {
				crossings += call.frequency
			}
		}
		gain, cost := crossings, t.reads+t.writes
		for i, peak := range peaks[t.class()] {
			if excess[t.class()][i] > 0 && t.live.has(peak.at) {
				gain, crowded = gain+peak.frequency, append(crowded, i)
			}
		}
		if crossings > 0 {
			gain += t.writes + t.merges
		}
		switch {
		case t.dispatch != nil && crossings > 0 && t.reads > s.frequency[t.dispatch.Header.ID]/2:
			s.saveAroundCalls(t)
		case gain > cost+minRelief && t.spansLoop(c.liveness, p):
			p.keepInMemory(t.variable)
			for _, i := range crowded {
				excess[t.class()][i]--
			}
		}
	}
}

// findPeaks returns, for integers and floats, the fullest point of each block in a loop, and the registers that it lacks.
func (s *pressure) findPeaks(l *liveness) (peaks [2][]site, excess [2][]int) {
	for class, registers := range []int{s.Registers.Integer, s.Registers.Float} {
		count := make([]int, slices.Max(l.end)+1)
		for _, t := range s.tenants {
			for _, part := range t.live {
				if t.class() == class {
					count[part.from]++
					count[part.to]--
				}
			}
		}
		for at := 1; at < len(count); at++ {
			count[at] += count[at-1]
		}
		for _, b := range s.dom.Order {
			within := count[l.start[b.ID]:l.end[b.ID]]
			if most := slices.Max(within); most+temporaries > registers && s.loops.Of(b) != nil {
				at := l.start[b.ID] + int32(slices.Index(within, most))
				peaks[class] = append(peaks[class], site{point: point{b, at}, frequency: s.frequency[b.ID]})
				excess[class] = append(excess[class], most+temporaries-registers)
			}
		}
	}
	return peaks, excess
}

func (p *printer) keepInMemory(v *variable) {
	if p.resident = append(p.resident, v); v.single {
		v.single, p.declared = false, append(p.declared, v)
	}
}

func (s *pressure) saveAroundCalls(t *tenant) {
	t.copy = s.newVariable("saved_"+t.name, t.typ)
	s.keepInMemory(t.copy)
	for _, call := range s.calls {
		if at := (callSite{call.block, call.statement}); s.dom.Dominates(t.dispatch.Header, call.block) && t.survives(call, s.printer) {
			s.saved[at] = append(s.saved[at], t)
		}
	}
}

// saving adds to the statements of a call those that save and restore variables.
func (p *printer) saving(at callSite, list []statement) []statement {
	var names, copies []string
	for _, t := range p.saved[at] {
		names, copies = append(names, t.name), append(copies, t.copy.name)
	}
	if names == nil {
		return list
	}
	own, saved := strings.Join(names, ", "), strings.Join(copies, ", ")
	return slices.Concat([]statement{{text: saved + " = " + own}}, list, []statement{{text: own + " = " + saved}})
}

// residence returns the line that takes the addresses, or "".
func (p *printer) residence() string {
	var addresses []string
	for _, v := range p.resident {
		addresses = append(addresses, "&"+v.name)
	}
	if addresses == nil {
		return ""
	}
	return "_ = [...]any{" + strings.Join(addresses, ", ") + "} // Kept out of registers."
}

// endsBlock reports whether a test must follow v. Go orders a block by source position, so it puts
// math.Sqrt, which is in another file, after all else that it can, and spills what that leaves waiting.
func (p *printer) endsBlock(v *ir.Value) bool {
	if p.targets[v] == nil || p.Registers.Float == 0 || p.uses[v.ID] == 0 || v.Block.Size() < minSplitBlock || p.loops.Of(v.Block) == nil {
		return false
	}
	function, _ := p.mathFunction(v)
	return function == "Sqrt" && v.Kind.IsFloat()
}

// blockEnd returns a test that changes nothing, since a NaN stays what it is.
func blockEnd(name string) statement {
	return statement{text: "if " + name + " != " + name + " {\n" + name + " += " + name + " // Keeps Go from moving the root.\n}"}
}
