package calls

// A longjmp is a panic, which is slow. This pass lets it return instead, where a caller of setjmp reaches it by a
// few direct calls. Each function on the way gets a copy, which takes a place for the buffer and the value. The copy
// stores them there and returns, and its caller then makes the longjmp in its turn. In the function that called
// setjmp, that needs no panic. The jump is put off only past functions that have not armed its buffer, and
// nothing of theirs runs meanwhile. Any other call, and any other longjmp, stays as it was.
//
// It declines a function whose frame may hold the buffer, since that is read after the frame is freed.

import (
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

const (
	// maxUnwoundCalls bounds the calls between a setjmp and a longjmp, each of which then costs a test.
	maxUnwoundCalls = 4
	maxUnwoundSize  = 300
)

// jumper is a function that may reach a longjmp.
type jumper struct {
	// longjmp is the function that one such call names, and distance counts the calls that lead to it.
	longjmp  *ir.Object
	sig      *ir.Signature
	distance int
	// returning is its copy, once there is one.
	returning *ir.Func
}

// Unwinder is the pass unwind. Callees must come first.
type Unwinder struct {
	budget  job.Budget
	jumpers map[*ir.Func]*jumper
}

// NewUnwinder returns the pass for one program.
func NewUnwinder() *Unwinder {
	return &Unwinder{budget: job.Budget{Percent: 2, Allowance: 2000}, jumpers: map[*ir.Func]*jumper{}}
}

// Run is the pass on one function.
func (p *Unwinder) Run(j *job.Job) {
	f := j.Func
	if f.ReturnsTwice {
		p.catchReturns(j, f, func(call *ir.Value) bool {
			return j.Allow(call.Pos, "a longjmp in "+call.Callee().Name+" returns to here")
		})
	}
	if f.Sig.Variadic || f.Size() > maxUnwoundSize || mayHoldBuffer(f) {
		return
	}
	for _, call := range f.Calls() {
		var found *jumper
		if call.IsLongjmp() {
			found = &jumper{longjmp: call.Callee(), sig: call.Sig}
		} else if next := p.jumpers[job.MatchedCallee(call)]; next != nil {
			found = &jumper{longjmp: next.longjmp, sig: next.sig, distance: next.distance + 1}
		}
		if found != nil && found.distance < maxUnwoundCalls && (p.jumpers[f] == nil || found.distance < p.jumpers[f].distance) {
			p.jumpers[f] = found
		}
	}
}

// savedWords is what setjmp keeps in a buffer.
const savedWords = 4

func mayHoldBuffer(f *ir.Func) bool {
	for o := range f.CapturedLocals() {
		if o.Type.Size >= savedWords*f.Target.PtrSize {
			return true
		}
	}
	return allocatesOnStack(f)
}

// catchReturns has the allowed calls in f go to the copies, and jump if those have returned for that.
func (p *Unwinder) catchReturns(j *job.Job, f *ir.Func, allow func(*ir.Value) bool) {
	var jump *ir.Value
	for _, call := range slices.Backward(f.Calls()) {
		callee := job.MatchedCallee(call)
		next := p.jumpers[callee]
		if next == nil || next.returning == nil && !p.budget.Allows(j, callee.Size()) || !allow(call) {
			continue
		}
		if next.returning == nil {
			p.copyToReturn(j, callee)
		}
		if jump == nil {
			word := f.ScalarType(ir.Ptr)
			jump = edit.Before(call).Local("jumped", &ir.Type{Kind: ir.Array, Elem: word, Len: 2, Size: 2 * word.Size, Align: word.Size})
		}
		edit.Before(call).Store(jump, f.Const(ir.Ptr, 0))
		call.Args[0] = f.Addr(next.returning.Obj)
		call.Args = append(call.Args, jump)
		call.Sig = next.returning.Sig
		next.jumpAfter(call, jump)
	}
}

// jumpAfter makes the longjmp if the call has left a buffer at jump.
func (callee *jumper) jumpAfter(call, jump *ir.Value) {
	f, head := call.Block.Func, call.Block
	rest := head.SplitAt(slices.Index(head.Values, call) + 1)
	b := edit.AtEnd(head).At(call.Pos)
	buffer := b.Load(jump, f.ScalarType(ir.Ptr))
	b.Require(b.WithConstant(ir.OpNe, buffer, 0), rest)
	value := b.Load(b.Offset(jump, f.Target.PtrSize), f.ScalarType(ir.Ptr))
	b.Call(f.Addr(callee.longjmp), callee.sig, []*ir.Value{buffer, b.Convert(value, ir.I32)})
}

func (p *Unwinder) copyToReturn(j *job.Job, f *ir.Func) {
	p.budget.Spend(f.Size())
	twin := j.AddCopy(f, f.Name+"__unwinding")
	p.jumpers[f].returning = twin
	jump := twin.NewParam(twin.ScalarType(ir.Ptr))
	jump.Name = "jump"
	twin.Sig = &ir.Signature{Params: append(slices.Clone(f.Sig.Params), jump.Type), Result: f.Sig.Result}
	p.catchReturns(j, twin, func(*ir.Value) bool { return true })
	for _, b := range slices.Clone(twin.Blocks) {
		if call := b.FinalLongjmp(); call != nil {
			returnInstead(call, jump)
		}
	}
	twin.Tidy()
}

// returnInstead replaces a longjmp, unless that is to the function's own setjmp.
func returnInstead(longjmp, jump *ir.Value) {
	head := longjmp.Block
	f := head.Func
	jumping := edit.SplitBefore(longjmp)
	b := edit.AtEnd(head).At(longjmp.Pos)
	buffer := b.Convert(longjmp.Args[1], ir.Ptr)
	if f.ReturnsTwice {
		b.Require(b.WithConstant(ir.OpEq, b.Intrinsic(ir.OwnsJump, ir.I32, buffer), 0), jumping)
	}
	b.Store(jump, buffer)
	b.Store(b.Offset(jump, f.Target.PtrSize), b.Convert(longjmp.Args[2], ir.Ptr))
	b.Block.Exit = ir.Return
	if f.Sig.Result.Kind != ir.Void {
		b.Block.Control = f.Const(f.Sig.Result.Kind, 0)
	}
}
