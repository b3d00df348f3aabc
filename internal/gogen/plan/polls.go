package plan

// This file places within one function the polls that signals.go asks for.

import (
	"slices"

	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/induction"
	"github.com/levcc/levcc/internal/ir"
)

// maxEmptiedLoop bounds the size of a loop in which nothing may be left of a callee that had a frame.
const maxEmptiedLoop = 100

type pollPlacer struct {
	program *Program
	fn      *Function
	dom     *ir.DomTree
	loops   *ir.LoopNest
	cyclic  []bool
	// counted holds the loops that a counter ends.
	counted map[*ir.Loop]bool
	polls   map[*ir.Block]bool
}

// PollingBlocks returns the blocks of fn that start with a poll.
func (p *Program) PollingBlocks(fn *Function, dom *ir.DomTree, loops *ir.LoopNest) map[*ir.Block]bool {
	if !p.Interruptible {
		return nil
	}
	s := &pollPlacer{program: p, fn: fn, dom: dom, loops: loops, cyclic: fn.Cyclic(), polls: map[*ir.Block]bool{}}
	s.counted = map[*ir.Loop]bool{}
	for _, loop := range loops.Loops {
		_, s.counted[loop] = induction.In(loop, dom).Counter()
	}
	s.pollInEachTurn()
	s.pollOncePerTurn(func(b *ir.Block) bool { return fn.readsFlag(b) || p.polls.flagReaders.isCalledIn(fn, b) })
	if p.polls.installsHandlers {
		lost := s.placesOfLostFrames()
		s.pollOncePerTurn(func(b *ir.Block) bool { return lost[b] })
	}
	return s.polls
}

// pollInEachTurn serves the cycles that nothing but a signal may end.
func (s *pollPlacer) pollInEachTurn() {
	exits := slices.DeleteFunc(slices.Clone(s.fn.Blocks), func(b *ir.Block) bool { return len(b.Succs) > 0 })
	reachesExit := graph.Reachable(exits, func(b *ir.Block) []*ir.Block { return b.Preds })
	for _, b := range s.dom.Order {
		loop := s.loops.Of(b)
		if s.startsTurn(b) && (!reachesExit[b] && !s.counted[loop] || s.pollsDespiteExit(loop)) {
			s.polls[b] = true
		}
	}
}

// startsTurn reports whether an edge leads back to b. Every cycle has such a block, also one with two entries.
func (s *pollPlacer) startsTurn(b *ir.Block) bool {
	return slices.ContainsFunc(b.Preds, func(pred *ir.Block) bool { return s.dom.Rank(pred) >= s.dom.Rank(b) })
}

// pollsDespiteExit takes nil for some cycles with two entries.
func (s *pollPlacer) pollsDespiteExit(loop *ir.Loop) bool {
	if s.program.polls.hasTimer {
		return !s.counted[loop] || loop.Parent == nil
	}
	isSmall := loop != nil && len(loop.Blocks) <= maxEmptiedLoop && loop.Size() <= maxEmptiedLoop
	return s.program.polls.installsHandlers && isSmall && !s.counted[loop] && s.fn.LoopHadFrame
}

// pollOncePerTurn makes the wanted blocks poll, unless each turn that reaches one has polled already.
func (s *pollPlacer) pollOncePerTurn(isWanted func(*ir.Block) bool) {
	onlyInCycles := s.program.Threaded || s.fn.freesFrame() || s.program.PollsOnEntry(s.fn)
	hasPolled := make([]bool, s.fn.NumBlocks())
	for _, b := range s.dom.Order {
		idom := s.dom.Idom(b)
		before := idom != nil && hasPolled[idom.ID] && s.loops.Of(idom) == s.loops.Of(b) && !s.startsTurn(b)
		if !before && (s.cyclic[b.ID] || !onlyInCycles) && isWanted(b) {
			s.polls[b] = true
		}
		hasPolled[b.ID] = before || s.polls[b]
	}
}

// placesOfLostFrames returns the blocks on cycles that stand for a frame which ccgo's code would free.
func (s *pollPlacer) placesOfLostFrames() map[*ir.Block]bool {
	places := map[*ir.Block]bool{}
	// A loop that only counts ends without a signal, and is spared. standsFor is by block ID.
	standsFor := make([]*ir.Block, s.fn.NumBlocks())
	for _, b := range s.dom.Order {
		place := b
		if loop := s.loops.Of(b); s.counted[loop] {
			place = standsFor[s.dom.Idom(loop.Header).ID]
		}
		standsFor[b.ID] = place
		if s.cyclic[b.ID] && s.cyclic[place.ID] && s.hasLostFrame(b) {
			places[place] = true
		}
	}
	return places
}

func (s *pollPlacer) hasLostFrame(b *ir.Block) bool {
	return s.program.polls.frameless.isCalledIn(s.fn, b) || slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
		return v.InlinedFrom != nil && v.InlinedFrom.HadFrame
	})
}
