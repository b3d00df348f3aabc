package gogen

// libc runs signal handlers when a frame is freed, and these bodies have fewer frames than
// ccgo's. So where there may be handlers, the Go polls for signals:
//
//   - after each system call that may wait;
//   - every 256th time that it reads a flag, or passes where ccgo's code frees a frame;
//   - every 256th turn of a loop without an exit, and if the program sets a timer, of any
//     loop or recursion, since the handler may then end a computation that watches no flag.
//
// The count is a global. With threads that would be a race, so loops count in a local, and
// poll in the place of the functions that they call. Recursion then gets frames.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxEmptiedLoop bounds the size of a loop in which nothing may be left of a callee that had a frame.
const maxEmptiedLoop = 100

// pollIntrinsic looks for signals at once.
const pollIntrinsic = helperPrefix + "poll"

// mayWait reports whether a call is of a function of the library that waits for time to pass, or for an event.
func mayWait(call *ir.Value) bool {
	o := call.Callee()
	return o != nil && !o.Canonical().Defined && slices.Contains([]string{
		"nanosleep", "clock_nanosleep", "poll", "ppoll", "select", "pselect", "epoll_wait", "epoll_pwait",
		"read", "readv", "recv", "recvfrom", "recvmsg", "accept", "accept4", "wait", "waitpid", "waitid", "wait4",
		"sem_timedwait", "pthread_cond_wait", "pthread_cond_timedwait",
	}, o.Name)
}

// pollAfterWaits spares a loop that sleeps in each turn from sleeping 256 times.
func (g *generator) pollAfterWaits(fn *function) {
	if !g.Interruptible || !g.CountedFrames {
		return
	}
	for _, b := range fn.Blocks {
		for i, v := range slices.Backward(b.Values) {
			if v.Op == ir.OpCall && mayWait(v) {
				b.Insert(i+1, fn.NewIntrinsic(pollIntrinsic, ir.Void, v.Pos))
			}
		}
	}
}

// setsTimer reports whether the program may have a signal sent to itself at a later time.
func (g *generator) setsTimer() bool {
	for _, f := range g.program.Bodies() {
		for o := range f.Addresses() {
			if !o.Canonical().Defined && slices.Contains([]string{"alarm", "ualarm", "setitimer", "timer_settime"}, o.Name) {
				return true
			}
		}
	}
	return false
}

// readsFlag reports whether b reads memory that a handler may have written.
func (fn *function) readsFlag(b *ir.Block) bool {
	return slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
		switch {
		case v.Op == ir.OpLoad || v.Op == ir.OpAtomicAdd:
			return v.Volatile && !fn.inGo[ir.Root(v.Args[0])]
		case v.Op == ir.OpMemCopy:
			return v.Volatile && !fn.inGo[ir.Root(v.Args[1])]
		}
		return v.Calls(ir.CompareAndSwap)
	})
}

// freesFrame reports whether libc looks for signals whenever fn returns.
func (g *generator) freesFrame(fn *function) bool { return fn.alwaysHasFrame() && !g.isStacked(fn) }

// callers is a set of functions that is closed under calls.
type callers struct {
	functions map[*function]bool
	// throughPointers is set if a pointer may lead to one.
	throughPointers bool
}

// isCalledIn reports whether b, which belongs to fn, may call a function of the set.
func (c callers) isCalledIn(fn *function, b *ir.Block) bool {
	return slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
		t := fn.targets[v]
		return t != nil && (c.functions[t.function] || c.throughPointers && v.Callee() == nil)
	})
}

// framelessCallers returns the functions that match, or reach one that does, without freeing a frame.
func (g *generator) framelessCallers(cycles [][]*function, matches func(*function) bool) callers {
	c := callers{functions: map[*function]bool{}}
	for again := true; again; {
		again = false
		for _, fn := range slices.Concat(cycles...) {
			if c.functions[fn] || g.freesFrame(fn) {
				continue
			}
			if matches(fn) || slices.ContainsFunc(fn.Blocks, func(b *ir.Block) bool { return c.isCalledIn(fn, b) }) {
				c.functions[fn], again = true, true
				c.throughPointers = c.throughPointers || fn.exposed
			}
		}
	}
	return c
}

// pollPlan is what all functions need to know of each other to place their polls.
type pollPlan struct {
	hasTimer bool
	// watchers read a flag, and emptied have lost a frame. The loops that call them poll.
	watchers, emptied callers
	// onEntry holds the functions that poll when they are called.
	onEntry map[*function]bool
}

// planPolls may add frames.
func (g *generator) planPolls(cycles [][]*function) {
	if !g.Interruptible {
		return
	}
	plan := &g.pollPlan
	plan.hasTimer, plan.onEntry = g.setsTimer(), map[*function]bool{}
	if g.Threaded {
		plan.watchers = g.framelessCallers(cycles, func(fn *function) bool { return slices.ContainsFunc(fn.Blocks, fn.readsFlag) })
		g.breakFramelessCycles(func(fn *function) bool { return plan.hasTimer || plan.watchers.functions[fn] })
		plan.emptied = g.framelessCallers(cycles, func(fn *function) bool { return fn.HadFrame })
		return
	}
	for _, cycle := range cycles {
		for _, fn := range cycle {
			mayRecurse := isRecursive(cycle) || fn.exposed
			plan.onEntry[fn] = !g.freesFrame(fn) && (fn.HadFrame || plan.hasTimer && mayRecurse)
		}
	}
}

func (p *printer) hasLostFrame(b *ir.Block) bool {
	return p.pollPlan.emptied.isCalledIn(p.function, b) || slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
		from := v.Original().Block
		return v.Frame != 0 && from != nil && from.Func.HadFrame
	})
}

