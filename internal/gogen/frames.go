package gogen

// A frame holds the locals that are not Go variables, and lists of variable arguments. It is
// freed before each return, with no defer. A panic therefore skips that, and whoever stops the
// panic frees all frames at once: the catcher of a longjmp, or the guard on a function that Go
// code can call.
//
// Go code may bound recursion by counting frames, and __builtin_frame_address does. So in an
// open world a cycle of calls that had a frame under ccgo keeps one, as does one that measures.

import (
	"cmp"
	"slices"
	"strings"

	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
)

type frame struct {
	offsets     map[*ir.Object]int64
	size, align int64
	// listOffset is the place for variable arguments. A call outside the frame's blocks
	// allocates its own.
	listOffset int64
	// The first of starts that a call reaches allocates the frame, which lasts until the
	// return. None is on a cycle or dominates another. after holds the blocks that they lead to.
	starts []*ir.Block
	after  map[*ir.Block]bool
	// hasArrays is set if variable arrays lie above it, and callsAlloca if libc's memory does.
	hasArrays, callsAlloca bool
	// counted is set if the frame must exist for those who count them.
	counted bool
	// mayLeak is set if a panic may leave a frame of this function or its direct callees.
	mayLeak bool
	// guard is the block from which on the function frees those.
	guard *ir.Block
}

// minFrame keeps libc from allocating no bytes.
const minFrame = 16

func roundUp(n, unit int64) int64 { return (n + unit - 1) / unit * unit }

func (g *generator) planFrames(cycles [][]*function) {
	for _, fn := range g.functions {
		if fn.layOut(false); fn.Size() > maxMixedSize && fn.moveAggregatesToFrame() {
			fn.layOut(false)
		}
	}
	measures := map[*function]bool{}
	for _, cycle := range cycles {
		measuring := slices.ContainsFunc(cycle, func(fn *function) bool {
			return fn.measuresStack() || slices.ContainsFunc(fn.callees(), func(callee *function) bool { return measures[callee] })
		})
		for _, fn := range cycle {
			if measures[fn] = measuring; fn.measuresStack() || measuring && fn.exposed && fn.Func == fn.source {
				fn.layOut(true)
			}
		}
	}
	g.breakFramelessCycles(func(fn *function) bool { return measures[fn] || g.Open && fn.HadFrame })
}

// findLeaks passes frame.mayLeak on to callers.
func findLeaks(cycles [][]*function) {
	for _, cycle := range cycles {
		leaks := slices.ContainsFunc(cycle, func(fn *function) bool {
			return fn.frame.mayLeak || slices.ContainsFunc(fn.callees(), func(callee *function) bool { return callee.frame.mayLeak })
		})
		for _, fn := range cycle {
			fn.frame.mayLeak = leaks
		}
	}
}

// maxMixedSize is the size past which a function with a frame has no structs or arrays beside it.
// Go would clear them all on entry, and compute their addresses again after each call.
const maxMixedSize = 2500

// moveAggregatesToFrame gives up the Go variables that the frame can hold as it is, and reports whether there were any.
func (fn *function) moveAggregatesToFrame() (moved bool) {
	dom, outside := fn.Dominators(), map[*ir.Value]bool{}
	for v := range fn.Values() {
		for _, a := range v.Args {
			outside[a] = outside[a] || isLocal(a) && !fn.frame.existsIn(dom, v.Block)
		}
	}
	for _, o := range fn.Locals {
		if addr := fn.Addr(o); fn.inGo[addr] && !outside[addr] && o.Type.Size > maxSSAStruct {
			fn.inGo[addr], moved = false, true
		}
	}
	return moved
}

// maxSSAStruct is the largest struct that Go may keep in registers.
const maxSSAStruct = 32

func (fn *function) measuresStack() bool {
	for v := range fn.Values() {
		if v.Calls(ir.StackAddress) {
			return true
		}
	}
	return false
}

func (fn *function) callees() (list []*function) {
	for v := range fn.Values() {
		if t := fn.targets[v]; t != nil && t.function != nil {
			list = append(list, t.function)
		}
	}
	return list
}

// callCycles returns the cycles of direct calls among some functions, callees first.
func (g *generator) callCycles(among func(*function) bool) (cycles [][]*function) {
	index := map[*function]int32{}
	for i, fn := range g.functions {
		index[fn] = int32(i)
	}
	for _, component := range graph.Components(len(g.functions), func(i int32) (successors []int32) {
		if among(g.functions[i]) {
			for _, callee := range g.functions[i].callees() {
				successors = append(successors, index[callee])
			}
		}
		return successors
	}) {
		var cycle []*function
		for _, i := range component {
			cycle = append(cycle, g.functions[i])
		}
		cycles = append(cycles, cycle)
	}
	return cycles
}

func isRecursive(cycle []*function) bool {
	return len(cycle) > 1 || slices.Contains(cycle[0].callees(), cycle[0])
}

