package plan

// A frame is freed before each return, with no defer. A panic therefore skips that, and whoever
// stops the panic frees all frames at once: the catcher of a longjmp, or the guard on a
// function that Go code can call. Where only its rare paths have frames, the guards are on those.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

const (
	// maxCheapDefers is the most defers, times returns, that Go runs in line.
	maxCheapDefers = 15
	// maxGuards bounds the guards of one function.
	maxGuards = 4
	// rareGuard is the runs per call up to which guards cost direct callers too little to be worth a wrapper.
	rareGuard = 0.4
)

// findLeaks passes Frame.mayLeak on to callers, up to the functions that are guarded on rare paths.
func (p *Program) findLeaks() {
	for _, cycle := range p.cycles {
		leaks := slices.ContainsFunc(cycle, func(fn *Function) bool {
			return fn.Frame.mayLeak || slices.ContainsFunc(fn.callees, func(callee *Function) bool { return callee.Frame.mayLeak })
		})
		for _, fn := range cycle {
			fn.Frame.mayLeak = leaks
		}
		for _, fn := range cycle {
			if leaks && fn.foreign && fn.wrapper == nil {
				fn.guardRarePaths()
			}
		}
	}
}

func (fn *Function) guardRarePaths() {
	guards := fn.guardPlaces()
	if len(guards)*fn.Returns() > maxCheapDefers || len(guards) > maxGuards || len(guards) == 0 {
		return
	}
	frequencies := fn.Frequencies()
	runs := 0.0
	for _, b := range guards {
		runs += frequencies[b.ID]
	}
	if runs <= rareGuard {
		fn.Frame.guards = guards
		fn.Frame.mayLeak = false
	}
}

// placeGuard picks the last block outside cycles that comes before all that may leave a frame behind.
func (fn *Function) placeGuard() {
	guard := fn.Entry()
	if places := fn.guardPlaces(); len(places) > 0 {
		guard = commonDominator(fn.Dominators(), places)
	}
	fn.Frame.guards = []*ir.Block{guard}
}

// guardPlaces returns blocks of which one comes before each that may leave a frame behind. None dominates another.
func (fn *Function) guardPlaces() (places []*ir.Block) {
	if fn.ReturnsTwice {
		return nil
	}
	mayLeak := func(v *ir.Value) bool {
		callee := fn.calledBy(v)
		return callee != nil && callee.Frame.mayLeak || fn.listSize(v) > 0
	}
	dom := fn.Dominators()
	cyclic := fn.Cyclic()
	loops := dom.FindLoops()
	// A defer in a loop is slow, and so is one after a label that a later goto names. Both lists are by block ID.
	placeFor := make([]*ir.Block, fn.NumBlocks())
	followsLabel := make([]bool, fn.NumBlocks())
	wanted := map[*ir.Block]bool{}
	for _, b := range dom.Order {
		placeFor[b.ID] = b
		if idom := dom.Idom(b); idom != nil {
			followsLabel[b.ID] = followsLabel[idom.ID] || cyclic[b.ID] && !needsNoGoto(loops.Of(b))
			mayStandInLoop := cyclic[b.ID] || cyclic[idom.ID] && len(b.Succs) == 0
			if followsLabel[b.ID] || mayStandInLoop {
				placeFor[b.ID] = placeFor[idom.ID]
			}
		}
		if fn.Frame.StartsIn(b) || slices.ContainsFunc(b.Values, mayLeak) {
			wanted[placeFor[b.ID]] = true
		}
	}
	places, _ = uppermost(dom, wanted)
	return places
}

// MaxContinues bounds the edges to the header of a loop that is written with for. Go merges those in a block
// of their own, with other registers than the header's, which costs an interpreter two moves for each variable.
const MaxContinues = 8

func needsNoGoto(loop *ir.Loop) bool {
	return loop != nil && loop.Innermost && loop.Parent == nil && len(loop.Header.Preds) <= MaxContinues
}
