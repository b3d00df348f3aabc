package gogen

// This file writes the statements that start and end what frames.go has planned.
//
// A frame comes from the thread's libc.TLS. A program with one thread and no Go callers has a
// stack of its own for most, in globals: that saves a call, and libc's look for signals.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
)

const (
	// stackPart is the bytes by which the own stack grows, and maxStackedFrame the most that one frame takes of it.
	stackPart       = 1 << 20
	maxStackedFrame = 1 << 16
	// measuredFrame is what a frame counts for in __builtin_frame_address.
	measuredFrame = 256
)

func (g *generator) hasOwnStack() bool {
	return g.CountedFrames && !g.Open && !g.Threaded && len(g.Entries) == 0
}

// isStacked reports whether the frame of fn lies on the own stack.
func (g *generator) isStacked(fn *function) bool {
	return g.hasOwnStack() && fn.frame.align <= 8 && fn.frame.size <= maxStackedFrame && !fn.frame.hasArrays && !fn.ReturnsTwice
}

// allocated returns the bytes to ask libc for, which aligns frames as it does any block.
func (p *printer) allocated() int64 {
	if p.frame.align > 2*p.Target.PtrSize {
		return roundUp(p.frame.size+p.frame.align, minFrame)
	}
	if p.frame.counted && p.isStacked(p.function) {
		return roundUp(max(p.frame.size, measuredFrame), minFrame)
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
	case fr.size == 0 && p.isStacked(p.function):
		return []string{"__levcc_top += " + itoa(p.allocated())}
	case p.isStacked(p.function):
		return []string{"bp " + p.assignsFrame() + " uintptr(" + p.pointerTo("__levcc_stack").text + ") + __levcc_top\n" +
			"if __levcc_top >= " + itoa(stackPart) + " {\nbp = __levcc_deep(tls, __levcc_top)\n}\n__levcc_top += " + itoa(p.allocated())}
	case fr.size == 0 && !p.ReturnsTwice:
		return append(lines, alloc)
	case fr.align > 2*p.Target.PtrSize:
		return append(lines, "bp "+p.assignsFrame()+" ("+alloc+" + "+itoa(fr.align-1)+") &^ "+itoa(fr.align-1))
	default:
		return append(lines, "bp "+p.assignsFrame()+" "+alloc)
	}
}

// enterLateFrame returns the statement that starts the frame in b, which is not the entry.
func (p *printer) enterLateFrame(b *ir.Block) string {
	if p.frame.after[b] {
		return "if bp == 0 {\n" + p.enterFrame()[0] + "\n}"
	}
	return p.enterFrame()[0]
}

// assignsFrame declares bp where the frame starts, unless a goto may pass that place.
func (p *printer) assignsFrame() string {
	if p.alwaysHasFrame() {
		return ":="
	}
	if !slices.ContainsFunc(p.declared, func(v *variable) bool { return v.name == "bp" }) {
		p.declared = append(p.declared, &variable{name: "bp", typ: "uintptr"})
	}
	return "="
}

func (p *printer) leaveFrame() string {
	if p.frame.hasArrays {
		return "__levcc_return_to(tls, mark)"
	}
	if p.isStacked(p.function) {
		return "__levcc_top -= " + itoa(p.allocated())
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

const guardStatement = "defer __levcc_return_to(tls, __levcc_frames_of(tls))"

// deferred returns what a function must undo on a panic too.
func (p *printer) deferred() (lines []string) {
	if p.frame.guard == p.Entry() {
		lines = append(lines, guardStatement)
	}
	switch {
	case p.frame.callsAlloca && p.CountedFrames:
		lines = append(lines, "tls.AllocaEntry()", "defer tls.AllocaExit()")
	case p.frame.callsAlloca:
		lines = append(lines, "defer tls.FreeAlloca()()")
	}
	return lines
}
