package plan

// A local is a Go variable if its address never becomes a number. Go moves stacks, and
// adjusts only what it knows as pointers. So the address may be used for accesses, and passed
// to a parameter that is used in the same ways, which then has the type unsafe.Pointer.
//
// Go rejects a pointer on its stack that is not an address. Such a parameter must therefore
// get only addresses and null, or be accessed before anything can stop its function. Go 1.27
// computes unsafe.Add ahead of a loop, whatever test guards it. So a step from a pointer must
// be valid on any path, or be part of an instruction, as the constant offset of a scalar is.
//
// No address may reach a φ: Go 1.26 drops a store through a choice of two pointers if one
// leads to a variable that is never read.

import (
	"slices"
	"sync"

	"github.com/levcc/levcc/internal/gogen/gotypes"
	"github.com/levcc/levcc/internal/graph"
	"github.com/levcc/levcc/internal/ir"
)

const (
	// maxGoVariable is the largest local that costs less to clear, as Go does, than to allocate.
	maxGoVariable = 512
	// maxFollowedParams bounds the parameters for each of which a function's paths are followed.
	maxFollowedParams = 32
)

// pointerFlow is the graph of the addresses of locals and of pointer parameters.
type pointerFlow struct {
	// owner holds the function of each candidate for a Go pointer.
	owner map[*ir.Value]*Function
	// accessed holds the parameters that are accessed on every path before their function may stop.
	accessed map[*ir.Value]bool
	// passedTo leads from an argument to its parameters. needs leads from a pointer to
	// the others that can be Go pointers only if it is one.
	passedTo, needs graph.Edges[*ir.Value]
	locals, refused []*ir.Value
	// getsNull lists the parameters that may get null, and stepped holds those that Go would step from.
	getsNull []*ir.Value
	stepped  map[*ir.Value]bool
}

// TakesGoPointers reports whether some parameter is one.
func (fn *Function) TakesGoPointers() bool {
	return slices.ContainsFunc(fn.Params, func(param *ir.Value) bool { return fn.InGo[param] })
}

func (p *Program) findGoPointers() {
	flow := &pointerFlow{
		owner: map[*ir.Value]*Function{}, accessed: map[*ir.Value]bool{}, stepped: map[*ir.Value]bool{},
		passedTo: graph.Edges[*ir.Value]{}, needs: graph.Edges[*ir.Value]{},
	}
	for _, fn := range slices.Concat(p.cycles...) {
		for _, param := range fn.Params[:min(len(fn.Params), maxFollowedParams)] {
			flow.accessed[param] = param.Kind == ir.Ptr && flow.isAccessedFirst(fn, param)
		}
		fn.alwaysReturns = !slices.ContainsFunc(fn.Blocks, fn.mayStopIn)
	}
	for _, fn := range p.Functions {
		p.addCandidates(flow, fn)
	}
	for _, fn := range p.Functions {
		flow.addUses(fn)
		flow.addSteps(fn)
	}
	for param := range flow.passedTo.Reachable(flow.getsNull) {
		if flow.stepped[param] && !flow.accessed[param] {
			flow.refuse(param)
		}
	}
	refused := flow.needs.Reachable(flow.refused)
	variables := slices.DeleteFunc(flow.locals, func(v *ir.Value) bool { return refused[v] })
	for v := range flow.passedTo.Reachable(variables) {
		flow.owner[v].InGo[v] = true
	}
}

// refuse keeps v from being a Go pointer, if it is a candidate.
func (flow *pointerFlow) refuse(v *ir.Value) {
	if flow.owner[v] != nil {
		flow.refused = append(flow.refused, v)
	}
}

func (p *Program) addCandidates(flow *pointerFlow, fn *Function) {
	for _, o := range fn.Locals {
		addr := fn.Addr(o)
		flow.owner[addr] = fn
		flow.locals = append(flow.locals, addr)
		if o.Type.Size > maxGoVariable || o.Align > 0 && o.Alignment() > p.File.Sizes.Alignof(p.Types.Of(o.Type)) {
			flow.refuse(addr)
		}
	}
	if fn.IsWrapper() || fn.Obj.Body() != fn.Func {
		return
	}
	for i, param := range fn.Params {
		if param.Kind == ir.Ptr && gotypes.KindOf(fn.GoSig.Params[i]) == ir.Ptr && (flow.accessed[param] || !fn.exposed) {
			flow.owner[param] = fn
		}
	}
}

