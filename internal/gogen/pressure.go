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

// tenant is a variable as a user of registers.
type tenant struct {
	*variable
	isFloat bool
	live    lifetime
	// The expected reads, assignments and φs in one call. An argument is moved anyway, and is no read.
	reads, writes, merges float64
	// dispatch is the loop for each turn of which it gets a value, if that has a dispatch.
	dispatch *ir.Loop
	resident bool
	// copy is where it is kept during calls.
	copy *variable
}

// site is a statement in a loop.
type site struct {
	point
	statement *ir.Value
	frequency float64
}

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
		case gain > cost+minRelief && t.spansBlocks(c.liveness, p):
			p.keepInMemory(t.variable)
			for _, i := range crowded {
				excess[t.class()][i]--
			}
		}
	}
}

func (t *tenant) class() int { return map[bool]int{false: 0, true: 1}[t.isFloat] }

func (t *tenant) survives(call site, p *printer) bool {
	return t.live.has(call.at) && t.live.has(call.at+1) && (call.statement == nil || p.variable[call.statement.ID] != t.variable)
}

// spansBlocks reports whether t is live on entry to a loop's header. Go handles the others well.
func (t *tenant) spansBlocks(l *liveness, p *printer) bool {
	return t.dispatch != nil || slices.ContainsFunc(p.loops.Loops, func(loop *ir.Loop) bool { return t.live.has(l.start[loop.Header.ID]) })
}

func (s *pressure) findTenants(c *coalescer, values []*ir.Value) {
	l, of := c.liveness, map[*variable]*tenant{}
	for _, v := range values {
		if !v.Kind.IsScalar() {
			continue
		}
		t := of[s.variable[v.ID]]
		if t == nil {
			t = &tenant{variable: s.variable[v.ID], isFloat: v.Kind.IsFloat(), live: c.lifetimeOf(c.webOf(v))}
			of[t.variable], s.tenants = t, append(s.tenants, t)
		}
		switch b := v.Block; {
		case v.Op == ir.OpPhi:
			t.merges += s.frequency[b.ID]
		case b != nil:
			t.writes += s.frequency[b.ID]
		}
		if loop := s.dispatchAround(v.Block); loop != nil && 2*s.frequency[v.Block.ID] > s.frequency[loop.Header.ID] && s.loops.Of(v.Block) == loop {
			t.dispatch = loop
		}
	}
	thread, frame := &tenant{variable: &variable{name: "tls"}}, &tenant{variable: &variable{name: "bp"}}
	var threadUses, frameUses []point
	for _, b := range s.dom.Order {
		frequency := s.frequency[b.ID]
		read := func(v *ir.Value, at int32, weight float64) {
			s.leaves(v, func(leaf *ir.Value) {
				if t := of[s.variable[leaf.ID]]; t != nil {
					t.reads += weight
				}
			})
			if s.anyPart(v, func(part *ir.Value) bool { return isLocal(part) && !s.inGo[part] }) {
				frame.reads, frameUses = frame.reads+weight, append(frameUses, point{b, at})
			}
		}
		note := func(v *ir.Value, at int32, calls bool) {
			if calls {
				threadUses = append(threadUses, point{b, at})
			}
			if calls && (s.loops.Of(b) != nil || s.dispatchAround(b) != nil) {
				s.calls = append(s.calls, site{point{b, at}, v, frequency})
			}
		}
		if s.polls[b] && s.dispatchAround(b) != nil {
			s.calls = append(s.calls, site{point{b, l.start[b.ID]}, nil, frequency / 256})
		}
		for _, v := range b.Values {
			if s.folded[v.ID] {
				continue
			}
			at := l.defs[v.ID].at - 1
			for _, a := range v.Args {
				read(a, at, map[bool]float64{false: frequency}[v.Op == ir.OpCall && !s.folded[a.ID]])
			}
			note(v, at, s.clobbers(v) || slices.ContainsFunc(v.Args, func(a *ir.Value) bool { return s.anyPart(a, s.clobbersInPlace) }))
		}
		if at := l.end[b.ID] - 2; b.Control != nil {
			read(b.Control, at, frequency)
			note(nil, at, s.anyPart(b.Control, s.clobbersInPlace))
		}
		s.notePhiCopies(b, of)
		if s.polls[b] || b.Exit == ir.Return && s.mayHaveFrame(b) {
			threadUses = append(threadUses, point{b, l.start[b.ID]})
		}
	}
	thread.live, frame.live = l.between(point{s.Entry(), 0}, threadUses), l.between(point{s.Entry(), 0}, frameUses)
	if s.tenants = append(s.tenants, thread); len(frameUses) > 0 {
		s.tenants = append(s.tenants, frame)
	}
}

func (p *printer) clobbersInPlace(v *ir.Value) bool { return p.folded[v.ID] && p.clobbers(v) }

// notePhiCopies counts the assignments on the edges from b.
func (s *pressure) notePhiCopies(b *ir.Block, of map[*variable]*tenant) {
	for _, next := range b.Succs {
		frequency := min(s.frequency[next.ID], s.frequency[b.ID]/float64(len(b.Succs)))
		for _, phi := range next.Phis {
			source, t := phi.Args[next.PredIndex(b)], of[s.variable[phi.ID]]
			if t == nil || !s.folded[source.ID] && s.variable[source.ID] == t.variable {
				continue
			}
			t.writes += frequency
			s.leaves(source, func(leaf *ir.Value) {
				if from := of[s.variable[leaf.ID]]; from != nil {
					from.reads += frequency
				}
			})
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
