package gogen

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

	"github.com/levcc/levcc/internal/ir"
)

// maxGoVariable is the largest local that costs less to clear, as Go does, than to allocate.
const maxGoVariable = 512

// pointerFlow is the graph of the addresses of locals and of pointer parameters.
type pointerFlow struct {
	owner map[*ir.Value]*function
	// passedTo leads from an argument to its parameters. needs leads from a pointer to
	// the others that can be Go pointers only if it is one.
	passedTo, needs map[*ir.Value][]*ir.Value
	refused         []*ir.Value
	// getsNull lists the parameters that may get null, and moved holds those that Go would step from.
	getsNull []*ir.Value
	moved    map[*ir.Value]bool
}

func (g *generator) findGoPointers(cycles [][]*function) {
	flow := &pointerFlow{owner: map[*ir.Value]*function{}, passedTo: map[*ir.Value][]*ir.Value{}, needs: map[*ir.Value][]*ir.Value{}, moved: map[*ir.Value]bool{}}
	accessed := map[*ir.Value]bool{}
	for _, fn := range slices.Concat(cycles...) {
		fn.markAccessed(accessed)
		fn.alwaysReturns = fn.findsReturn()
	}
	var locals []*ir.Value
	for _, fn := range g.functions {
		for _, o := range fn.Locals {
			addr := fn.Addr(o)
			if flow.owner[addr], locals = fn, append(locals, addr); o.Type.Size > maxGoVariable || o.Alignment() > g.file.Sizes.Alignof(g.goType(o.Type)) && o.Align > 0 {
				flow.refused = append(flow.refused, addr)
			}
		}
		for i, param := range fn.Params {
			if param.Kind == ir.Ptr && fn.Func == fn.source && fn.Obj.Body() == fn.Func && kindOf(fn.sig.Params[i]) == ir.Ptr && (accessed[param] || !fn.exposed) {
				flow.owner[param] = fn
			}
		}
	}
	for _, fn := range g.functions {
		flow.addUses(fn, accessed)
		flow.addSteps(fn)
	}
	for param := range reachable(flow.getsNull, flow.passedTo) {
		if flow.moved[param] && !accessed[param] {
			flow.refused = append(flow.refused, param)
		}
	}
	refused := reachable(flow.refused, flow.needs)
	for v := range reachable(slices.DeleteFunc(locals, func(v *ir.Value) bool { return refused[v] }), flow.passedTo) {
		flow.owner[v].inGo[v] = true
	}
}

// mayStop reports whether what follows v may never run: v may exit, jump or wait for a handler that does.
func (fn *function) mayStop(v *ir.Value) bool {
	if v.Op != ir.OpCall {
		return v.Volatile
	}
	if t := fn.targets[v]; t != nil && t.function != nil {
		return !t.function.alwaysReturns
	}
	return v.Callee() == nil || !v.Callee().Intrinsic
}

// findsReturn reports whether nothing in fn may stop it.
func (fn *function) findsReturn() bool {
	return !slices.ContainsFunc(fn.Blocks, func(b *ir.Block) bool {
		return b.Exit == ir.Unreachable || slices.ContainsFunc(b.Values, fn.mayStop)
	})
}

// markAccessed marks the parameters that fn, or a callee, accesses on every path before it may stop.
func (fn *function) markAccessed(accessed map[*ir.Value]bool) {
	for _, param := range fn.Params {
		accessed[param] = param.Kind == ir.Ptr && fn.startsWith(func(v *ir.Value) bool {
			for i, a := range v.Args {
				if ir.Split(a).Base == param && (i == 0 && v.Op >= ir.OpLoad && v.Op <= ir.OpMemZero || accessed[receiver(fn, v, i)]) {
					return true
				}
			}
			return false
		})
	}
}

// startsWith reports whether every path through fn has a value that matches, before it may stop.
func (fn *function) startsWith(matches func(*ir.Value) bool) bool {
	return fn.FollowPaths(func(v *ir.Value) ir.PathEnds {
		switch {
		case matches(v):
			return ir.PathMeets
		case fn.mayStop(v):
			return ir.PathFails
		}
		return 0
	}) == ir.PathMeets
}