// breakFramelessCycles gives frames to wanted functions until none is on a cycle without one.
func (g *generator) breakFramelessCycles(wanted func(*function) bool) {
	frameless := func(fn *function) bool { return !fn.alwaysHasFrame() }
	for again := true; again; {
		again = false
		for _, cycle := range g.callCycles(frameless) {
			recursive := frameless(cycle[0]) && isRecursive(cycle)
			// The largest function is the one that a frame slows least.
			if candidates := slices.DeleteFunc(cycle, func(fn *function) bool { return !wanted(fn) }); recursive && len(candidates) > 0 {
				slices.MaxFunc(candidates, func(a, b *function) int { return a.Size() - b.Size() }).layOut(true)
				again = true
			}
		}
	}
}

// layOut places the frame. If always is set, there is one from the entry on.
func (fn *function) layOut(always bool) {
	fr := frame{offsets: map[*ir.Object]int64{}, align: 1, counted: always}
	for _, o := range fn.Locals {
		if !fn.inGo[fn.Addr(o)] {
			fr.offsets[o], fr.align = roundUp(fr.size, o.Alignment()), max(fr.align, o.Alignment())
			fr.size = fr.offsets[o] + max(o.Type.Size, 1)
		}
	}
	dom := fn.Dominators()
	var needing []*ir.Block
	inFrame := func(v *ir.Value) bool { return v != nil && isLocal(v) && !fn.inGo[v] }
	var lists []*ir.Value
	for v := range fn.Values() {
		for _, a := range v.Args {
			if inFrame(a) {
				needing = append(needing, usePlaces(v, a)...)
			}
		}
		fr.hasArrays = fr.hasArrays || v.Op == ir.OpVLA
		if t := fn.targets[v]; t != nil && listSize(t.packed(v)) > 0 {
			lists = append(lists, v)
		} else if t != nil && t.function == nil && v.Callee() != nil {
			fr.callsAlloca = fr.callsAlloca || strings.TrimPrefix(v.Callee().Name, "__builtin_") == "alloca"
		}
	}
	for _, b := range fn.Blocks {
		if inFrame(b.Control) {
			needing = append(needing, b)
		}
	}
	if always || fr.hasArrays || fn.ReturnsTwice || !fn.LateFrame && len(needing)+len(lists) > 0 {
		needing = []*ir.Block{fn.Entry()}
	}
	fr.place(fn.Func, dom, needing)
	fr.listOffset = roundUp(fr.size, 8)
	for _, call := range lists {
		if fr.existsIn(dom, call.Block) {
			fr.size = max(fr.size, fr.listOffset+listSize(fn.targets[call].packed(call)))
		}
	}
	fr.mayLeak = len(needing)+len(lists) > 0
	fn.frame = fr
}

// maxFrameStarts bounds the places that allocate one frame.
const maxFrameStarts = 4

// place starts the frame as late as the blocks that need it allow.
func (fr *frame) place(f *ir.Func, dom *ir.DomTree, needing []*ir.Block) {
	if len(needing) == 0 {
		return
	}
	cyclic := f.Cyclic()
	outsideCycles := func(b *ir.Block) *ir.Block {
		for cyclic[b.ID] {
			b = dom.Idom(b)
		}
		return b
	}
	wanted, common := map[*ir.Block]bool{}, needing[0]
	for _, b := range needing {
		wanted[outsideCycles(b)], common = true, dom.Common(common, b)
	}
	for _, b := range dom.Order {
		if wanted[b] && len(fr.starts) <= maxFrameStarts && !fr.existsIn(dom, b) {
			fr.starts = append(fr.starts, b)
		}
	}
	if len(fr.starts) > maxFrameStarts {
		fr.starts = []*ir.Block{outsideCycles(common)}
	}
	fr.after = map[*ir.Block]bool{}
	for work := slices.Clone(fr.starts); len(work) > 0; work = work[1:] {
		for _, next := range work[0].Succs {
			if !fr.after[next] {
				fr.after[next], work = true, append(work, next)
			}
		}
	}
}

// existsIn reports whether every path through b has the frame.
func (fr *frame) existsIn(dom *ir.DomTree, b *ir.Block) bool {
	return slices.ContainsFunc(fr.starts, func(start *ir.Block) bool { return dom.Dominates(start, b) })
}

func (fn *function) alwaysHasFrame() bool { return slices.Contains(fn.frame.starts, fn.Entry()) }

func (p *printer) hasFrame(b *ir.Block) bool { return p.frame.existsIn(p.dom, b) }

func (p *printer) mayHaveFrame(b *ir.Block) bool { return p.frame.after[b] || p.hasFrame(b) }

// placeGuard returns the last block outside cycles that comes before all that may leave a frame behind.
func (fn *function) placeGuard() *ir.Block {
	dom, cyclic := fn.Dominators(), fn.Cyclic()
	var guard *ir.Block
	for _, b := range fn.Blocks {
		if slices.Contains(fn.frame.starts, b) || slices.ContainsFunc(b.Values, func(v *ir.Value) bool {
			t := fn.targets[v]
			return t != nil && (t.function != nil && t.function.frame.mayLeak || listSize(t.packed(v)) > 0)
		}) {
			guard = dom.Common(cmp.Or(guard, b), b)
		}
	}
	if guard == nil || fn.ReturnsTwice {
		return fn.Entry()
	}
	// A defer in a loop is slow, and so is one after a label that a later goto names.
	for b := guard; b != fn.Entry(); b = dom.Idom(b) {
		if cyclic[b.ID] {
			guard = dom.Idom(b)
		}
	}
	return guard
}
