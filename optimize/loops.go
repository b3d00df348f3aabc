package optimize

import (
	"slices"

	"github.com/levcc/levcc/aliasoracle"
	"github.com/levcc/levcc/internal/ir"
)

// loopContext is what the loop passes know about a function.
type loopContext struct {
	*job
	*form
	nest      *ir.LoopNest
	frequency []float64
	// registers holds the addresses of the locals that promotion has made.
	registers map[*ir.Value]bool
}

// newLoopContext gives each loop a preheader and exits of its own. It returns
// nil if there is no loop. Func.Tidy removes the blocks that stay empty.
func newLoopContext(j *job) *loopContext {
	nest := j.f.Dominators().FindLoops()
	if len(nest.Loops) == 0 {
		return nil
	}
	c := &loopContext{job: j, registers: map[*ir.Value]bool{}}
	// With the gate shut, the passes only ask, and the graph must stay as it is.
	if !j.onlyAsks() {
		j.reshaped, j.built = true, nil
		for _, loop := range nest.Loops {
			loop.Header.Gather(loop.Entries())
		}
		nest = j.f.Dominators().FindLoops()
		for _, b := range slices.Clone(j.f.Blocks) {
			for _, s := range slices.Clone(b.Succs) {
				if loop := nest.Of(b); loop != nil && !loop.Contains(s) && len(s.Preds) > 1 {
					b.SplitEdge(s)
				}
			}
		}
		j.f.RemoveUnreachable()
	}
	c.form = j.currentForm()
	c.nest, c.frequency = c.dom.FindLoops(), j.f.Frequencies()
	return c
}

// loopInfo is one loop under a loopContext.
type loopInfo struct {
	*loopContext
	*ir.Loop
	preheader *ir.Block
	exiting   []*ir.Block
	// effects lists the operations that may touch memory.
	effects []*ir.Value
	// certain holds the accesses that the first iteration is sure to reach.
	certain []*ir.Value
	// unmoved holds the invariants that the gate has kept in the loop. The passes
	// go on to ask about what depends on them.
	unmoved map[*ir.Value]bool
	// callShare is the expected number of calls in an iteration.
	callShare float64
}

func (c *loopContext) inspect(loop *ir.Loop) *loopInfo {
	l := &loopInfo{loopContext: c, Loop: loop, preheader: c.dom.Idom(loop.Header), unmoved: map[*ir.Value]bool{}}
	for _, b := range loop.Blocks {
		if slices.ContainsFunc(b.Succs, func(s *ir.Block) bool { return !loop.Contains(s) }) {
			l.exiting = append(l.exiting, b)
		}
	}
	for _, b := range loop.Blocks {
		for _, v := range b.Values {
			if v.Op == ir.OpLoad || v.HasEffect() {
				l.effects = append(l.effects, v)
			}
			if v.Op == ir.OpCall && !c.oracle.Inert(v) {
				l.callShare += l.share(b)
			}
		}
	}
	l.findCertain()
	return l
}

// mayStop reports whether a run may end, or wait for another thread, at v.
func (l *loopInfo) mayStop(v *ir.Value) bool {
	return v.Volatile || v.Op == ir.OpCall && !l.oracle.Inert(v)
}

// findCertain collects the accesses that come before every way to end or stop an iteration.
// The order of the blocks does not tell: the body of an inner loop may stand after its exit.
func (l *loopInfo) findCertain() {
	ends := slices.Concat(l.exiting, l.Latches())
	for _, v := range l.effects {
		if l.mayStop(v) {
			ends = append(ends, v.Block)
		}
	}
	last := ends[0]
	for _, b := range ends {
		last = l.dom.Common(last, b)
	}
	for _, v := range l.effects {
		if !l.dom.Dominates(v.Block, last) {
			continue
		}
		if l.mayStop(v) {
			return
		}
		if isScalarAccess(v) {
			l.certain = append(l.certain, v)
		}
	}
}

// mayFollow reports whether, within one iteration, v may run after any of the others.
func (l *loopInfo) mayFollow(v *ir.Value, others []*ir.Value) bool {
	earlier := map[*ir.Block]bool{}
	for work := []*ir.Block{v.Block}; len(work) > 0; work = work[1:] {
		for _, pred := range work[0].Preds {
			if work[0] != l.Header && !earlier[pred] {
				earlier[pred] = true
				work = append(work, pred)
			}
		}
	}
	ahead := v.Block.Values[:slices.Index(v.Block.Values, v)]
	return slices.ContainsFunc(others, func(other *ir.Value) bool { return earlier[other.Block] || slices.Contains(ahead, other) })
}

func (l *loopInfo) dominatesAll(b *ir.Block, others []*ir.Block) bool {
	return !slices.ContainsFunc(others, func(other *ir.Block) bool { return !l.dom.Dominates(b, other) })
}

// share returns the expected runs of b in one iteration.
func (l *loopInfo) share(b *ir.Block) float64 { return l.frequency[b.ID] / l.frequency[l.Header.ID] }

// invariant reports whether v is computed before the loop, constant steps aside.
func (l *loopInfo) invariant(v *ir.Value) bool {
	base := ir.Split(v).Base
	return !l.Contains(base.Block) || l.unmoved[base]
}

// addressBefore returns the invariant address addr, for use in the preheader.
func (l *loopInfo) addressBefore(addr *ir.Value) *ir.Value {
	if addr = addr.Resolved(); !l.Contains(addr.Block) {
		return addr
	}
	twin := l.f.Clone(addr)
	twin.Args[0] = l.addressBefore(addr.Args[0])
	return l.preheader.Append(twin)
}

// inNamedObject reports whether the place lies in an object that is sure to exist.
func inNamedObject(at place) bool {
	if at.Base.Op != ir.OpAddr {
		return false
	}
	o := at.Base.Obj.Canonical()
	return o.Kind != ir.Function && o.Defined && !o.Replaceable && at.Offset >= 0 && at.Offset+at.size <= o.Type.Size && o.Type.Size < ir.Unbounded
}

// readable reports whether a load of a in the preheader can neither fault nor race.
func (l *loopInfo) readable(a aliasoracle.Access) bool {
	at, early := placeOf(a), l.view.MayLoadEarly(a)
	if early && inNamedObject(at) {
		return true
	}
	vouches := func(v *ir.Value) bool {
		if !isScalarAccess(v) {
			return false
		}
		other := placeOf(l.view.Of(v))
		// A struct exists from its start up to any member that is accessed.
		inStruct := early && v.Args[0].Op == ir.OpField && v.Args[0].Type != nil && at.Offset >= other.Offset-v.Args[0].Int
		return other == at || other.Base == at.Base && inStruct && at.Offset+at.size <= other.Offset+other.size
	}
	if slices.ContainsFunc(l.certain, vouches) {
		return true
	}
	// An access on the only path to the loop will do, if nothing has been freed since.
	for b := l.preheader; ; b = b.Preds[0] {
		for _, v := range slices.Backward(b.Values) {
			if vouches(v) {
				return true
			}
			if v.Op == ir.OpCall || v.Volatile {
				return false
			}
		}
		if len(b.Preds) != 1 {
			return false
		}
	}
}
