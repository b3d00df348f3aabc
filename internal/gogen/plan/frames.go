package plan

// A frame holds the locals that are not Go variables, and lists of variable arguments. It comes
// from the thread's libc.TLS. A program with one thread and no Go callers has a stack of its own
// for most, in globals: that saves a call, and libc's look for signals.
//
// Go code may bound recursion by counting frames, and __builtin_frame_address does. So in an
// open world a cycle of calls that had a frame under ccgo keeps one, as does one that measures.

import (
	"slices"

	"github.com/levcc/levcc/internal/gogen/helpers"
	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/internal/libc"
)

const (
	// minFrame keeps libc from allocating no bytes.
	minFrame = 16
	// maxFrameStarts bounds the places that allocate one frame.
	maxFrameStarts = 4
	// maxMixedSize is the size past which a function with a frame has no structs or arrays beside it.
	// Go would clear them all on entry, and compute their addresses again after each call.
	maxMixedSize = 2500
	// maxSpareSize is the size past which a call of libc for the frame hardly counts, and Go may not inline what avoids it.
	maxSpareSize = 500
	// minSpareRuns is the runs per call from which a late frame is worth that code.
	minSpareRuns = 0.5
	// maxSSAStruct is the largest struct that Go may keep in registers.
	maxSSAStruct = 32
)

// Frame is the memory of one activation.
type Frame struct {
	Offsets map[*ir.Object]int64
	// ListOffset is the place for variable arguments.
	ListOffset int64
	// Size is the bytes in use, and Allocated those to ask for.
	Size, Allocated int64
	// Realign is the alignment, if it is more than libc gives, or else 0.
	Realign int64
	// IsStacked is set if it lies on the program's own stack.
	IsStacked bool
	// HasArrays is set if variable arrays lie above it, and CallsAlloca if libc's memory does.
	HasArrays, CallsAlloca bool
	// Starts holds the blocks that allocate it, unless an earlier one has. It lasts
	// until the return. None is on a cycle or dominates another.
	Starts []*ir.Block
	// TakesSpare is set if it is to be taken from the thread without a call, where that can be done.
	TakesSpare bool

	// guards holds the blocks from which on the function frees the frames that a panic leaves; see guards.go.
	guards []*ir.Block
	// within holds the blocks that a start dominates, and after those that a start leads to.
	within, after map[*ir.Block]bool
	// mayLeak is set if a panic may leave a frame of this function or its direct callees.
	mayLeak bool
}

// StartsIn reports whether b allocates the frame.
func (fr *Frame) StartsIn(b *ir.Block) bool { return slices.Contains(fr.Starts, b) }

// GuardsIn reports whether b starts with a guard.
func (fr *Frame) GuardsIn(b *ir.Block) bool { return slices.Contains(fr.guards, b) }

// ExistsIn reports whether every path through b has the frame.
func (fr *Frame) ExistsIn(b *ir.Block) bool { return fr.within[b] }

// MayExistBefore reports whether some path has the frame when it enters b.
func (fr *Frame) MayExistBefore(b *ir.Block) bool { return fr.after[b] }

// MayExistIn reports whether some path through b has the frame.
func (fr *Frame) MayExistIn(b *ir.Block) bool { return fr.after[b] || fr.within[b] }

// AlwaysHasFrame reports whether the frame starts on entry.
func (fn *Function) AlwaysHasFrame() bool { return fn.Frame.StartsIn(fn.Entry()) }

// InFrame reports whether v is the address of a local in the frame.
func (fn *Function) InFrame(v *ir.Value) bool { return IsLocal(v) && !fn.InGo[v] }

// OwnList returns the bytes that a call outside the frame's blocks allocates for its variable arguments, or 0.
func (fn *Function) OwnList(v *ir.Value) int64 {
	if v.Op != ir.OpCall || fn.Frame.ExistsIn(v.Block) {
		return 0
	}
	return roundUp(fn.listSize(v), minFrame)
}

