package plan

// A frame is freed before each return, with no defer. A panic therefore skips that, and whoever
// stops the panic frees all frames at once: the catcher of a longjmp, or the guard on a
// function that Go code can call.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

// findLeaks passes Frame.mayLeak on to callers.
func (p *Program) findLeaks() {
	leaks := p.transitiveCallers(func(fn *Function) bool { return fn.Frame.mayLeak })
	for _, fn := range p.Functions {
		fn.Frame.mayLeak = leaks[fn]
	}
}

// placeGuard picks the last block outside cycles that comes before all that may leave a frame behind.
func (fn *Function) placeGuard() {
	mayLeak := func(v *ir.Value) bool {
		callee := fn.calledBy(v)
		return callee != nil && callee.Frame.mayLeak || fn.listSize(v) > 0
	}
	var leaking []*ir.Block
	for _, b := range fn.Blocks {
		if fn.Frame.StartsIn(b) || slices.ContainsFunc(b.Values, mayLeak) {
			leaking = append(leaking, b)
		}
	}
	if len(leaking) == 0 || fn.ReturnsTwice {
		fn.Frame.Guard = fn.Entry()
		return
	}
	dom := fn.Dominators()
	cyclic := fn.Cyclic()
	guard := commonDominator(dom, leaking)
	// A defer in a loop is slow, and so is one after a label that a later goto names.
	for b := guard; b != fn.Entry(); b = dom.Idom(b) {
		if cyclic[b.ID] {
			guard = dom.Idom(b)
		}
	}
	fn.Frame.Guard = guard
}