// addSteps finds the steps that would be invalid pointers if Go took them early.
func (flow *pointerFlow) addSteps(fn *function) {
	loops := sync.OnceValue(func() *ir.LoopNest { return fn.Dominators().FindLoops() })
	small := fn.isSmall()
	for v := range fn.Values() {
		for i, a := range v.Args {
			root, param := ir.Root(a), receiver(fn, v, i)
			if isStep(v) || a == root || flow.owner[root] == nil && flow.owner[param] == nil {
				continue
			}
			isScalarAccess := (v.Op == ir.OpLoad || v.Op == ir.OpStore) && v.AccessKind().IsScalar()
			if at := ir.Split(a); at.Base != root || at.Offset != 0 && !isScalarAccess {
				flow.moved[root] = true
			}
			// For an access of a variable, the printer has a form that stays in place.
			if (root.Op == ir.OpAddr && param == nil) || !mayHoist(indexesOf(a), loops().Of(v.Block), small) {
				continue
			}
			if flow.owner[root] != nil {
				flow.refused = append(flow.refused, root)
			} else if root.Op == ir.OpAddr {
				flow.refused = append(flow.refused, param)
			}
		}
	}
}

func (flow *pointerFlow) addUses(fn *function, accessed map[*ir.Value]bool) {
	for v := range fn.Values() {
		for i, a := range v.Args {
			root, param := ir.Root(a), receiver(fn, v, i)
			if flow.owner[param] == nil {
				if flow.owner[root] != nil && !usesInPlace(v, i) {
					flow.refused = append(flow.refused, root)
				}
				continue
			}
			if flow.owner[root] != nil {
				flow.passedTo[root], flow.needs[param] = append(flow.passedTo[root], param), append(flow.needs[param], root)
			}
			switch {
			case accessed[param] || root.Op == ir.OpAddr:
			case a.IsConst(0):
				flow.getsNull = append(flow.getsNull, param)
			case flow.owner[root] != nil && a.Kind == ir.Ptr:
				flow.needs[root] = append(flow.needs[root], param)
			default:
				flow.refused = append(flow.refused, param)
			}
		}
	}
	for _, b := range fn.Blocks {
		if b.Control != nil && flow.owner[ir.Root(b.Control)] != nil {
			flow.refused = append(flow.refused, ir.Root(b.Control))
		}
	}
}

// receiver returns the parameter that gets operand i of v, or nil.
func receiver(fn *function, v *ir.Value, i int) *ir.Value {
	if t := fn.targets[v]; t != nil && t.function != nil && i > 0 && i <= len(t.function.Params) {
		return t.function.Params[i-1]
	}
	return nil
}

// usesInPlace reports whether operand i of v can be a Go pointer.
func usesInPlace(v *ir.Value, i int) bool {
	switch v.Op {
	case ir.OpField, ir.OpArray, ir.OpIndex:
		return ir.Root(v) == ir.Root(v.Args[i])
	case ir.OpEq, ir.OpNe:
		return v.Args[1].IsConst(0) && v.Args[0].Op == ir.OpParam
	case ir.OpCall:
		return v.Calls(ir.Move) || v.Calls(ir.Fill)
	case ir.OpLoad, ir.OpStore:
		return i == 0 && (!v.Volatile || v.Args[0].Op == ir.OpAddr && !v.Atomic)
	}
	return v.Op == ir.OpMemCopy || v.Op == ir.OpMemZero || v.Op == ir.OpVaArg
}

func reachable[Node comparable](work []Node, edges map[Node][]Node) map[Node]bool {
	reached := map[Node]bool{}
	for ; len(work) > 0; work = work[1:] {
		if v := work[0]; !reached[v] {
			reached[v], work = true, append(work, edges[v]...)
		}
	}
	return reached
}