func roundUp(n, unit int64) int64 { return (n + unit - 1) / unit * unit }

func (p *Program) sourceOfFrames() helpers.Frames {
	switch {
	case !p.CountedFrames:
		return helpers.Sized
	case p.Open || p.Threaded || len(p.Entries) > 0:
		return helpers.Counted
	}
	return helpers.Stacked
}

func (p *Program) planFrames() {
	for _, fn := range p.Functions {
		p.layOut(fn, fn.blocksNeedingFrame())
		if fn.size > maxMixedSize {
			fn.moveAggregatesToFrame()
			p.layOut(fn, fn.blocksNeedingFrame())
		}
	}
	measures := p.transitiveCallers(func(fn *Function) bool { return fn.measuresStack })
	for _, fn := range p.Functions {
		if fn.measuresStack || measures[fn] && fn.exposed && !fn.IsWrapper() {
			p.requireFrame(fn)
		}
	}
	p.breakFramelessCycles(func(fn *Function) bool { return measures[fn] || p.Open && fn.HadFrame })
}

// requireFrame gives fn a frame from the entry on, for those who count frames.
func (p *Program) requireFrame(fn *Function) {
	p.layOut(fn, []*ir.Block{fn.Entry()})
	if fn.Frame.IsStacked {
		fn.Frame.Allocated = max(fn.Frame.Allocated, helpers.MeasuredFrame)
	}
}

// moveAggregatesToFrame gives up the Go variables that the frame can hold where it already exists.
func (fn *Function) moveAggregatesToFrame() {
	usedOutside := map[*ir.Value]bool{}
	for v := range fn.Values() {
		for _, a := range v.Args {
			if IsLocal(a) && !fn.Frame.ExistsIn(v.Block) {
				usedOutside[a] = true
			}
		}
	}
	for _, o := range fn.Locals {
		if addr := fn.Addr(o); !usedOutside[addr] && o.Type.Size > maxSSAStruct {
			delete(fn.InGo, addr)
		}
	}
}

// blocksNeedingFrame may list a block more than once.
func (fn *Function) blocksNeedingFrame() (needing []*ir.Block) {
	atEntry := fn.ReturnsTwice
	for v := range fn.Values() {
		for i, a := range v.Args {
			if fn.InFrame(a) {
				needing = append(needing, placeOfUse(v, i))
			}
		}
		if v.Op == ir.OpVLA || !fn.LateFrame && fn.listSize(v) > 0 {
			atEntry = true
		}
	}
	for _, b := range fn.Blocks {
		if b.Control != nil && fn.InFrame(b.Control) {
			needing = append(needing, b)
		}
	}
	if atEntry || !fn.LateFrame && len(needing) > 0 {
		return []*ir.Block{fn.Entry()}
	}
	return needing
}

// layOut plans a frame that exists in the blocks that need it.
func (p *Program) layOut(fn *Function, needing []*ir.Block) {
	fr := Frame{Offsets: map[*ir.Object]int64{}, mayLeak: len(needing) > 0}
	align := int64(1)
	for _, o := range fn.Locals {
		if fn.InFrame(fn.Addr(o)) {
			fr.Offsets[o] = roundUp(fr.Size, o.Alignment())
			fr.Size = fr.Offsets[o] + max(o.Type.Size, 1)
			align = max(align, o.Alignment())
		}
	}
	if len(needing) > 0 {
		fr.place(fn.Func, needing)
	}
	fr.ListOffset = roundUp(fr.Size, 8)
	for v := range fn.Values() {
		fr.HasArrays = fr.HasArrays || v.Op == ir.OpVLA
		fr.CallsAlloca = fr.CallsAlloca || fn.isAlloca(v)
		list := fn.listSize(v)
		fr.mayLeak = fr.mayLeak || list > 0
		if list > 0 && fr.ExistsIn(v.Block) {
			fr.Size = max(fr.Size, fr.ListOffset+list)
		}
	}
	// libc aligns frames as it does any block.
	if align > 2*fn.Target.PtrSize {
		fr.Realign = align
	}
	fr.Allocated = roundUp(max(fr.Size+fr.Realign, 1), minFrame)
	fitsStack := align <= 8 && fr.Size <= helpers.MaxStackedFrame && !fr.HasArrays && !fn.ReturnsTwice
	fr.IsStacked = fitsStack && p.sourceOfFrames() == helpers.Stacked
	fr.TakesSpare = p.CountedFrames && !fr.IsStacked && fr.Realign == 0 && fn.size < maxSpareSize && fr.isCommon(fn.Func)
	fn.Frame = fr
}

