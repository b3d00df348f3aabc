package gogen

// A frame holds the locals that are not Go variables, and lists of variable arguments. It is
// freed before each return, with no defer. A panic therefore skips that, and whoever stops the
// panic frees all frames at once: the catcher of a longjmp, or the guard on a function that Go
// code can call.
//
// Go code may bound recursion by counting frames, and __builtin_frame_address does. So in an
// open world a cycle of calls that had a frame under ccgo keeps one, as does one that measures.

import (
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
	// start dominates the blocks that have the frame, and is nil if there is none.
	start *ir.Block
	// hasArrays is set if variable arrays lie above it, and callsAlloca if libc's memory does.
	hasArrays, callsAlloca bool
	// mayLeak is set if a panic may leave a frame of this function or its direct callees.
	mayLeak, guarded bool
}

// minFrame keeps libc from allocating no bytes.
const minFrame = 16

func roundUp(n, unit int64) int64 { return (n + unit - 1) / unit * unit }

func (g *generator) planFrames() {
	for _, fn := range g.functions {
		fn.layOut(false)
	}
	cycles := g.callCycles(func(*function) bool { return true })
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
	for _, cycle := range cycles {
		leaks := slices.ContainsFunc(cycle, func(fn *function) bool {
			return fn.frame.mayLeak || slices.ContainsFunc(fn.callees(), func(callee *function) bool { return callee.frame.mayLeak })
		})
		for _, fn := range cycle {
			fn.frame.mayLeak = leaks
		}
	}
}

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

// breakFramelessCycles gives frames to wanted functions until none is on a cycle without one.
func (g *generator) breakFramelessCycles(wanted func(*function) bool) {
	frameless := func(fn *function) bool { return fn.frame.start != fn.Entry() }
	for again := true; again; {
		again = false
		for _, cycle := range g.callCycles(frameless) {
			recursive := len(cycle) > 1 || frameless(cycle[0]) && slices.Contains(cycle[0].callees(), cycle[0])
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
	fr := frame{offsets: map[*ir.Object]int64{}, align: 1}
	for _, o := range fn.Locals {
		if !fn.inGo[fn.Addr(o)] {
			fr.offsets[o], fr.align = roundUp(fr.size, o.Alignment()), max(fr.align, o.Alignment())
			fr.size = fr.offsets[o] + max(o.Type.Size, 1)
		}
	}
	dom := fn.Dominators()
	need := func(b *ir.Block) {
		if fr.start != nil {
			b = dom.Common(fr.start, b)
		}
		fr.start = b
	}
	inFrame := func(v *ir.Value) bool { return v != nil && isLocal(v) && !fn.inGo[v] }
	var lists []*ir.Value
	for v := range fn.Values() {
		for _, a := range v.Args {
			if inFrame(a) {
				for _, b := range usePlaces(v, a) {
					need(b)
				}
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
			need(b)
		}
	}
	if always || fr.hasArrays || fn.ReturnsTwice || !fn.LateFrame && (fr.start != nil || len(lists) > 0) {
		fr.start = fn.Entry()
	} else if fr.start != nil {
		fr.start = closedRegion(dom, fr.start)
	}
	fr.listOffset = roundUp(fr.size, 8)
	for _, call := range lists {
		if fr.start != nil && dom.Dominates(fr.start, call.Block) {
			fr.size = max(fr.size, fr.listOffset+listSize(fn.targets[call].packed(call)))
		}
	}
	fr.mayLeak = fr.start != nil || len(lists) > 0
	fn.frame = fr
}

// closedRegion returns the nearest dominator of b that runs at most once, and whose blocks
// are left only by returning. A local's address may be in use until then.
func closedRegion(dom *ir.DomTree, b *ir.Block) *ir.Block {
	for changed := true; changed; {
		changed = false
		for _, inside := range dom.Order {
			for _, next := range inside.Succs {
				for dom.Dominates(b, inside) && (next == b || !dom.Dominates(b, next)) {
					b, changed = dom.Idom(b), true
				}
			}
		}
	}
	return b
}

func (p *printer) hasFrame(b *ir.Block) bool {
	return p.frame.start != nil && p.dom.Dominates(p.frame.start, b)
}

// allocated returns the bytes to ask libc for, which aligns frames as it does any block.
func (p *printer) allocated() int64 {
	if p.frame.align > 2*p.Target.PtrSize {
		return roundUp(p.frame.size+p.frame.align, minFrame)
	}
	return roundUp(max(p.frame.size, 1), minFrame)
}

// enterFrame returns the statements that start the frame.
func (p *printer) enterFrame() (lines []string) {
	fr := &p.frame
	if fr.hasArrays {
		lines = append(lines, "mark := __levcc_frames_of(tls)")
	}
	switch alloc := "tls.Alloc(" + itoa(p.allocated()) + ")"; {
	case fr.size == 0 && !p.ReturnsTwice:
		return append(lines, alloc)
	case fr.align > 2*p.Target.PtrSize:
		return append(lines, "bp "+p.assignsFrame()+" ("+alloc+" + "+itoa(fr.align-1)+") &^ "+itoa(fr.align-1))
	default:
		return append(lines, "bp "+p.assignsFrame()+" "+alloc)
	}
}

// assignsFrame declares bp where the frame starts, unless a goto may pass that place.
func (p *printer) assignsFrame() string {
	if p.frame.start == p.Entry() {
		return ":="
	}
	p.declared = append(p.declared, &variable{name: "bp", typ: "uintptr"})
	return "="
}

func (p *printer) leaveFrame() string {
	if p.frame.hasArrays {
		return "__levcc_return_to(tls, mark)"
	}
	return "tls.Free(" + itoa(p.allocated()) + ")"
}

// ownList returns the size of the frame that a call needs for its variable arguments, or 0.
func (p *printer) ownList(call *ir.Value) int64 {
	if t := p.targets[call]; t != nil && !p.hasFrame(call.Block) {
		return roundUp(listSize(t.packed(call)), minFrame)
	}
	return 0
}

func (p *printer) listAddress(call *ir.Value) string {
	if size := p.ownList(call); size > 0 {
		return "tls.Alloc(" + itoa(size) + ")"
	}
	return offsetBy(primary("bp"), p.frame.listOffset).text
}

// deferred returns what a function must undo on a panic too.
func (p *printer) deferred() (lines []string) {
	if p.frame.guarded {
		lines = append(lines, "defer __levcc_return_to(tls, __levcc_frames_of(tls))")
	}
	switch {
	case p.frame.callsAlloca && p.CountedFrames:
		lines = append(lines, "tls.AllocaEntry()", "defer tls.AllocaExit()")
	case p.frame.callsAlloca:
		lines = append(lines, "defer tls.FreeAlloca()()")
	}
	return lines
}
