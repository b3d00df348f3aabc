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
	if fr.hasArrays && p.leavesFrame() {
		lines = append(lines, p.own.mark+" := "+p.callHelper("frames_of", p.own.tls))
	}
	if p.isStacked(p.function) {
		return []string{p.pushFrame()}
	}
	switch alloc := p.alloc(itoa(p.allocated())); {
	case fr.size == 0 && !p.ReturnsTwice:
		return append(lines, alloc)
	case fr.align > 2*p.Target.PtrSize:
		return append(lines, p.setFrame("("+alloc+" + "+itoa(fr.align-1)+") &^ "+itoa(fr.align-1)))
	default:
		return append(lines, p.setFrame(alloc))
	}
}

// leavesFrame reports whether any statement frees the frame. Go rejects a variable that nothing reads.
func (p *printer) leavesFrame() bool { return p.ReturnsTwice || p.returns() > 0 }

// pushFrame returns the statements that start a frame on the own stack.
func (p *printer) pushFrame() string {
	top := p.helper("top")
	grow := top + " += " + itoa(p.allocated())
	if p.frame.size == 0 {
		return grow
	}
	return p.setFrame("uintptr("+p.pointerTo(p.helper("stack")).text+") + "+top) + "\n" +
		"if " + top + " >= " + itoa(stackPart) + " {\n" + p.own.bp + " = " + p.callHelper("deep", p.own.tls, top) + "\n}\n" + grow
}

func (p *printer) alloc(size string) string { return p.own.tls + ".Alloc(" + size + ")" }

func (p *printer) free(size string) string { return p.own.tls + ".Free(" + size + ")" }

// enterLateFrame returns the statement that starts the frame in b, which is not the entry.
func (p *printer) enterLateFrame(b *ir.Block) string {
	if p.frame.after[b] {
		return "if " + p.own.bp + " == 0 {\n" + p.enterFrame()[0] + "\n}"
	}
	return p.enterFrame()[0]
}

// setFrame declares the frame's variable where the frame starts, unless a goto may pass that place.
func (p *printer) setFrame(address string) string {
	if p.alwaysHasFrame() {
		return p.own.bp + " := " + address
	}
	if !slices.ContainsFunc(p.declared, func(v *variable) bool { return v.name == p.own.bp }) {
		p.declared = append(p.declared, &variable{name: p.own.bp, typ: "uintptr"})
	}
	return p.own.bp + " = " + address
}

func (p *printer) leaveFrame() string {
	if p.frame.hasArrays {
		return p.callHelper("return_to", p.own.tls, p.own.mark)
	}
	if p.isStacked(p.function) {
		return p.helper("top") + " -= " + itoa(p.allocated())
	}
	return p.free(itoa(p.allocated()))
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
		return p.alloc(itoa(size))
	}
	return offsetBy(primary(p.own.bp), p.frame.listOffset).text
}

func (p *printer) guardStatement() string {
	return "defer " + p.callHelper("return_to", p.own.tls, p.callHelper("frames_of", p.own.tls))
}

// deferred returns what a function must undo on a panic too.
func (p *printer) deferred() (lines []string) {
	if p.frame.guard == p.Entry() {
		lines = append(lines, p.guardStatement())
	}
	switch {
	case p.frame.callsAlloca && p.CountedFrames:
		lines = append(lines, p.own.tls+".AllocaEntry()", "defer "+p.own.tls+".AllocaExit()")
	case p.frame.callsAlloca:
		lines = append(lines, "defer "+p.own.tls+".FreeAlloca()()")
	}
	return lines
}
