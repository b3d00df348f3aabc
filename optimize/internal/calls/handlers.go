package calls

// The handlers of a threaded interpreter each end in a call of the next, through a pointer. gcc makes jumps of those
// calls, and Go has none. This pass copies all handlers of one signature into the cases of a switch in one loop.
// The back end puts their addresses in a table, so that a pointer gives the case. Any other pointer is called.
//
// It declines a handler that passes on the address of a local, or that Go code can name, and so point to in another way.

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/levcc/levcc/internal/ir"
	"github.com/levcc/levcc/optimize/internal/edit"
	"github.com/levcc/levcc/optimize/internal/job"
)

const (
	// minHandlers tells an interpreter from a few functions that only pass a call on.
	minHandlers = 8
	// maxHandlerSize leaves a large handler a call, and maxLoopSize keeps the loop within what Go compiles well.
	maxHandlerSize = 300
	maxLoopSize    = 30_000
)

// interpreter is the handlers that have one signature.
type interpreter struct {
	handlers []*ir.Func
	size     int
	// loop takes a pointer to a handler, and then its arguments. It is nil until it is needed.
	loop *ir.Func
}

// HandlerJoiner is the pass handlers. No pass that asks the oracle may follow it.
type HandlerJoiner struct {
	interpreterOf map[*ir.Func]*interpreter
}

// Run is the pass on one function.
func (p *HandlerJoiner) Run(j *job.Job) {
	if p.interpreterOf == nil {
		p.interpreterOf = findInterpreters(j)
	}
	machine := p.interpreterOf[j.Func]
	if machine == nil || !j.Allow(j.Func.Pos, j.Func.Name+" goes on in one loop with the other handlers") {
		return
	}
	if machine.loop == nil {
		machine.buildLoop(j)
	}
	for _, call := range tailCalls(j.Func) {
		call.Args = slices.Insert(call.Args, 0, j.Func.Addr(machine.loop.Obj))
		call.Sig = machine.loop.Sig
	}
}

func findInterpreters(j *job.Job) map[*ir.Func]*interpreter {
	isPointedTo, isNamed := map[*ir.Func]bool{}, map[*ir.Func]bool{}
	for _, f := range j.Program.Bodies() {
		for o := range f.TakenFunctions() {
			isPointedTo[o.Body()] = true
		}
		for _, o := range f.Mentions {
			isNamed[o.Canonical().Func] = true
		}
	}
	for _, o := range j.Program.Globals {
		if j.World.CanName(o) {
			isNamed[o.Canonical().Func] = true
		}
	}
	bySignature := map[string]*interpreter{}
	found := map[*ir.Func]*interpreter{}
	for _, f := range j.Functions() {
		if !isPointedTo[f] || isNamed[f] || !isHandler(f) {
			continue
		}
		kinds := fmt.Sprint(f.Sig.Result.Kind)
		for _, param := range f.Params {
			kinds += fmt.Sprint(" ", param.Kind)
		}
		machine := cmp.Or(bySignature[kinds], &interpreter{})
		bySignature[kinds] = machine
		if machine.size+f.Size() <= maxLoopSize {
			machine.size += f.Size()
			machine.handlers = append(machine.handlers, f)
			found[f] = machine
		}
	}
	maps.DeleteFunc(found, func(_ *ir.Func, machine *interpreter) bool { return len(machine.handlers) < minHandlers })
	return found
}

func isHandler(f *ir.Func) bool {
	isStruct := func(t *ir.Type) bool { return t.Kind == ir.Struct }
	if isStruct(f.Sig.Result) || slices.ContainsFunc(f.Sig.Params, isStruct) || f.Wrapper != nil || len(tailCalls(f)) == 0 {
		return false
	}
	return job.MayRewrite(f) && f.Size() <= maxHandlerSize && len(f.CapturedLocals()) == 0 && needsOwnActivation(f) == ""
}

