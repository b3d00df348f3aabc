package plan

import (
	"cmp"

	"github.com/levcc/levcc/internal/host/stub"
	"github.com/levcc/levcc/internal/ir"
)

// Function is one Go function: the body of a C function, or a wrapper for it.
type Function struct {
	*ir.Func
	// Body is the Func itself, or the one that it wraps.
	Body   *ir.Func
	GoName string
	GoSig  *stub.Signature
	// Targets holds what each call runs, except those of setjmp.
	Targets map[*ir.Value]*Target
	// InGo holds the addresses of the locals that are Go variables, and the parameters that are Go pointers.
	InGo  map[*ir.Value]bool
	Frame Frame
	// Resumes numbers the calls of setjmp from 1. Jump is the local in which
	// the helpers say which of them returns again, and with what.
	Resumes map[*ir.Value]int64
	Jump    *ir.Object

	wrapper *Function
	// exposed is set if code other than direct calls in these bodies may call it, and
	// foreign if that may be code that recovers from a panic, or catches longjmp.
	exposed, foreign bool
	calledDirectly   bool
	// alwaysReturns is set if no call in it can exit or jump.
	alwaysReturns bool
	// measuresStack is set if it uses __builtin_frame_address.
	measuresStack bool
	// callees holds the function for each direct call of one that the file has.
	callees []*Function
	size    int
	// chains is by value ID.
	chains []chain
}

func (p *Program) add(f, body *ir.Func) *Function {
	fn := &Function{Func: f, Body: body, Targets: map[*ir.Value]*Target{}, InGo: map[*ir.Value]bool{}}
	p.Functions = append(p.Functions, fn)
	p.of[f] = fn
	return fn
}

// summarize notes what the steps over the whole program ask of fn time and again.
func (fn *Function) summarize() {
	fn.size = fn.Size()
	fn.measuresStack = fn.asksForFrameNumber()
	for v := range fn.Values() {
		if callee := fn.calledBy(v); callee != nil {
			fn.callees = append(fn.callees, callee)
		}
	}
}

// calledBy returns the function of the file that v calls directly, or nil.
func (fn *Function) calledBy(v *ir.Value) *Function {
	if t := fn.Targets[v]; t != nil {
		return t.Function
	}
	return nil
}

// IsWrapper reports whether fn only calls a body.
func (fn *Function) IsWrapper() bool { return fn.Func != fn.Body }

// Outermost returns the Go function that has the name of the C function.
func (fn *Function) Outermost() *Function {
	if fn.wrapper != nil {
		return fn.wrapper.Outermost()
	}
	return fn
}

// Returns counts the blocks that return.
func (fn *Function) Returns() (n int) {
	for _, b := range fn.Blocks {
		if b.Exit == ir.Return {
			n++
		}
	}
	return n
}

// replaceUses is ReplaceUses for many values in one pass.
func (fn *Function) replaceUses(fresh map[*ir.Value]*ir.Value) {
	if len(fresh) == 0 {
		return
	}
	for v := range fn.Values() {
		for i, a := range v.Args {
			v.Args[i] = cmp.Or(fresh[a], a)
		}
	}
	for _, b := range fn.Blocks {
		b.Control = cmp.Or(fresh[b.Control], b.Control)
	}
}

// placeOfUse returns the block in which user reads its operand i.
func placeOfUse(user *ir.Value, i int) *ir.Block {
	if user.Op == ir.OpPhi {
		return user.Block.Preds[i]
	}
	return user.Block
}