// isCommon reports whether the frame starts in one place, which many calls are taken to reach.
func (fr *Frame) isCommon(f *ir.Func) bool {
	return len(fr.Starts) == 1 && (fr.StartsIn(f.Entry()) || f.Frequencies()[fr.Starts[0].ID] >= minSpareRuns)
}

func (fn *Function) isAlloca(v *ir.Value) bool {
	return v.Op == ir.OpCall && v.Callee() != nil && libc.IsAlloca(v.Callee().Name) && fn.calledBy(v) == nil
}

// allocaAsArrays makes a variable array of each alloca, which needs no defer. It declines one in a loop, of
// which libc would keep a frame for each turn, and one that the end of a variable array would free.
func (fn *Function) allocaAsArrays() {
	var calls []*ir.Value
	for v := range fn.Values() {
		if v.Op == ir.OpVLA {
			return
		}
		if fn.isAlloca(v) {
			calls = append(calls, v)
		}
	}
	if len(calls) == 0 || fn.ReturnsTwice {
		return
	}
	cyclic := fn.Cyclic()
	if slices.ContainsFunc(calls, func(call *ir.Value) bool { return cyclic[call.Block.ID] || call.Kind != ir.Ptr || len(call.Args) != 2 }) {
		return
	}
	for _, call := range calls {
		delete(fn.Targets, call)
		call.Op = ir.OpVLA
		call.Args = call.Args[1:]
	}
}

// place starts the frame as late as the blocks that need it allow.
func (fr *Frame) place(f *ir.Func, needing []*ir.Block) {
	dom := f.Dominators()
	cyclic := f.Cyclic()
	// acyclic holds, by block ID, the nearest dominator that is on no cycle.
	acyclic := make([]*ir.Block, f.NumBlocks())
	for _, b := range dom.Order {
		acyclic[b.ID] = b
		if cyclic[b.ID] {
			acyclic[b.ID] = acyclic[dom.Idom(b).ID]
		}
	}
	wanted := map[*ir.Block]bool{}
	for _, b := range needing {
		wanted[acyclic[b.ID]] = true
	}
	fr.Starts, fr.within = uppermost(dom, wanted)
	if len(fr.Starts) > maxFrameStarts {
		common := commonDominator(dom, needing)
		fr.Starts, fr.within = uppermost(dom, map[*ir.Block]bool{acyclic[common.ID]: true})
	}
	var next []*ir.Block
	for _, start := range fr.Starts {
		next = append(next, start.Succs...)
	}
	fr.after = graph.Reachable(next, func(b *ir.Block) []*ir.Block { return b.Succs })
}

// uppermost returns the wanted blocks that no other dominates, and all that those dominate.
func uppermost(dom *ir.DomTree, wanted map[*ir.Block]bool) (tops []*ir.Block, within map[*ir.Block]bool) {
	within = map[*ir.Block]bool{}
	for _, b := range dom.Order {
		switch {
		case within[dom.Idom(b)]:
			within[b] = true
		case wanted[b]:
			within[b] = true
			tops = append(tops, b)
		}
	}
	return tops, within
}

// commonDominator returns the nearest one of some blocks. It climbs the tree only once.
func commonDominator(dom *ir.DomTree, blocks []*ir.Block) *ir.Block {
	common := blocks[0]
	for _, b := range blocks {
		for !dom.Dominates(common, b) {
			common = dom.Idom(common)
		}
	}
	return common
}