// tailCalls returns the calls through a pointer, with the signature of f, after which it only returns their result.
func tailCalls(f *ir.Func) (calls []*ir.Value) {
	for _, b := range f.Blocks {
		if len(b.Values) == 0 {
			continue
		}
		call := b.Values[len(b.Values)-1]
		isPlain := call.Op == ir.OpCall && !call.Sig.Variadic && !call.Sig.Unprototyped && call.Sig.Allocator == nil
		if isPlain && call.Callee() == nil && call.Matches(f.Sig) && onlyReturns(b, call) {
			calls = append(calls, call)
		}
	}
	return calls
}

// maxJoins bounds the empty blocks between a tail call and its return.
const maxJoins = 4

// onlyReturns reports whether the end of b leads straight to a return of the result.
func onlyReturns(b *ir.Block, result *ir.Value) bool {
	for range maxJoins {
		if b.Exit != ir.Jump || len(b.Succs[0].Values) > 0 {
			break
		}
		next := b.Succs[0]
		edge := next.PredIndex(b)
		if i := slices.IndexFunc(next.Phis, func(phi *ir.Value) bool { return phi.Args[edge] == result }); i >= 0 {
			result = next.Phis[i]
		}
		b = next
	}
	return b.Exit == ir.Return && (b.Control == nil || b.Control == result)
}

func (m *interpreter) buildLoop(j *job.Job) {
	first := m.handlers[0]
	sig := &ir.Signature{Params: slices.Concat([]*ir.Type{first.ScalarType(ir.Ptr)}, first.Sig.Params), Result: first.Sig.Result}
	loop := j.AddFunction(first.Name+"__handlers", sig, first)
	m.loop = loop
	entry, header := edit.AtEnd(loop.NewBlock()), edit.AtEnd(loop.NewBlock())
	var variables, current []*ir.Value
	for i, t := range sig.Params {
		param := loop.NewParam(t)
		param.Name = "handler"
		if i > 0 {
			param.Name = first.Params[i-1].Name
		}
		variables = append(variables, entry.Local(param.Name, t))
		entry.Store(variables[i], param)
		current = append(current, header.Load(variables[i], t))
	}
	entry.Block.JumpTo(header.Block)
	header.Block.Exit = ir.Switch
	header.Block.Control = header.Intrinsic(ir.HandlerNumber, ir.U64, current[0])
	addCase := func(callee *ir.Value) *ir.Value {
		b := edit.AtEnd(loop.NewBlock())
		header.Block.AddEdge(b.Block)
		call := b.Call(callee, first.Sig, current[1:])
		b.Block.Exit = ir.Return
		if call.Kind != ir.Void {
			b.Block.Control = call
		}
		return call
	}
	addCase(current[0])
	for _, handler := range m.handlers {
		call := addCase(loop.Addr(handler.Obj))
		header.Block.Cases = append(header.Block.Cases, ir.Case{Value: int64(len(j.Program.Handlers)), Target: call.Block})
		j.Program.Handlers = append(j.Program.Handlers, handler.Obj)
		handler.CopiedInto = append(handler.CopiedInto, loop.Name)
		loop.HadFrame = loop.HadFrame || handler.HadFrame
		inlineWithJumps(call, handler, variables, header.Block)
	}
	loop.DropExpiries()
	loop.Tidy()
	loop.Promote()
}

// inlineWithJumps inlines a handler, whose tail calls then set the variables and go to the header.
func inlineWithJumps(call *ir.Value, handler *ir.Func, variables []*ir.Value, header *ir.Block) {
	copyOf := edit.Inline(call, handler)
	for _, tail := range tailCalls(handler) {
		jumpInstead(copyOf(tail), variables, header)
	}
}

func jumpInstead(call *ir.Value, variables []*ir.Value, header *ir.Block) {
	b := edit.AtEnd(call.Block).At(call.Pos)
	edit.SplitBefore(call)
	for i, variable := range variables {
		b.Store(variable, call.Args[i])
	}
	b.Block.JumpTo(header)
}