// MayStop reports whether what follows v may never run: v may exit, jump or wait for a handler that does.
func (fn *Function) MayStop(v *ir.Value) bool {
	if v.Op != ir.OpCall {
		return v.Volatile
	}
	if callee := fn.calledBy(v); callee != nil {
		return !callee.alwaysReturns
	}
	return v.Callee() == nil || !v.Callee().Intrinsic
}

func (fn *Function) mayStopIn(b *ir.Block) bool {
	return b.Exit == ir.Unreachable || slices.ContainsFunc(b.Values, fn.MayStop)
}

// isAccessedFirst reports whether fn, or a callee, accesses a parameter on every path before it may stop.
func (flow *pointerFlow) isAccessedFirst(fn *Function, param *ir.Value) bool {
	ends := fn.FollowPaths(func(v *ir.Value) ir.PathEnds {
		for i, a := range v.Args {
			isAddress := i == 0 && v.Op >= ir.OpLoad && v.Op <= ir.OpMemZero
			if ir.Split(a).Base == param && (isAddress || flow.accessed[fn.receiver(v, i)]) {
				return ir.PathMeets
			}
		}
		if fn.MayStop(v) {
			return ir.PathFails
		}
		return 0
	})
	return ends == ir.PathMeets
}

// addSteps finds the steps that would be invalid pointers if Go took them early.
func (flow *pointerFlow) addSteps(fn *Function) {
	loops := sync.OnceValue(func() *ir.LoopNest { return fn.Dominators().FindLoops() })
	for v := range fn.Values() {
		for i, a := range v.Args {
			root := fn.Root(a)
			param := fn.receiver(v, i)
			if IsStep(v) || a == root || flow.owner[root] == nil && flow.owner[param] == nil {
				continue
			}
			isScalarAccess := (v.Op == ir.OpLoad || v.Op == ir.OpStore) && v.AccessKind().IsScalar()
			if at := ir.Split(a); at.Base != root || at.Offset != 0 && !isScalarAccess {
				flow.stepped[root] = true
			}
			// The access of a variable has a form that stays in place.
			staysInPlace := root.Op == ir.OpAddr && param == nil
			isTooLong := fn.chainOf(a).length > maxGoSteps
			if !isTooLong && (staysInPlace || !fn.MayHoist(indexesOf(root, a), loops().Of(v.Block))) {
				continue
			}
			if flow.owner[root] != nil {
				flow.refuse(root)
			} else if root.Op == ir.OpAddr {
				flow.refuse(param)
			}
		}
	}
}

func (flow *pointerFlow) addUses(fn *Function) {
	for v := range fn.Values() {
		for i, a := range v.Args {
			if param := fn.receiver(v, i); flow.owner[param] != nil {
				flow.addArgument(a, fn.Root(a), param)
			} else if !fn.usesInPlace(v, i) {
				flow.refuse(fn.Root(a))
			}
		}
	}
	for _, b := range fn.Blocks {
		if b.Control != nil {
			flow.refuse(fn.Root(b.Control))
		}
	}
}

func (flow *pointerFlow) addArgument(argument, root, param *ir.Value) {
	isCandidate := flow.owner[root] != nil
	if isCandidate {
		flow.passedTo.Add(root, param)
		flow.needs.Add(param, root)
	}
	switch {
	case flow.accessed[param] || root.Op == ir.OpAddr:
	case argument.IsConst(0):
		flow.getsNull = append(flow.getsNull, param)
	case isCandidate && argument.Kind == ir.Ptr:
		flow.needs.Add(root, param)
	default:
		flow.refuse(param)
	}
}

// receiver returns the parameter that gets operand i of v, or nil.
func (fn *Function) receiver(v *ir.Value, i int) *ir.Value {
	if v.Op != ir.OpCall || i == 0 {
		return nil
	}
	if callee := fn.calledBy(v); callee != nil && i <= len(callee.Params) {
		return callee.Params[i-1]
	}
	return nil
}

// usesInPlace reports whether operand i of v can be a Go pointer.
func (fn *Function) usesInPlace(v *ir.Value, i int) bool {
	switch v.Op {
	case ir.OpField, ir.OpArray, ir.OpIndex:
		return fn.Root(v) == fn.Root(v.Args[i])
	case ir.OpEq, ir.OpNe:
		return v.Args[1].IsConst(0) && v.Args[0].Op == ir.OpParam
	case ir.OpCall:
		return v.Calls(ir.Move) || v.Calls(ir.Fill)
	case ir.OpLoad, ir.OpStore:
		return i == 0 && (!v.Volatile || v.Args[0].Op == ir.OpAddr && !v.Atomic)
	}
	return v.Op == ir.OpMemCopy || v.Op == ir.OpMemZero || v.Op == ir.OpVaArg
}
