package gogen

// libc runs signal handlers when a frame is freed, and these bodies have fewer frames than
// ccgo's. So where there may be handlers, every 256th turn of a loop polls if it reads a flag
// or has lost a frame. A loop that only counts ends without a signal, and is spared.
//
// A function that has lost its frame counts its calls in a global. With threads that would be
// a race, so the loops that call it poll in its place.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// maxFlagReader bounds the size of a function or loop that is taken to watch a volatile flag.
// A larger one, such as an interpreter, would pay too much, and frees frames anyway.
const maxFlagReader = 100

func readsFlag(b *ir.Block) bool {
	return slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
		return v.Volatile && v.Op == ir.OpLoad && !isLocal(ir.Root(v.Args[0]))
	})
}

// shouldPoll reports whether a loop that calls fn may need a poll there, for what fn itself does.
func (g *generator) shouldPoll(fn *function) bool {
	return (!fn.alwaysHasFrame() || g.isStacked(fn)) && (fn.HadFrame || fn.Size() <= maxFlagReader && slices.ContainsFunc(fn.Blocks, readsFlag))
}

// planPolls finds the functions whose callers must poll.
func (g *generator) planPolls() {
	if !g.Interruptible || !g.Threaded {
		return
	}
	for again := true; again; {
		again = false
		for _, fn := range g.functions {
			if !fn.callersPoll && !fn.alwaysHasFrame() && (g.shouldPoll(fn) || slices.ContainsFunc(slices.Collect(fn.Values()), g.callsPolled(fn))) {
				fn.callersPoll, g.pointersPoll, again = true, g.pointersPoll || fn.exposed, true
			}
		}
	}
}

func (g *generator) callsPolled(fn *function) func(*ir.Value) bool {
	return func(v *ir.Value) bool {
		t := fn.targets[v]
		return t != nil && (t.function != nil && t.function.callersPoll || t.function == nil && t.name == "" && g.pointersPoll)
	}
}

func (p *printer) hasLostFrame(b *ir.Block) bool {
	return slices.ContainsFunc(b.Values, p.callsPolled(p.function)) || slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
		from := v.Original().Block
		return v.Frame != 0 && from != nil && from.Func.HadFrame
	})
}

// entryPoll returns the statement that polls on entry, or "".
func (p *printer) entryPoll() string {
	if !p.Interruptible || p.Threaded || !p.shouldPoll(p.function) {
		return ""
	}
	return p.poll(nil)
}

// pollingBlocks returns the blocks of loops that poll.
func (p *printer) pollingBlocks() map[*ir.Block]bool {
	polls := map[*ir.Block]bool{}
	if !p.Interruptible {
		return polls
	}
	counted, cyclic := map[*ir.Loop]bool{}, p.Cyclic()
	for _, loop := range p.loops.Loops {
		exits := slices.DeleteFunc(slices.Clone(loop.Blocks), func(b *ir.Block) bool {
			return !slices.ContainsFunc(b.Succs, func(next *ir.Block) bool { return !loop.Contains(next) })
		})
		// Another exit can wait for a signal only if the loop reads a flag, or calls.
		waits := len(exits) > 1 && slices.ContainsFunc(loop.Blocks, func(b *ir.Block) bool {
			return readsFlag(b) || slices.ContainsFunc(b.Values, p.callsPolled(p.function))
		})
		counted[loop] = !waits && slices.ContainsFunc(exits, func(b *ir.Block) bool { return p.counts(loop, b) })
		// Nothing may be left of a callee that had a frame, in a loop that small.
		if !counted[loop] && loop.Size() <= maxFlagReader && (len(exits) == 0 || p.LoopHadFrame || slices.ContainsFunc(loop.Blocks, readsFlag)) {
			polls[loop.Header] = true
		}
	}
	for _, b := range p.dom.Order {
		if !cyclic[b.ID] || !p.hasLostFrame(b) {
			continue
		}
		for counted[p.loops.Of(b)] {
			b = p.dom.Idom(p.loops.Of(b).Header)
		}
		covered := !cyclic[b.ID]
		for above := b; above != nil && p.loops.Of(above) == p.loops.Of(b); above = p.dom.Idom(above) {
			covered = covered || polls[above]
		}
		polls[b] = polls[b] || !covered
	}
	return polls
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
	counter := p.helper("calls")
	if p.Threaded {
		if p.turns == "" {
			p.turns = p.newVariable("turns", "uint8").name
		}
		counter = p.turns
	}
	text := "if " + counter + "++; " + counter + " == 0 {\n"
	for _, s := range p.saving(callSite{block: b}, []statement{{text: p.callHelper("poll", p.own.tls)}}) {
		text += s.text + "\n"
	}
	return text + "}"
}
