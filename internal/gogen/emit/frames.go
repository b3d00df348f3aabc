package emit

import (
	"go/token"
	"math"

	"github.com/levcc/levcc/internal/gogen/helpers"
	"github.com/levcc/levcc/internal/gotree"
	"github.com/levcc/levcc/internal/ir"
)

// enterFrame returns the statements that start the frame.
func (f *function) enterFrame() (out []gotree.Stmt) {
	fr := &f.Frame
	if fr.IsStacked {
		return f.pushFrame()
	}
	// Go rejects a variable that nothing reads.
	if fr.HasArrays && (f.ReturnsTwice || f.Returns() > 0) {
		out = append(out, gotree.Define(f.mark, f.helpers.Call("frames_of", f.thread)))
	}
	address := f.alloc(gotree.Int(fr.Allocated))
	if fr.Size == 0 && !f.ReturnsTwice {
		return append(out, gotree.Do(address))
	}
	if fr.TakesSpare {
		spare := f.setFrameBase(f.helpers.Call("spare_frame", f.thread, gotree.Int(fr.Allocated)))
		return append(out, spare, gotree.When(gotree.Infix(f.frameBase, token.EQL, zero), gotree.Assign(f.frameBase, address)))
	}
	if fr.Realign > 0 {
		address = gotree.Infix(offsetBy(address, fr.Realign-1), token.AND_NOT, gotree.Int(fr.Realign-1))
	}
	return append(out, f.setFrameBase(address))
}

// pushFrame returns the statements that start a frame on the program's own stack.
func (f *function) pushFrame() []gotree.Stmt {
	top := f.helpers.Name("top")
	grow := gotree.Update(top, token.ADD, gotree.Int(f.Frame.Allocated))
	if f.Frame.Size == 0 {
		return []gotree.Stmt{grow}
	}
	isDeep := gotree.Infix(top, token.GEQ, gotree.Int(helpers.StackPart))
	return []gotree.Stmt{
		f.setFrameBase(gotree.Infix(f.addressOfVariable(f.helpers.Name("stack")), token.ADD, top)),
		gotree.When(isDeep, gotree.Assign(f.frameBase, f.helpers.Call("deep", f.thread, top))),
		grow,
	}
}

// enterLateFrame is enterFrame for a block that is not the entry.
func (f *function) enterLateFrame(b *ir.Block) []gotree.Stmt {
	if f.Frame.MayExistBefore(b) {
		return []gotree.Stmt{gotree.When(gotree.Infix(f.frameBase, token.EQL, zero), f.enterFrame()...)}
	}
	return f.enterFrame()
}

// setFrameBase declares the variable where the frame starts, unless a goto may pass that place.
func (f *function) setFrameBase(address gotree.Expr) gotree.Stmt {
	if f.AlwaysHasFrame() {
		return gotree.Define(f.frameBase, address)
	}
	return gotree.Assign(f.frameBase, address)
}

func (f *function) leaveFrame() gotree.Stmt {
	switch {
	case f.Frame.HasArrays:
		return gotree.Do(f.helpers.Call("return_to", f.thread, f.mark))
	case f.Frame.IsStacked:
		return gotree.Update(f.helpers.Name("top"), token.SUB, gotree.Int(f.Frame.Allocated))
	}
	return f.free(gotree.Int(f.Frame.Allocated))
}

func (f *function) callThread(method string, args ...gotree.Expr) gotree.Expr {
	return gotree.Call(gotree.Select(f.thread, method), args...)
}

func (f *function) alloc(size gotree.Expr) gotree.Expr { return f.callThread("Alloc", size) }

func (f *function) free(size gotree.Expr) gotree.Stmt { return gotree.Do(f.callThread("Free", size)) }

// arraySize returns the bytes to allocate for a variable array, which may be empty.
func (b block) arraySize(size *ir.Value) gotree.Expr {
	if size.Op == ir.OpConst && size.Int >= 0 && size.Int < math.MaxInt32 {
		return gotree.Int(size.Int + 1)
	}
	return offsetBy(gotree.Convert(gotree.Name("int"), b.nonConstant(size)), 1)
}

// guard returns the statement that frees the frames which a panic leaves.
func (f *function) guard() gotree.Stmt {
	return gotree.Defer(f.helpers.Call("return_to", f.thread, f.helpers.Call("frames_of", f.thread)))
}

// deferred returns what a function must undo on a panic too.
func (f *function) deferred() (out []gotree.Stmt) {
	if f.Frame.GuardsIn(f.Entry()) {
		out = append(out, f.guard())
	}
	switch {
	case f.Frame.CallsAlloca && f.program.CountedFrames:
		out = append(out, gotree.Do(f.callThread("AllocaEntry")), gotree.Defer(f.callThread("AllocaExit")))
	case f.Frame.CallsAlloca:
		out = append(out, gotree.Defer(gotree.Call(f.callThread("FreeAlloca"))))
	}
	return out
}