// entryPoll returns the statement that polls on entry, or "".
func (p *printer) entryPoll() string {
	if !p.pollPlan.onEntry[p.function] {
		return ""
	}
	return p.poll(nil)
}

// pollingBlocks returns the blocks that start with a poll.
func (p *printer) pollingBlocks() map[*ir.Block]bool {
	polls := map[*ir.Block]bool{}
	if !p.Interruptible {
		return polls
	}
	counted, cyclic, ending := p.countedLoops(), p.Cyclic(), p.endingBlocks()
	// add makes b poll, unless each turn that reaches it has polled already.
	add := func(b *ir.Block) {
		if !cyclic[b.ID] && (p.Threaded || p.freesFrame(p.function) || p.pollPlan.onEntry[p.function]) {
			return
		}
		loop := p.loops.Of(b)
		for above := b; above != nil && p.loops.Of(above) == loop; above = p.dom.Idom(above) {
			if polls[above] {
				return
			}
			if p.startsTurn(above) {
				break
			}
		}
		polls[b] = true
	}
	for _, b := range p.dom.Order {
		if p.startsTurn(b) && (!ending[b] && !counted[p.loops.Of(b)] || p.needsPoll(p.loops.Of(b), counted)) {
			polls[b] = true
		}
		if p.readsFlag(b) || p.pollPlan.watchers.isCalledIn(p.function, b) {
			add(b)
		}
	}
	for _, b := range p.dom.Order {
		if !cyclic[b.ID] || !p.hasLostFrame(b) {
			continue
		}
		// A loop that only counts ends without a signal, and is spared.
		for counted[p.loops.Of(b)] {
			b = p.dom.Idom(p.loops.Of(b).Header)
		}
		if cyclic[b.ID] {
			add(b)
		}
	}
	return polls
}

// startsTurn reports whether an edge leads back to b. Every cycle has such a block, also one with two entries.
func (p *printer) startsTurn(b *ir.Block) bool {
	return slices.ContainsFunc(b.Preds, func(pred *ir.Block) bool { return p.dom.Rank(pred) >= p.dom.Rank(b) })
}

// endingBlocks returns the blocks from which some path leaves the function.
func (p *printer) endingBlocks() map[*ir.Block]bool {
	var ends []*ir.Block
	preds := map[*ir.Block][]*ir.Block{}
	for _, b := range p.Blocks {
		preds[b] = b.Preds
		if len(b.Succs) == 0 {
			ends = append(ends, b)
		}
	}
	return reachable(ends, preds)
}

// needsPoll reports whether a loop that has an exit polls in each turn. It is nil for some cycles with two entries.
func (p *printer) needsPoll(loop *ir.Loop, counted map[*ir.Loop]bool) bool {
	if p.pollPlan.hasTimer {
		return !counted[loop] || loop.Parent == nil
	}
	return loop != nil && !counted[loop] && p.LoopHadFrame && loop.Size() <= maxEmptiedLoop
}

// countedLoops returns the loops that a counter ends.
func (p *printer) countedLoops() map[*ir.Loop]bool {
	counted := map[*ir.Loop]bool{}
	for _, loop := range p.loops.Loops {
		counted[loop] = slices.ContainsFunc(loop.Blocks, func(b *ir.Block) bool {
			leaves := slices.ContainsFunc(b.Succs, func(next *ir.Block) bool { return !loop.Contains(next) })
			return leaves && p.counts(loop, b)
		})
	}
	return counted
}

// counts reports whether b leaves the loop by comparing a steadily moving variable with a fixed bound.
func (p *printer) counts(loop *ir.Loop, b *ir.Block) bool {
	if b.Exit != ir.If || !b.Control.Op.IsCompare() || slices.ContainsFunc(loop.Latches(), func(latch *ir.Block) bool { return !p.dom.Dominates(b, latch) }) {
		return false
	}
	moves := func(v *ir.Value) bool {
		phi, _ := stepped(v)
		return phi.Op == ir.OpPhi && phi.Block == loop.Header && !slices.ContainsFunc(loop.Latches(), func(latch *ir.Block) bool {
			from, moved := stepped(phi.Args[loop.Header.PredIndex(latch)])
			return from != phi || !moved
		})
	}
	x, y := b.Control.Args[0], b.Control.Args[1]
	return moves(x) && !loop.Contains(y.Block) || moves(y) && !loop.Contains(x.Block)
}

// stepped strips conversions and constant steps off v, and reports whether there was a step.
func stepped(v *ir.Value) (from *ir.Value, moved bool) {
	for {
		step, isStep := v.ConstantStep()
		if (v.Op == ir.OpAdd || v.Op == ir.OpSub) && v.Args[1].Op == ir.OpConst {
			step, isStep = v.Args[1].Int, true
		}
		if !isStep && v.Op != ir.OpConvert {
			return v, moved
		}
		v, moved = v.Args[0], moved || step != 0
	}
}

// poll returns the statement that looks for signals every 256th time, at the start of b or else of the function.
func (p *printer) poll(b *ir.Block) string {
	look := func(helper string) (text string) {
		for _, s := range p.saving(callSite{block: b}, []statement{{text: p.callHelper(helper, p.own.tls)}}) {
			text += s.text + "\n"
		}
		return text
	}
	if !p.Threaded {
		// In this order, Go tests and counts in memory, and needs no register.
		return "if " + p.helper("calls") + " == 0 {\n" + look("poll_anew") + "}\n" + p.helper("calls") + "--"
	}
	if p.turns == "" {
		p.turns = p.newVariable("turns", "uint8").name
	}
	return "if " + p.turns + "++; " + p.turns + " == 0 {\n" + look(pollIntrinsic) + "}"
}
