package registers

import (
	"cmp"
	"slices"

	"github.com/levcc/levcc/internal/gogen/plan"
	"github.com/levcc/levcc/internal/ir"
)

const (
	// temporaries is the registers that a statement is taken to need for itself.
	temporaries = 2
	// minRelief is the moves per call of the function that keeping a variable in memory must save.
	minRelief = 3
)

// class is a kind of register.
type class uint8

const (
	integers class = iota
	floats
	classes
)

func classOf(kind ir.Kind) class {
	if kind.IsFloat() {
		return floats
	}
	return integers
}

// pressure is the state of the choice.
type pressure struct {
	*usage
	// peaks holds, in order, the fullest point of each block in a loop that lacks registers.
	peaks [classes][]site
}

// relievePressure decides which variables live in memory, and which are saved around calls.
func (a *Allocation) relievePressure(c *coalescer, values []*ir.Value, available plan.Registers) {
	p := &pressure{usage: a.measureUsage(c, values)}
	p.findPeaks(integers, available.Integer)
	p.findPeaks(floats, available.Float)
	// A variable is not even in scope at some points of an approximate range.
	if c.liveness.isApproximate || p.work() > c.liveness.budget() {
		return
	}
	slices.SortStableFunc(p.candidates, func(x, y *candidate) int { return cmp.Compare(x.reads+x.writes, y.reads+y.writes) })
	for _, candidate := range p.candidates {
		p.decide(candidate)
	}
}

func (p *pressure) findPeaks(of class, registers int) {
	l := p.liveness
	live := make([]int, l.points+1)
	for _, c := range p.candidates {
		if c.class != of {
			continue
		}
		for _, s := range c.live {
			live[s.from]++
			live[s.to]--
		}
	}
	for at := 1; at < len(live); at++ {
		live[at] += live[at-1]
	}
	for _, b := range p.Dom.Order {
		inBlock := live[l.start[b.ID]:l.end[b.ID]]
		most := slices.Max(inBlock)
		if excess := most + temporaries - registers; excess > 0 && p.Loops.Of(b) != nil {
			at := l.start[b.ID] + int32(slices.Index(inBlock, most))
			p.peaks[of] = append(p.peaks[of], site{point: point{b, at}, frequency: p.Frequency[b.ID], excess: excess})
		}
	}
}

// sitesIn returns those in a span, of sites that are in order.
func sitesIn(sites []site, s span) []site {
	byPoint := func(x site, at int32) int { return cmp.Compare(x.at, at) }
	first, _ := slices.BinarySearchFunc(sites, s.from, byPoint)
	count, _ := slices.BinarySearchFunc(sites[first:], s.to, byPoint)
	return sites[first : first+count]
}

// work counts the sites that the choice would look at.
func (p *pressure) work() (n int) {
	for _, c := range p.candidates {
		for _, s := range c.live {
			n += len(sitesIn(p.calls, s)) + len(sitesIn(p.peaks[c.class], s))
		}
	}
	return n
}

// crossedCalls returns those that c must keep its value through.
func (p *pressure) crossedCalls(c *candidate) (crossed []site) {
	for _, s := range c.live {
		for _, call := range sitesIn(p.calls, span{s.from, s.to - 1}) {
			if call.statement == nil || p.VariableOf(call.statement) != c.Variable {
				crossed = append(crossed, call)
			}
		}
	}
	return crossed
}

// crowdedPeaks returns those at which c is live, and that still lack registers.
func (p *pressure) crowdedPeaks(c *candidate) (crowded []*site) {
	for _, s := range c.live {
		peaks := sitesIn(p.peaks[c.class], s)
		for i := range peaks {
			if peaks[i].excess > 0 {
				crowded = append(crowded, &peaks[i])
			}
		}
	}
	return crowded
}

// spansLoop reports whether c is live on entry to a loop's header. Go handles the others well.
func (p *pressure) spansLoop(c *candidate) bool {
	return c.dispatch != nil || slices.ContainsFunc(c.live, func(s span) bool { return len(sitesIn(p.headers, s)) > 0 })
}

func (p *pressure) decide(c *candidate) {
	calls := p.crossedCalls(c)
	if len(calls) > 0 && c.dispatch != nil {
		c.reads = c.firstReads
		if c.reads > p.Frequency[c.dispatch.Header.ID]/2 {
			p.saveAround(calls, c)
			return
		}
	}
	peaks := p.crowdedPeaks(c)
	gain := 0.0
	for _, call := range calls {
		gain += call.frequency
	}
	for _, peak := range peaks {
		gain += peak.frequency
	}
	if len(calls) > 0 {
		gain += c.writes + c.merges
	}
	if gain > c.reads+c.writes+minRelief && p.spansLoop(c) {
		c.IsSingle = false
		p.InMemory = append(p.InMemory, c.Variable)
		for _, peak := range peaks {
			peak.excess--
		}
	}
}

func (p *pressure) saveAround(calls []site, c *candidate) {
	save := Save{Variable: c.Variable, Slot: &Variable{Value: c.Value}}
	p.Slots = append(p.Slots, save)
	p.InMemory = append(p.InMemory, save.Slot)
	for _, call := range calls {
		if p.Dom.Dominates(c.dispatch.Header, call.block) {
			at := CallSite{call.block, call.statement}
			p.Saves[at] = append(p.Saves[at], save)
		}
	}
}
